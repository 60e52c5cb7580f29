package failover

import (
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/internal/schedule/forest"
	"github.com/rps/rps/core/internal/schedule/scheduletest"
	"github.com/rps/rps/core/mesh"
)

func TestMovesAgreeWithAFreshCountAndWithTheVerifier(t *testing.T) {
	for seed := range int64(12) {
		p := scheduletest.Problem(t, seed)
		inst := instance.Compile(p)
		rng := rand.New(rand.NewPCG(uint64(seed), 0))
		r := New(&forest.Forest{Instance: inst}, 1)
		fresh := New(&forest.Forest{Instance: inst}, 1)
		r.Reset(p.CheapestTree(), nil)
		cells := inst.TreeCells(r.Tree())
		for move := range 400 {
			v := inst.From[rng.IntN(inst.Arcs())]
			out := inst.Out(int(v))
			parent, backup := out[rng.IntN(len(out))], out[rng.IntN(len(out))]
			if parent == backup {
				backup = instance.NoArc
			}
			effect, acyclic := r.Try(v, parent, backup)
			if !acyclic {
				continue
			}
			if move%3 == 0 {
				r.Undo()
			} else {
				r.Commit()
				cells += effect.Cells
			}

			plan := mesh.Plan{Tree: r.Tree(), Backups: r.BackupTree()}
			fresh.Reset(plan.Tree, plan.Backups)
			exposed, total := p.Exposed(plan), inst.TreeCells(plan.Tree)
			for _, d := range fresh.Spare() {
				total += d.Cells
			}
			if r.Exposed != exposed || cells != total || !reflect.DeepEqual(r.Spare(), fresh.Spare()) {
				t.Fatalf("seed %d, move %d: %d exposed and %d cells, want %d and %d", seed, move, r.Exposed, cells, exposed, total)
			}
		}
	}
}
