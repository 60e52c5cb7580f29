package bound

import (
	"slices"

	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/proof"
)

// Certificate writes the proof out for the checker. The evidence must not be a verdict.
func (e *Evidence) Certificate(inst *instance.Instance) *proof.Certificate {
	c := &proof.Certificate{Version: proof.Version, Bound: e.Slots, FirstSlots: e.FirstSlots, LastSlots: e.LastSlots,
		Nodes: []string{}, Groups: []int{}, Cuts: []proof.Cut{}, Steps: []proof.Step{}}
	if e.Proof == nil {
		return c
	}
	if inst.Problem.HasWires() || inst.QueueLimit == 1 && !inst.UnitRates() {
		c.Version = proof.LatestVersion
	}
	w := writer{Evidence: e, inst: inst, out: c, nodes: make([]int, len(e.Groups)), cuts: map[uint64]int{}}
	w.listGroups()
	w.step(e.Proof)
	return c
}

type writer struct {
	*Evidence
	inst *instance.Instance
	out  *proof.Certificate
	// nodes holds each node's position in the certificate plus one, and cuts each cut's or -1.
	nodes []int
	cuts  map[uint64]int
	// sums are the limits that out.Sums stand for.
	sums []*Limit
	// largest is the group that trades places with group 0, whose nodes need not be listed.
	largest int32
}

func (w *writer) listGroups() {
	sizes := make([]int, slices.Max(w.Groups)+1)
	for _, group := range w.Groups {
		sizes[group]++
	}
	w.largest = int32(slices.Index(sizes, slices.Max(sizes)))
	for v, group := range w.Groups {
		if group != w.largest {
			w.node(int32(v))
		}
	}
}

func (w *writer) node(v int32) int {
	if w.nodes[v] == 0 {
		group := w.Groups[v]
		if group == 0 || group == w.largest {
			group = w.largest - group
		}
		w.out.Nodes, w.out.Groups = append(w.out.Nodes, w.inst.Net.Node(int(v)).ID), append(w.out.Groups, int(group))
		w.nodes[v] = len(w.out.Nodes)
	}
	return w.nodes[v] - 1
}

func (w *writer) arc(a instance.Arc) proof.Arc {
	return proof.Arc{w.node(w.inst.From[a]), w.node(w.inst.To[a])}
}

// cut returns c's position, or -1 if none of its arcs counts. Its rows then prove nothing.
func (w *writer) cut(c *cuts.Cut) int {
	if k, known := w.cuts[c.ID]; known {
		return k
	}
	out := proof.Cut{Capacity: int64(c.Capacity), PerChannel: c.Graph.PerChannel}
	for i, a := range c.Arcs {
		if w.Source == Branching && w.Groups[w.inst.From[a]] == w.Groups[w.inst.To[a]] {
			continue
		}
		if out.Arcs = append(out.Arcs, w.arc(a)); !c.IsClique() {
			out.Weights = append(out.Weights, int64(c.Weights[i]))
		}
	}
	if w.cuts[c.ID] = -1; len(out.Arcs) > 0 {
		w.cuts[c.ID], w.out.Cuts = len(w.out.Cuts), append(w.out.Cuts, out)
	}
	return w.cuts[c.ID]
}

// limit returns the position of l's cut, or the number of its sum: −1, −2, ….
func (w *writer) limit(l *Limit) int {
	if l.Cut != nil {
		return w.cut(l.Cut)
	}
	if !slices.Contains(w.sums, l) {
		w.sums, w.out.Sums = append(w.sums, l), append(w.out.Sums, *w.prices(l.Rows))
	}
	return -1 - slices.Index(w.sums, l)
}

func (w *writer) step(s *Step) {
	switch {
	case s.Split != nil:
		w.out.Steps = append(w.out.Steps, proof.Step{Split: &proof.Split{Arc: w.arc(s.Split.Arc), AtMost: int(s.Split.AtMost), Slot: int(s.Split.Slot)}})
		w.step(s.Below)
		w.step(s.Above)
	case s.PathSplit != nil:
		split := &proof.PathSplit{Node: w.node(s.PathSplit.Node), Cut: w.limit(s.PathSplit.Limit), AtMost: s.PathSplit.AtMost}
		w.out.Steps = append(w.out.Steps, proof.Step{PathSplit: split})
		w.step(s.Below)
		w.step(s.Above)
	case s.Packing != nil:
		w.out.Steps = append(w.out.Steps, proof.Step{Paths: w.paths(s)})
	case s.Multipliers != nil:
		w.out.Steps = append(w.out.Steps, proof.Step{Prices: w.prices(s.Multipliers)})
	default:
		w.out.Steps = append(w.out.Steps, proof.Step{Search: w.search(s)})
	}
}

func (w *writer) prices(m *Multipliers) *proof.Prices {
	p := &proof.Prices{Potentials: slices.Clone(m.Potentials)}
	if len(p.Potentials) > 0 {
		p.Potentials[0], p.Potentials[w.largest] = p.Potentials[w.largest], p.Potentials[0]
	}
	for _, r := range m.Rows {
		var subject proof.Arc
		switch r.Kind {
		case CellsRow, PacketsRow:
			subject = w.arc(instance.Arc(r.Index))
		case QueueRow:
			subject = proof.Arc{w.node(r.Index), int(r.Slot)}
		default:
			subject = proof.Arc{w.cut(r.Cut), int(r.Slot)}
		}
		pair, triple := [2]int64{int64(subject[0]), r.Price}, [3]int64{int64(subject[0]), int64(subject[1]), r.Price}
		if subject[0] < 0 {
			continue
		}
		switch r.Kind {
		case WholeRow:
			p.Whole = append(p.Whole, pair)
		case MiddleRow:
			p.Middle = append(p.Middle, pair)
		case SlotRow:
			p.Slot = append(p.Slot, triple)
		case CellsRow:
			p.Cells = append(p.Cells, triple)
		case PacketsRow:
			p.Packets = append(p.Packets, triple)
		case QueueRow:
			p.Queue = append(p.Queue, triple)
		}
	}
	return p
}

func (w *writer) search(s *Step) *proof.Search {
	out := &proof.Search{Cuts: []int{}}
	for _, d := range s.Forest {
		out.Arcs, out.Loads = append(out.Arcs, w.arc(d.Arc)), append(out.Loads, int(d.Packets))
	}
	for _, c := range s.Cuts {
		if k := w.cut(c); k >= 0 {
			out.Cuts = append(out.Cuts, k)
		}
	}
	return out
}

func (w *writer) paths(s *Step) *proof.Paths {
	out := &proof.Paths{Mixes: s.Packing.Mixes}
	for _, l := range s.Packing.Limits {
		out.Cuts = append(out.Cuts, w.limit(l))
	}
	for _, split := range s.Packing.Splits {
		entry := []int64{}
		if split.Limit != nil {
			entry = []int64{int64(w.node(split.Node)), int64(w.limit(split.Limit)), split.AtMost}
		}
		out.Splits = append(out.Splits, entry)
	}
	return out
}
