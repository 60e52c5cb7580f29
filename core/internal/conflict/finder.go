package conflict

import (
	"cmp"
	"iter"
	"slices"

	"github.com/rps/rps/core/internal/clique"
)

// Finder searches a Graph for cliques. It holds scratch memory, so each
// goroutine needs its own.
type Finder struct {
	g *Graph
	// air holds the one arc in focus.
	air     *Air
	near    []Arc
	support support
	search  clique.Search
}

// NewFinder returns a Finder for g.
func NewFinder(g *Graph) *Finder {
	return &Finder{g: g, air: NewAir(g.Net, g.Rule)}
}

// focus prepares hits to test arcs against a in constant time.
func (f *Finder) focus(a Arc) {
	f.air.NextSlot()
	f.air.Take(int(f.g.From[a]), int(f.g.To[a]))
}

func (f *Finder) hits(b Arc) bool { return !f.air.Free(int(f.g.From[b]), int(f.g.To[b])) }

// Conflicts appends to list every other arc that conflicts with a.
func (f *Finder) Conflicts(list []Arc, a Arc) []Arc {
	return f.conflictsAmong(list, a, f.g.out, f.g.in)
}

// conflictsAmong is Conflicts on a subset of arcs, listed by sender and receiver.
func (f *Finder) conflictsAmong(list []Arc, a Arc, out, in [][]Arc) []Arc {
	f.focus(a)
	from, to := int(f.g.From[a]), int(f.g.To[a])
	for v := range f.g.Muted(from, to) {
		for _, b := range out[v] {
			if b != a {
				list = append(list, b)
			}
		}
	}
	for v := range f.g.Deafened(from, to) {
		for _, b := range in[v] {
			if f.air.muted[f.g.From[b]] != f.air.slot {
				list = append(list, b)
			}
		}
	}
	return list
}

// maxGrowth caps the arcs that may join a clique, since growing takes their square.
const maxGrowth = 2500

// Grow extends a non-empty clique to a maximal one, within maxGrowth, and returns it sorted.
// It tries arcs in order of falling priority and skips those whose priority is
// negative. A nil priority takes them as they come.
func (f *Finder) Grow(seed []Arc, priority func(Arc) float64) []Arc {
	candidates := f.Conflicts(f.near[:0], seed[0])
	f.near = candidates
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

func (f *Finder) keepConflicting(arcs []Arc, a Arc) []Arc {
	f.focus(a)
	kept := arcs[:0]
	for _, b := range arcs {
		if b != a && f.hits(b) {
			kept = append(kept, b)
		}
	}
	return kept
}

func byPriority(arcs []Arc, priority func(Arc) float64) []Arc {
	type ranked struct {
		arc      Arc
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
func (f *Finder) Among(arcs []Arc, a Arc) iter.Seq[int] {
	return func(yield func(int) bool) {
		f.focus(a)
		for i, b := range arcs {
			if f.hits(b) && !yield(i) {
				return
			}
		}
	}
}
