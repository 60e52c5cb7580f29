package core

import (
	"github.com/rps/rps/core/internal/schedule/earlier"
	"github.com/rps/rps/core/internal/schedule/list"
	"github.com/rps/rps/core/mesh"
)

// startFrom makes an earlier plan's uplink the best so far, after a repair if it needs one.
func (r *run) startFrom(old *earlier.Plan) error {
	plan := mesh.Plan{Tree: old.RepairTree(r.inst)}
	for t, slot := range old.Schedule {
		if len(slot) > 0 {
			plan.Schedule = append(plan.Schedule, slot)
			plan.Channels = append(plan.Channels, old.Channels[t])
		}
	}
	if r.problem.Verify(plan) != nil {
		plan = list.Repair(r.inst, plan)
	}
	if r.problem.Channels() == 1 {
		plan.Channels = nil
	}
	r.startTree = plan.Tree
	return r.best.OfferOwn(plan)
}
