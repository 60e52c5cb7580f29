// Package failover keeps track of what every failure does to a tree with backups, while nodes
// change their parents and backups: how many nodes it exposes, and how many cells each link needs.
package failover

import (
	"math"
	"slices"

	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/internal/schedule/forest"
	"github.com/rps/rps/core/mesh"
)

// Node v has two links and two failures. Its link to its parent is 2v, and that to its backup
// 2v+1. The loss of its link to its parent is failure 2v, and its own loss is 2v+1.
func toParent(v int32) int32    { return 2 * v }
func toBackup(v int32) int32    { return 2*v + 1 }
func linkFailure(v int32) int32 { return 2 * v }
func nodeFailure(v int32) int32 { return 2*v + 1 }

// Rules say what protection a plan gets.
type Rules struct {
	Backups bool
	// KeptHeadroom is that of [New].
	KeptHeadroom float64
	// Fixed, if not nil, marks the nodes whose parents are given. They may still choose their backups.
	Fixed []bool
}

// Routes is a tree and its backups. Reset gives it its first shape.
type Routes struct {
	*forest.Forest
	// Backups has each node's arc to its backup, or instance.NoArc.
	Backups []instance.Arc
	// Exposed is as in [mesh.Plan].
	Exposed int
	// Work is the effort spent so far, in steps of some ten nanoseconds.
	Work int

	// rates are the packets a cell on each arc once a failure has used what it may of the headroom.
	rates []instance.Rate
	// cutOff is [mesh.Failure.CutOff] for each failure, which is the same in every tree.
	cutOff   []int32
	outcomes []outcome
	links    []link
	trial
	replay
}

// outcome is what one failure does.
type outcome struct {
	silenced int32
	// detours has the links that carry more than usual.
	detours []detour
}

// detour is the packets that a failure adds to a link. A list of a failure's detours names the
// links, and a list of a link's names the failures.
type detour struct{ id, packets int32 }

type link struct {
	detours []detour
	// worst is the detour with the most packets.
	worst detour
	// arc needs so many cells.
	arc   instance.Arc
	cells int32
}

// New returns routes that change f, whose instance must have an arc for every link.
// In its worst failure, a link gets keptHeadroom times the cells that it needs, but no more than the problem's headroom.
func New(f *forest.Forest, keptHeadroom float64) *Routes {
	n := f.Net.Len()
	r := &Routes{
		Forest: f, Backups: make([]instance.Arc, n), rates: make([]instance.Rate, f.Arcs()),
		outcomes: make([]outcome, 2*n), links: make([]link, 2*n), trial: newTrial(n), replay: newReplay(n),
	}
	usable := usableHeadroom(f.Problem.Headroom(), keptHeadroom)
	for a := range r.rates {
		r.rates[a] = scale(f.Rate(instance.Arc(a)), usable)
	}
	r.cutOff = make([]int32, 2*n)
	for _, failure := range f.Problem.Failures(mesh.Plan{Tree: f.Problem.CheapestTree()}) {
		id := nodeFailure(int32(failure.Node))
		if failure.Link {
			id = linkFailure(int32(failure.Node))
		}
		r.cutOff[id] = int32(failure.CutOff)
	}
	return r
}

// usableHeadroom is the factor of the headroom that a failure may use up, if links are to keep the factor kept.
func usableHeadroom(headroom mesh.Fraction, kept float64) mesh.Fraction {
	const parts = 1000
	if kept <= 1 || headroom.Num <= headroom.Den {
		return headroom
	}
	return mesh.Fraction{Num: max(parts, int64(parts*headroom.Float()/kept)), Den: parts}
}

// scale multiplies a rate by a factor. Where the exact fraction could overflow, it returns one just below.
func scale(rate instance.Rate, factor mesh.Fraction) instance.Rate {
	const largest = 1 << 34
	num := float64(rate.Num) * float64(factor.Num)
	den := float64(rate.Den) * float64(factor.Den)
	if max(num, den) < largest {
		return instance.Rate{Num: rate.Num * factor.Num, Den: rate.Den * factor.Den}
	}
	below := math.Floor(min(num/den, mesh.MaxTransmissions) * largest * (1 - 1e-12))
	return instance.Rate{Num: max(1, int64(below)), Den: largest}
}

// Reset takes a valid tree, and those of the backups that it allows. They may be nil.
func (r *Routes) Reset(tree, backups mesh.Tree) {
	r.Forest.Reset(tree)
	r.Exposed = 0
	for k := range r.links {
		r.Exposed -= int(r.cutOff[k])
		r.links[k] = link{detours: r.links[k].detours[:0], arc: instance.NoArc}
		r.outcomes[k] = outcome{detours: r.outcomes[k].detours[:0]}
	}
	r.begin()
	for v, parent := range tree {
		r.Backups[v] = instance.NoArc
		if backups != nil && backups[v] != mesh.NoParent && backups[v] != parent {
			r.Backups[v] = r.Arc(v, backups[v])
		}
		r.touchNode(int32(v))
	}
	r.evaluate()
	r.Commit()
}

// Cells is what v's link to its parent needs in the worst case, and what that to its backup does.
func (r *Routes) Cells(v int) (parent, backup int) {
	return int(r.links[toParent(int32(v))].cells), int(r.links[toBackup(int32(v))].cells)
}

// cells is what a link needs if the worst failure adds so many packets to it.
func (r *Routes) cells(id, added int32) (instance.Arc, int32) {
	node := r.Nodes[id/2]
	arc := node.Arc
	load := int(node.Load)
	if id == toBackup(id/2) {
		arc = r.Backups[id/2]
		load = 0
	}
	if arc == instance.NoArc || r.Instance.Cells(arc, 1) == 0 {
		return arc, 0
	}
	return arc, int32(max(r.Instance.Cells(arc, load), r.rates[arc].Cells(load+int(added))))
}

// BackupTree returns the backups that serve their nodes in some failure.
func (r *Routes) BackupTree() mesh.Tree {
	backups := slices.Repeat(mesh.Tree{mesh.NoParent}, len(r.Backups))
	for v, a := range r.Backups {
		// A backup that is not below v serves it when v's link fails. One that is below v never does.
		if a != instance.NoArc && r.outcomes[linkFailure(int32(v))].silenced == 0 {
			backups[v] = int(r.To[a])
		}
	}
	return backups
}

// Spare lists the cells that the failures need beyond those of the tree's own packets.
func (r *Routes) Spare() (spare []instance.Demand) {
	for id, l := range r.links {
		cells := int(l.cells)
		if node := r.Nodes[id/2]; cells > 0 && l.arc == node.Arc {
			cells -= r.Instance.Cells(l.arc, int(node.Load))
		}
		if cells > 0 {
			spare = append(spare, instance.Demand{Arc: l.arc, Cells: cells})
		}
	}
	return spare
}
