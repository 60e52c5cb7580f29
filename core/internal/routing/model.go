// Package routing writes the choice of a tree as an integer program with no time index.
//
// Its objective T is at least the slots that each known cut needs for the tree's cells.
// Every plan is a point of it, so its optimum is a lower bound on the slots. The model
// grows with the arcs and the cuts, and not with the length of the schedule.
package routing

import (
	"fmt"
	"math"

	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/bound/prices"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/modelfmt"
)

// Model is the program of one problem, with the meaning of its columns. Every
// column is a bounded integer.
type Model struct {
	inst      *instance.Instance
	separator *cuts.Separator
	// slots is T.
	slots modelfmt.Var
	// arcs is indexed by instance.Arc.
	arcs []arcColumns
	// cuts are those that have a row, and known has their IDs.
	cuts  []*cuts.Cut
	known map[uint64]bool
}

type arcColumns struct {
	// parent is 1 if the arc carries packets, and load counts them.
	parent, load modelfmt.Var
	// cells is load itself where each cell moves one packet.
	cells modelfmt.Var
}

// New returns the model for plans of lower to upper slots, and its program with rows
// for the given cuts. It keeps the separator.
func New(separator *cuts.Separator, lower, upper int, first []*cuts.Cut) (*Model, *modelfmt.Model, error) {
	inst := separator.Instance
	m := &Model{inst: inst, separator: separator, arcs: make([]arcColumns, inst.Arcs()), known: map[uint64]bool{}}
	b := modelfmt.NewBuilder("routing")
	m.slots = b.Integer("T", float64(lower), float64(upper))
	b.SetCost(m.slots, 1)
	for a := range m.arcs {
		m.addArc(b, instance.Arc(a))
	}
	for v := range inst.Net.Len() {
		if !inst.Net.Node(v).Gateway {
			m.addNode(b, v)
		}
	}
	for _, row := range m.rowsFor(first) {
		b.AtMost(row.Name, row.Upper, row.Terms...)
	}
	program, err := b.Model()
	return m, program, err
}

// addArc declares an arc's columns, and lets only a chosen arc carry packets.
func (m *Model) addArc(b *modelfmt.Builder, a instance.Arc) {
	link := m.inst.Link(a)
	name := func(kind string) string { return fmt.Sprintf("%s_%d_%d", kind, link.From, link.To) }
	// A node's own packets never pass through its child.
	most := m.inst.Net.Packets() - m.inst.Net.Node(link.To).Packets
	least := max(int(m.inst.Least[link.From]), 1)

	c := &m.arcs[a]
	c.parent = b.Binary(name("r"))
	c.load = b.Integer(name("f"), 0, float64(most))
	c.cells = c.load
	b.AtMost(name("most"), 0, c.load.Times(1), c.parent.Times(-float64(most)))
	b.AtLeast(name("least"), 0, c.load.Times(1), c.parent.Times(-float64(least)))

	rate := m.inst.Rate(a)
	if rate.Num == rate.Den || m.inst.Cells(a, 1) == 0 {
		return
	}
	c.cells = b.Integer(name("c"), 0, float64(m.inst.Cells(a, most)))
	b.AtLeast(name("need"), 0, c.cells.Times(float64(rate.Num)), c.load.Times(-float64(rate.Den)))
	// Rounding up matters most near the leaves, where the row above is weak.
	b.AtLeast(name("first"), 0, c.cells.Times(1), c.parent.Times(-float64(m.inst.Cells(a, least))))
}

// addNode makes v send all that it has to one parent. Packets then cannot circle,
// since a cycle would have no way out.
func (m *Model) addNode(b *modelfmt.Builder, v int) {
	var choices, balance []modelfmt.Term
	for _, a := range m.inst.Out(v) {
		choices = append(choices, m.arcs[a].parent.Times(1))
		balance = append(balance, m.arcs[a].load.Times(1))
	}
	for _, a := range m.inst.In(v) {
		balance = append(balance, m.arcs[a].load.Times(-1))
	}
	fewestParents := float64(min(m.inst.Least[v], 1))
	b.Between(fmt.Sprintf("parent_%d", v), fewestParents, 1, choices...)
	b.Equal(fmt.Sprintf("balance_%d", v), float64(m.inst.Net.Node(v).Packets), balance...)
}

