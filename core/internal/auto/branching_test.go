package auto

import (
	"testing"
	"time"

	"github.com/hashicorp/go-hclog"

	"github.com/rps/rps/core/internal/exhaustive"
	"github.com/rps/rps/core/internal/incumbent"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/proof"
	"github.com/rps/rps/plugins/native"
)

// branchOnLoads starts from the given plan of a tiny network, and knows no tree with better loads.
func branchOnLoads(t *testing.T, p *mesh.Problem, plan mesh.Plan, params Params) *branching {
	t.Helper()
	best := incumbent.New(instance.Compile(p), func(int, int) {})
	if err := best.Offer(plan); err != nil {
		t.Fatal(err)
	}
	s := New(Config{Subframes: []Subframe{{Best: best}}, Backend: native.New(), Logger: hclog.NewNullLogger(), Params: params})
	s.pools[0].loadBound = len(plan.Schedule)
	b := newBounding((&thread{Search: s}).view(0))
	t.Cleanup(b.close)
	return b.loads
}

// oneSlotTooLong returns a tiny problem, and a plan that is one slot longer than the shortest.
func oneSlotTooLong(t *testing.T, seed uint64) (*mesh.Problem, mesh.Plan) {
	t.Helper()
	net, err := exhaustive.Network(seed, 8)
	if err != nil {
		t.Fatal(err)
	}
	p, err := mesh.Ideal(net, mesh.Protocol)
	if err != nil {
		t.Fatal(err)
	}
	plan := exhaustive.Solve(p)
	return p, mesh.Plan{Tree: plan.Tree, Schedule: append(mesh.Schedule{nil}, plan.Schedule...)}
}

// In a whole solve of a tiny network the best schedule is soon found, and would expose a false
// verdict. Here the schedule stays a slot too long, and nothing checks the verdict but the test.
func TestTheRoutingMILPLeavesALongScheduleUnproven(t *testing.T) {
	asked := 0
	for seed := range uint64(80) {
		p, plan := oneSlotTooLong(t, seed)
		b := branchOnLoads(t, p, plan, Params{RegionSize: 100, LeastMILP: time.Minute})
		for step := 0; step < 12 && !b.exhausted; step++ {
			if _, err := b.step(t.Context()); err != nil {
				t.Fatal(err)
			}
		}
		asked += min(1, b.restarts)
		if !b.Best.Open() || len(b.Best.Warnings()) > 0 {
			t.Errorf("seed %d: the optimum is %d, and the bound %d; %q", seed, plan.Slots()-1, b.lower(), b.Best.Warnings())
		}
	}
	if asked < 10 {
		t.Errorf("only %d searches came to a restart", asked)
	}
}

func TestBoundsHoldAfterARestartAndInAWiderRegion(t *testing.T) {
	afterRestart, inWiderRegion := 0, 0
	for seed := range uint64(80) {
		p, plan := oneSlotTooLong(t, seed)
		b := branchOnLoads(t, p, plan, Params{RegionSize: 1, Nodes: 1, VerdictRestarts: 1000})
		for step := 0; step < 500 && !b.exhausted; step++ {
			before := b.lower()
			if _, err := b.step(t.Context()); err != nil {
				t.Fatal(err)
			}
			if b.lower() == before {
				continue
			}
			if err := proof.Check(t.Context(), p, b.Best.Proof().Certificate(b.Instance)); err != nil || !b.Best.Open() {
				t.Fatalf("seed %d: the optimum is %d, and the bound %d; %v", seed, plan.Slots()-1, b.lower(), err)
			}
			afterRestart += min(1, b.restarts)
			if b.scope.Nodes > 2 {
				inWiderRegion++
			}
		}
	}
	if afterRestart == 0 || inWiderRegion == 0 {
		t.Errorf("%d bounds came after a restart, and %d from a wider region", afterRestart, inWiderRegion)
	}
}
