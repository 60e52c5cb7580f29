package pack

import (
	"slices"

	"github.com/rps/rps/core/internal/conflict"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
)

// links are the arcs of a tree that carry packets, numbered top-down, so that
// the children of each are consecutive. Link i's sender has buffer i, and the
// gateways share the last buffer.
type links struct {
	g      *instance.Graph
	finder *conflict.Finder
	arcs   []instance.Arc
	ends   []mesh.Transmission
	// of is each node's link, or -1.
	of []int32
	// load is each link's packets, and initial each buffer's packets before the first slot.
	load, initial []int32
	// rivals caches the links that conflict with each.
	rivals            [][]int32
	forward, backward direction
}

// direction is the way that time runs in a pass. Played backwards, a schedule
// spreads packets from the gateways to their sources, under the same conflicts.
type direction struct {
	reversed bool
	// source and sink are each link's buffers.
	source, sink []int32
	// takers and givers are the links that empty and fill each buffer.
	takers, givers []interval
}

// interval is the indices from from up to, but without, to.
type interval struct{ from, to int32 }

func newLinks(g *instance.Graph, finder *conflict.Finder, tree mesh.Tree) *links {
	l := &links{g: g, finder: finder, of: slices.Repeat([]int32{-1}, len(tree))}
	load := instance.Loads(g.Net, tree)
	for _, v := range instance.TopDown(tree) {
		if tree[v] != mesh.NoParent && load[v] > 0 {
			l.of[v] = int32(len(l.arcs))
			l.arcs, l.ends = append(l.arcs, g.Arc(v, tree[v])), append(l.ends, mesh.Transmission{From: v, To: tree[v]})
			l.load, l.initial = append(l.load, int32(load[v])), append(l.initial, int32(g.Net.Node(v).Packets))
		}
	}
	n := int32(len(l.arcs))
	l.initial, l.rivals = append(l.initial, 0), make([][]int32, n)

	own, above := make([]int32, n), make([]int32, n)
	self, children := make([]interval, n+1), make([]interval, n+1)
	for i := range n {
		own[i], above[i], self[i] = i, l.of[l.ends[i].To], interval{i, i + 1}
		if above[i] < 0 {
			above[i] = n
		}
		siblings := &children[above[i]]
		if siblings.to == 0 {
			siblings.from = i
		}
		siblings.to = i + 1
	}
	l.forward = direction{source: own, sink: above, takers: self, givers: children}
	l.backward = direction{reversed: true, source: above, sink: own, takers: children, givers: self}
	return l
}

func (l *links) rivalsOf(i int32) []int32 {
	if l.rivals[i] == nil {
		l.rivals[i] = []int32{}
		for _, b := range l.finder.Conflicts(nil, l.arcs[i]) {
			if j := l.of[l.g.From[b]]; j >= 0 && l.arcs[j] == b {
				l.rivals[i] = append(l.rivals[i], j)
			}
		}
	}
	return l.rivals[i]
}

// plan is a schedule in terms of links.
type plan struct {
	// Slot t is sends[starts[t]:starts[t+1]].
	sends, starts []int32
}

func (p *plan) clear() { p.sends, p.starts = p.sends[:0], append(p.starts[:0], 0) }

func (p *plan) slots() int { return len(p.starts) - 1 }

// during returns the sends of the slots from from up to, but without, to.
func (p *plan) during(from, to int) []int32 { return p.sends[p.starts[from]:p.starts[to]] }

func (p *plan) endSlot() { p.starts = append(p.starts, int32(len(p.sends))) }

// splice replaces the slots from from up to to with another order of the same sends.
func (p *plan) splice(from, to int, other *plan, reversed bool) {
	at := p.starts[from]
	starts := make([]int32, other.slots())
	for k := range starts {
		t := k
		if reversed {
			t = other.slots() - 1 - k
		}
		starts[k] = at
		at += int32(copy(p.sends[at:], other.during(t, t+1)))
	}
	p.starts = slices.Replace(p.starts, from, to, starts...)
}

func (l *links) schedule(p *plan) mesh.Schedule {
	sends := make([]mesh.Transmission, len(p.sends))
	for k, i := range p.sends {
		sends[k] = l.ends[i]
	}
	schedule := make(mesh.Schedule, p.slots())
	for t := range schedule {
		schedule[t] = slices.Clip(sends[p.starts[t]:p.starts[t+1]])
	}
	return schedule
}
