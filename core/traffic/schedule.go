package traffic

import (
	"iter"

	"github.com/rps/rps/core/mesh"
)

// A schedule alone does not show which wires the tree uses, so these are for problems without any.

// NewQueues is [NewTreeQueues] for a problem without wires.
func NewQueues(p *mesh.Problem) *Queues { return NewTreeQueues(p, nil) }

// Replay is [Play] for a problem without wires.
func Replay(p *mesh.Problem, schedule mesh.Schedule) iter.Seq[Cell] {
	return Play(p, mesh.Plan{Schedule: schedule})
}

// Measure is [MeasurePlan] for a problem without wires.
func Measure(p *mesh.Problem, schedule mesh.Schedule) Stats {
	return MeasurePlan(p, mesh.Plan{Schedule: schedule})
}
