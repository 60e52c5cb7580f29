package branch

import (
	"math"
	"slices"

	"github.com/rps/rps/core/internal/bound/prices"
	"github.com/rps/rps/core/internal/instance"
)

// decision keeps the trees whose load on arc is within span.
type decision struct {
	arc  instance.Arc
	span span
}

// apply narrows limits to the decision. An arc that carries a packet is its
// sender's only way out, and in a tree nothing comes back along it.
func (d decision) apply(r *region, limits []span) {
	own := &limits[r.column[d.arc]]
	own.least, own.most = max(own.least, d.span.least), min(own.most, d.span.most)
	if d.span.least == 0 {
		return
	}
	from, to := int(r.g.From[d.arc]), int(r.g.To[d.arc])
	for _, a := range r.g.Out(from) {
		if j := r.column[a]; a != d.arc && j >= 0 {
			limits[j].most = 0
		}
	}
	if back := r.g.Arc(to, from); back != instance.NoArc {
		limits[r.column[back]].most = 0
	}
}

// refutation says that the trees which follow certain decisions need at least
// this many slots. The decisions are given by their depths, ascending.
type refutation struct {
	depths []int
	slots  int
}

func (r refutation) uses(depth int) bool { return slices.Contains(r.depths, depth) }

// join combines the refutations of a decision and of its opposite. Every tree
// follows one of the two, so the result does not depend on that depth.
func join(a, b refutation, depth int) refutation {
	depths := slices.Concat(a.depths, b.depths)
	slices.Sort(depths)
	depths = slices.DeleteFunc(slices.Compact(depths), func(d int) bool { return d == depth })
	return refutation{depths: depths, slots: min(a.slots, b.slots)}
}

// explain drops, deepest first, each decision of the path without which the last
// LP's prices still prove more than target.
func (s *Search) explain(path []decision) refutation {
	kept := slices.Clone(path)
	why := refutation{slots: s.certified(kept)}
	for depth, d := range slices.Backward(path) {
		kept = slices.Delete(kept, depth, depth+1)
		if slots := s.certified(kept); slots > s.target {
			why.slots = slots
		} else {
			kept, why.depths = slices.Insert(kept, depth, d), append(why.depths, depth)
		}
	}
	slices.Reverse(why.depths)
	return why
}

// certified is the bound that the last LP's prices prove under the decisions.
func (s *Search) certified(path []decision) int {
	if !s.restrict(path) {
		return math.MaxInt32
	}
	return prices.Slots(s.lp.proof.bound(s.limits))
}

// restrict sets limits to what the decisions allow, and reports whether that is anything.
func (s *Search) restrict(path []decision) bool {
	for j := range s.limits {
		s.limits[j] = s.lp.unlimited()
	}
	for _, d := range path {
		d.apply(s.lp.region, s.limits)
	}
	return !slices.ContainsFunc(path, func(d decision) bool {
		limit := s.limits[s.lp.column[d.arc]]
		return limit.least > limit.most
	})
}
