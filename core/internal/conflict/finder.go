// Package conflict finds cliques in a conflict graph: sets of arcs of which no two
// can be used at once, so that their cells must take turns.
package conflict

import (
	"cmp"
	"iter"
	"slices"

	"github.com/rps/rps/core/internal/clique"
	"github.com/rps/rps/core/internal/instance"
)

// Finder searches a graph. It holds scratch memory, so each goroutine needs its own.
type Finder struct {
	*instance.Graph
	// slot holds the one arc in focus.
	slot *instance.Filler
	// visited holds the last listing that met each node, as a sender and as a receiver.
	visited  [][2]uint32
	listings uint32
	near     []instance.Arc
	support  support
	search   clique.Search
	// Work is the effort spent so far, in steps of some ten nanoseconds.
	Work int
}

// NewFinder returns a Finder for g.
func NewFinder(g *instance.Graph) *Finder {
	return &Finder{Graph: g, slot: instance.NewFiller(g, 1), visited: make([][2]uint32, g.Net.Len())}
}

// NewFinders returns a Finder for each of the instance's graphs.
func NewFinders(inst *instance.Instance) []*Finder {
	finders := make([]*Finder, len(inst.Graphs))
	for k, g := range inst.Graphs {
		finders[k] = NewFinder(g)
	}
	return finders
}

// Focus prepares Hits to test arcs against a in constant time. Every other method changes the focus.
func (f *Finder) Focus(a instance.Arc) {
	f.slot.NextSlot()
	f.slot.Take(f.From[a], f.To[a], 0)
}

// Hits reports whether b conflicts with the arc in focus.
func (f *Finder) Hits(b instance.Arc) bool { return f.slot.Free(f.From[b], f.To[b]) == 0 }

// Conflicts appends to list every other arc that conflicts with a.
func (f *Finder) Conflicts(list []instance.Arc, a instance.Arc) []instance.Arc {
	return f.ConflictsAmong(list, a, f.RadioOut, f.RadioIn)
}

// ConflictsAmong is Conflicts on a subset of arcs, listed by sender and receiver.
func (f *Finder) ConflictsAmong(list []instance.Arc, a instance.Arc, out, in func(int) []instance.Arc) []instance.Arc {
	if f.listings++; f.listings == 0 {
		clear(f.visited)
		f.listings = 1
	}
	from, to := f.From[a], f.To[a]
	for v := range f.blocked(0, to, from) {
		for _, b := range out(v) {
			if b != a {
				list = append(list, b)
			}
		}
	}
	for v := range f.blocked(1, from, to) {
		for _, b := range in(v) {
			if f.visited[f.From[b]][0] != f.listings {
				list = append(list, b)
			}
		}
	}
	return list
}

// blocked yields, once each, the two ends of a cell and the nodes that hear its end v.
func (f *Finder) blocked(role int, v, peer int32) iter.Seq[int] {
	return func(yield func(int) bool) {
		lists := [3][]int{{int(v), int(peer)}, f.Heard(v)}
		if f.TwoWay {
			lists[2] = f.Heard(peer)
		}
		for _, nodes := range lists {
			for _, u := range nodes {
				if f.visited[u][role] != f.listings {
					if f.visited[u][role] = f.listings; !yield(u) {
						return
					}
				}
			}
		}
	}
}

// maxGrowth caps the arcs that may join a clique, since growing takes their square, and
// maxCandidates those that are looked at.
const maxGrowth, maxCandidates = 2500, 100_000

// Grow extends a non-empty clique to a maximal one, within maxGrowth, and returns it sorted.
// It tries arcs in order of falling priority and skips those whose priority is
// negative. A nil priority takes them as they come.
func (f *Finder) Grow(seed []instance.Arc, priority func(instance.Arc) float64) []instance.Arc {
	candidates := f.Conflicts(f.near[:0], seed[0])
	f.near, f.Work = candidates, f.Work+len(candidates)/2
	candidates = candidates[:min(len(candidates), maxCandidates)]
	for _, a := range seed[1:] {
		candidates = f.keepConflicting(candidates, a)
	}
	if priority != nil {
		candidates = byPriority(candidates, priority)
	}
	candidates = candidates[:min(len(candidates), maxGrowth)]
	grown := slices.Clone(seed)
	for len(candidates) > 0 {
		grown = append(grown, candidates[0])
		candidates = f.keepConflicting(candidates, candidates[0])
	}
	slices.Sort(grown)
	return grown
}

func (f *Finder) keepConflicting(arcs []instance.Arc, a instance.Arc) []instance.Arc {
	f.Focus(a)
	f.Work += 3 + len(arcs)/4
	kept := arcs[:0]
	for _, b := range arcs {
		if b != a && f.Hits(b) {
			kept = append(kept, b)
		}
	}
	return kept
}

func byPriority(arcs []instance.Arc, priority func(instance.Arc) float64) []instance.Arc {
	type ranked struct {
		arc      instance.Arc
		priority float64
	}
	list := make([]ranked, 0, len(arcs))
	for _, a := range arcs {
		if p := priority(a); p >= 0 {
			list = append(list, ranked{a, p})
		}
	}
	slices.SortFunc(list, func(x, y ranked) int { return cmp.Or(cmp.Compare(y.priority, x.priority), cmp.Compare(x.arc, y.arc)) })
	for i, r := range list {
		arcs[i] = r.arc
	}
	return arcs[:len(list)]
}

// Among yields the positions of the arcs that conflict with a, ascending.
func (f *Finder) Among(arcs []instance.Arc, a instance.Arc) iter.Seq[int] {
	return func(yield func(int) bool) {
		f.Focus(a)
		for i, b := range arcs {
			if f.Hits(b) && !yield(i) {
				return
			}
		}
	}
}
