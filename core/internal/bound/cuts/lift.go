package cuts

import (
	"cmp"
	"math"
	"slices"

	"github.com/rps/rps/core/internal/clique"
	"github.com/rps/rps/core/internal/conflict"
	"github.com/rps/rps/core/internal/instance"
)

// lifting grows a weighted cut while keeping it valid: no round, that is, no set
// of its arcs that can share a slot, may weigh more than 1. Validity rests on
// exact searches alone, and not on where the first weights came from.
type lifting struct {
	g      *instance.Graph
	finder *conflict.Finder
	// members are in order of falling weight, and arcs are theirs.
	members []member
	arcs    []instance.Arc

	compatible []member
	scratch    []instance.Arc
	search     clique.Search
}

const (
	// roundSteps caps the search for the heaviest round. An arc whose search is cut short is left out.
	roundSteps = 2000
	// maxCandidates caps the arcs tried, which only dense networks reach.
	maxCandidates = 1000
	// full is the weight at which a round has no room left.
	full = 1 - 1e-6
)

func (l *lifting) insert(a instance.Arc, weight float64) {
	m := member{a, weight}
	at, _ := slices.BinarySearchFunc(l.members, m, heavierFirst)
	l.members, l.arcs = slices.Insert(l.members, at, m), slices.Insert(l.arcs, at, a)
}

// normalise scales the weights so that the heaviest round weighs 1, if it can find that round.
func (l *lifting) normalise() bool {
	most, exact := l.heaviestRound(l.members)
	if !exact || most == 0 {
		return false
	}
	for i := range l.members {
		l.members[i].weight /= most
	}
	return true
}

// candidates lists the arcs that may earn a weight: those in use first, then those
// that conflict with most of the cut, the more so if they lead to a gateway.
func (l *lifting) candidates(load []float64) []member {
	hit := map[instance.Arc]float64{}
	for _, m := range l.members {
		l.scratch = l.finder.Conflicts(l.scratch[:0], m.arc)
		for _, b := range l.scratch {
			hit[b] += m.weight
		}
	}
	for _, a := range l.arcs {
		delete(hit, a)
	}
	var list []member
	for b, weight := range hit {
		if weight >= full || load[b] > 0 {
			progress := l.g.Net.Hops(int(l.g.From[b])) - l.g.Net.Hops(int(l.g.To[b]))
			list = append(list, member{b, 1e3*load[b] + math.Round(1e3*weight)/1e3*(1+0.2*float64(progress))})
		}
	}
	slices.SortFunc(list, heavierFirst)
	return list[:min(len(list), maxCandidates)]
}

// lift gives a the room that is left in the heaviest round that it can join.
func (l *lifting) lift(a instance.Arc) {
	l.compatible = l.compatible[:0]
	next := 0
	for j := range l.finder.Among(l.arcs, a) {
		l.compatible, next = append(l.compatible, l.members[next:j]...), j+1
	}
	l.compatible = append(l.compatible, l.members[next:]...)
	if l.greedyRoundIsFull(l.compatible) {
		return
	}
	if rest, exact := l.heaviestRound(l.compatible); exact && rest < full {
		l.insert(a, 1-rest)
	}
}

func (l *lifting) greedyRoundIsFull(members []member) bool {
	l.scratch = l.scratch[:0]
	total := 0.0
	for _, m := range members {
		if slices.ContainsFunc(l.scratch, func(a instance.Arc) bool { return l.g.Conflict(a, m.arc) }) {
			continue
		}
		if l.scratch, total = append(l.scratch, m.arc), total+m.weight; total >= full {
			return true
		}
	}
	return false
}

func (l *lifting) heaviestRound(members []member) (weight float64, exact bool) {
	l.search.Reset(len(members))
	l.scratch = l.scratch[:0]
	for i, m := range members {
		l.search.Weight[i] = m.weight
		for j := range l.finder.Among(l.scratch, m.arc) {
			l.search.Join(i, j)
		}
		l.scratch = append(l.scratch, m.arc)
	}
	l.search.Complement()
	_, weight, _ = l.search.Heaviest(0, roundSteps)
	return weight, l.search.Exact()
}

// byArc returns the cut in ascending order of arcs.
func (l *lifting) byArc() (arcs []instance.Arc, weights []float64) {
	for _, m := range slices.SortedFunc(slices.Values(l.members), func(a, b member) int { return cmp.Compare(a.arc, b.arc) }) {
		arcs, weights = append(arcs, m.arc), append(weights, m.weight)
	}
	return arcs, weights
}
