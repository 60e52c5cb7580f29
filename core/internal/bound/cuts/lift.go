package cuts

import (
	"cmp"
	"slices"

	"github.com/rps/rps/core/internal/clique"
	"github.com/rps/rps/core/internal/conflict"
	"github.com/rps/rps/core/internal/instance"
)

// lifting grows a weighted cut by sequential lifting (Padberg, 1973): no independent set
// of its arcs may weigh more than its capacity. Validity rests on exact searches alone,
// and not on where the first weights came from. All weights are whole numbers.
type lifting struct {
	finder   *conflict.Finder
	capacity float64
	// members are in order of falling weight, and arcs are theirs.
	members []member
	arcs    []instance.Arc

	compatible []member
	scratch    []instance.Arc
	search     clique.Search
}

const (
	// searchSteps caps the search for the heaviest set. An arc whose search is cut short is left out.
	searchSteps = 2000
	// maxCandidates caps the arcs tried, which only dense networks reach.
	maxCandidates = 1000
	// leastWeight is the room, out of about grain, below which an arc is not worth lifting.
	leastWeight = 16
)

func (l *lifting) insert(a instance.Arc, weight float64) {
	m := member{a, weight}
	at, _ := slices.BinarySearchFunc(l.members, m, heavierFirst)
	l.members, l.arcs = slices.Insert(l.members, at, m), slices.Insert(l.arcs, at, a)
}

// setCapacity reports whether it found the heaviest independent set.
func (l *lifting) setCapacity() (found bool) {
	l.capacity, found = l.heaviestSet(l.members)
	return found && l.capacity > 0
}

// candidates lists the arcs that may earn a weight: those in use first, then those
// that conflict with most of the cut, the more so if they lead to a gateway.
func (l *lifting) candidates(cells []float64) []member {
	hit, f := map[instance.Arc]float64{}, l.finder
	limit := f.Work + conflict.MaxWork
	for _, m := range l.members {
		if f.Work > limit {
			break
		}
		l.scratch = f.Conflicts(l.scratch[:0], m.arc)
		for _, b := range l.scratch[:min(len(l.scratch), 10*maxCandidates)] {
			hit[b] += m.weight
		}
		f.Work += 3 * len(l.scratch)
	}
	for _, a := range l.arcs {
		delete(hit, a)
	}
	var list []member
	for b, weight := range hit {
		if weight >= l.capacity-leastWeight || cells[b] > 0 {
			progress := f.Net.Hops(int(f.From[b])) - f.Net.Hops(int(f.To[b]))
			list = append(list, member{b, 1e3*cells[b] + weight/l.capacity*(1+0.2*float64(progress))})
		}
	}
	slices.SortFunc(list, heavierFirst)
	return list[:min(len(list), maxCandidates)]
}

// lift gives a the room that is left in the heaviest set that it can join.
func (l *lifting) lift(a instance.Arc) {
	l.compatible = l.compatible[:0]
	next := 0
	for j := range l.finder.Among(l.arcs, a) {
		l.compatible, next = append(l.compatible, l.members[next:j]...), j+1
	}
	l.compatible = append(l.compatible, l.members[next:]...)
	if l.finder.Work += len(l.arcs); l.greedySetIsFull(l.compatible) {
		return
	}
	if rest, exact := l.heaviestSet(l.compatible); exact && rest < l.capacity-leastWeight {
		l.insert(a, l.capacity-rest)
	}
}

func (l *lifting) greedySetIsFull(members []member) bool {
	l.scratch = l.scratch[:0]
	total := 0.0
	for _, m := range members {
		if slices.ContainsFunc(l.scratch, func(a instance.Arc) bool { return l.finder.Conflict(a, m.arc) }) {
			continue
		}
		if l.scratch, total = append(l.scratch, m.arc), total+m.weight; total >= l.capacity-leastWeight {
			return true
		}
	}
	return false
}

func (l *lifting) heaviestSet(members []member) (weight float64, exact bool) {
	l.search.Reset(len(members))
	l.scratch = l.scratch[:0]
	for i, m := range members {
		l.search.Weight[i] = m.weight
		for j := range l.finder.Among(l.scratch, m.arc) {
			l.search.Join(i, j)
		}
		l.scratch = append(l.scratch, m.arc)
	}
	l.finder.Work += len(members) * len(members) / 2
	l.search.Complement()
	_, weight, _ = l.search.Heaviest(0, searchSteps)
	return weight, l.search.Exact()
}

// cut returns the result, in lowest terms.
func (l *lifting) cut(proven int) *Cut {
	divisor := int(l.capacity)
	for _, m := range l.members {
		divisor = instance.GCD(divisor, int(m.weight))
	}
	var arcs []instance.Arc
	var weights []int32
	for _, m := range slices.SortedFunc(slices.Values(l.members), func(a, b member) int { return cmp.Compare(a.arc, b.arc) }) {
		arcs, weights = append(arcs, m.arc), append(weights, int32(int(m.weight)/divisor))
	}
	return newCut(l.finder.Graph, arcs, weights, int(l.capacity)/divisor, proven)
}