// rowsFor takes in the cuts that are new, and returns their rows.
func (m *Model) rowsFor(found []*cuts.Cut) []modelfmt.Row {
	var rows []modelfmt.Row
	for _, c := range found {
		if m.known[c.ID] {
			continue
		}
		m.known[c.ID] = true
		m.cuts = append(m.cuts, c)
		terms := []modelfmt.Term{m.slots.Times(-float64(c.PerSlot()))}
		for i, a := range c.Arcs {
			if m.inst.Cells(a, 1) > 0 {
				terms = append(terms, m.arcs[a].cells.Times(float64(c.Weights[i])))
			}
		}
		rows = append(rows, modelfmt.Row{
			Name:  fmt.Sprintf("clique_%d", len(m.cuts)),
			Lower: math.Inf(-1),
			Upper: float64(-c.PerSlot() * c.Idle),
			Terms: terms,
		})
	}
	return rows
}

// Cuts is the number of cuts that have a row.
func (m *Model) Cuts() int { return len(m.cuts) }

// cliquesPerTree is the most rows that one tree adds.
const cliquesPerTree = 10

// Separate returns new rows for the cliques in which the tree needs more than the
// given slots. The caller must add them to the program.
func (m *Model) Separate(tree mesh.Tree, slots int) []modelfmt.Row {
	cells := m.inst.ArcCells(tree)
	var used []instance.Arc
	for a, count := range cells {
		if count > 0 {
			used = append(used, instance.Arc(a))
		}
	}
	found, _ := m.separator.Cliques(used, cells, float64(slots), cliquesPerTree)
	return m.rowsFor(found)
}

// Limit returns the bounds that keep T from lower to upper.
func (m *Model) Limit(lower, upper int) []modelfmt.Bounds {
	return []modelfmt.Bounds{{Index: int(m.slots), Lower: float64(lower), Upper: float64(upper)}}
}

// Point returns the point of a valid tree, with the least T from lower on that its cuts allow.
func (m *Model) Point(tree mesh.Tree, lower int) []float64 {
	x := make([]float64, m.columns())
	for v, load := range instance.Loads(m.inst.Net, tree) {
		if tree[v] == mesh.NoParent || load == 0 {
			continue
		}
		a := m.inst.Arc(v, tree[v])
		x[m.arcs[a].parent] = 1
		x[m.arcs[a].cells] = float64(m.inst.Cells(a, load))
		x[m.arcs[a].load] = float64(load)
	}
	cells := m.inst.ArcCells(tree)
	slots := lower
	for _, c := range m.cuts {
		slots = max(slots, cuts.Whole(c.Slots(cells)))
	}
	x[m.slots] = float64(slots)
	return x
}

// Tree returns the tree that a point stands for. Nodes that carry nothing get a short
// route. It is a valid tree even if the point is not feasible.
func (m *Model) Tree(x []float64) (mesh.Tree, error) {
	if len(x) != m.columns() {
		return nil, fmt.Errorf("the point has %d values for %d columns", len(x), m.columns())
	}
	loads := make([]float64, len(m.arcs))
	var used []instance.Arc
	for a, c := range m.arcs {
		loads[a] = math.Round(x[c.load])
		if loads[a] > 0 {
			used = append(used, instance.Arc(a))
		}
	}
	flow := prices.NewRouting(m.inst, used, loads, nil, 0, nil)
	return flow.Tree(), nil
}

func (m *Model) columns() int {
	if len(m.arcs) == 0 {
		return 1
	}
	return int(m.arcs[len(m.arcs)-1].cells) + 1
}
