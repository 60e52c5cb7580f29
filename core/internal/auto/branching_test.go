package auto

import (
	"errors"
	"testing"
	"time"

	"github.com/hashicorp/go-hclog"

	"github.com/rps/rps/core/internal/bound/branch"
	"github.com/rps/rps/core/internal/exhaustive"
	"github.com/rps/rps/core/internal/incumbent"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/native"
)

// In a whole solve of a tiny network the best schedule is soon found, and would expose a false
// verdict. Here the schedule stays a slot too long, and nothing checks the verdict but the test.
func TestTheRoutingMILPLeavesALongScheduleUnproven(t *testing.T) {
	asked := 0
	for seed := range uint64(80) {
		net, err := exhaustive.Network(seed, 8)
		if err != nil {
			t.Fatal(err)
		}
		p, err := mesh.Ideal(net, mesh.Protocol)
		if err != nil {
			t.Fatal(err)
		}
		plan, inst := exhaustive.Solve(p), instance.Compile(p)
		optimum, tree := len(plan.Schedule), plan.Tree
		s := &search{Instance: inst, Config: Config{Best: incumbent.New(inst, func(int, int) {}), Backend: native.New(),
			Logger: hclog.NewNullLogger(), Budgets: Budgets{LeastMILP: time.Minute}}}
		if err := s.Best.Offer(mesh.Plan{Tree: tree, Schedule: append(mesh.Schedule{nil}, plan.Schedule...)}); err != nil {
			t.Fatal(err)
		}
		b := newBranching(s, s.newSeparator(), branch.Scope{Nodes: net.Len()})
		b.can = backend.Capabilities{Integer: true}
		for step := 0; step < 8 && !b.exhausted; step++ {
			err = errors.Join(err, b.step(t.Context(), shared{need: optimum + 1}))
		}
		b.close()
		if asked += min(1, b.restarts); err != nil || s.lower() > optimum || len(s.Best.Warnings()) > 0 {
			t.Errorf("seed %d: the optimum is %d, and the bound %d; %v %q", seed, optimum, s.lower(), err, s.Best.Warnings())
		}
	}
	if asked < 10 {
		t.Errorf("only %d searches came to a restart", asked)
	}
}
