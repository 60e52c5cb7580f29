package failover

import (
	"context"
	"math/rand/v2"

	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
)

// Exposes reports whether the loss of v's link or of its parent exposes any node.
func (r *Routes) Exposes(v int32) bool {
	parent := r.Nodes[v].Parent
	if parent == mesh.NoParent {
		return false
	}
	return r.outcomes[linkFailure(v)].silenced > r.cutOff[linkFailure(v)] ||
		r.outcomes[nodeFailure(parent)].silenced > r.cutOff[nodeFailure(parent)]
}

// ChooseBackups gives each node that is exposed the backup that exposes the fewest, and then needs
// the fewest cells. It goes on while that helps.
func (r *Routes) ChooseBackups() {
	for before := r.Exposed + 1; r.Exposed < before; {
		before = r.Exposed
		for v := range r.Nodes {
			if r.Exposes(int32(v)) {
				r.chooseBackup(int32(v))
			}
		}
	}
}

func (r *Routes) chooseBackup(v int32) {
	best := r.Backups[v]
	var least Effect
	for _, a := range r.Out(int(v)) {
		if a == r.Nodes[v].Arc {
			continue
		}
		effect, _ := r.Try(v, r.Nodes[v].Arc, a)
		if effect.Exposed < least.Exposed || effect.Exposed == least.Exposed && effect.Cells < least.Cells {
			best = a
			least = effect
		}
		r.Undo()
	}
	r.Try(v, r.Nodes[v].Arc, best)
	r.Commit()
}

// Propose returns arcs to v's parent and backup, one of which is a. A fixed node keeps its parent.
func (r *Routes) Propose(rng *rand.Rand, v int32, a instance.Arc, fixed []bool) (parent, backup instance.Arc) {
	parent = r.Nodes[v].Arc
	backup = r.Backups[v]
	switch kind := rng.IntN(4); {
	case fixed != nil && fixed[v], kind < 2 && a != backup:
		return parent, a
	case kind == 2 || a == backup:
		return a, parent
	}
	return a, backup
}

const (
	// The walk accepts one more exposed node at exposureTemperature. A cell costs cellCost of such a node.
	exposureTemperature = 0.6
	cellCost            = 0.002
	// A move is made after each further step from an exposed node with stepChance.
	stepChance = 0.6
)

// ReduceExposure changes parents and backups near the exposed nodes for about the given work, whatever that
// does to the slots. It ends on the routes that exposed the fewest. fixed may be nil.
func (r *Routes) ReduceExposure(ctx context.Context, rng *rand.Rand, fixed []bool, work int) {
	if r.Exposed == 0 || work == 0 {
		return
	}
	least := r.Exposed
	tree := r.Tree()
	backups := r.BackupTree()
	var exposed []int32
	for until, moves := r.Work+work, 0; r.Work < until && least > 0; moves++ {
		if moves%len(r.Nodes) == 0 {
			if ctx.Err() != nil {
				break
			}
			exposed = r.appendExposed(exposed[:0])
		}
		r.moveNear(rng, exposed[rng.IntN(len(exposed))], fixed)
		if r.Exposed < least {
			least = r.Exposed
			tree = r.Tree()
			backups = r.BackupTree()
		}
	}
	r.Reset(tree, backups)
}

func (r *Routes) appendExposed(nodes []int32) []int32 {
	for v := range r.Nodes {
		if r.Exposes(int32(v)) {
			nodes = append(nodes, int32(v))
		}
	}
	return nodes
}

func (r *Routes) moveNear(rng *rand.Rand, v int32, fixed []bool) {
	r.Work += 5
	for rng.Float64() < stepChance {
		neighbours := r.Net.Neighbours(int(v))
		v = int32(neighbours[rng.IntN(len(neighbours))])
	}
	out := r.Out(int(v))
	if len(out) < 2 {
		return
	}
	a := out[rng.IntN(len(out))]
	if a == r.Nodes[v].Arc {
		return
	}
	parent, backup := r.Propose(rng, v, a, fixed)
	switch effect, acyclic := r.Try(v, parent, backup); {
	case !acyclic:
	case float64(effect.Exposed)+cellCost*float64(effect.Cells)/float64(r.Unit) < exposureTemperature*rng.ExpFloat64():
		r.Commit()
	default:
		r.Undo()
	}
}
