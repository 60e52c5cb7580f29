package proof

import (
	"slices"
)

// pathSide is one case of a PathSplit.
type pathSide struct {
	node, cut int
	atMost    int64
	above     bool
}

func (c *checker) splitPath(s *PathSplit) {
	v := at(c.listed, int64(s.Node), "node")
	c.loadLimit(s.Cut)
	if s.AtMost < 0 {
		refuse("it splits at %d, but no path weighs less than 0", s.AtMost)
	}
	depth := len(c.sides)
	limit(int64(len(c.path)+depth+1), maxDepth, "nested splits")
	c.step++
	for _, above := range []bool{false, true} {
		c.sides = append(c.sides, pathSide{v, s.Cut, s.AtMost, above})
		c.refuteCase()
		c.sides = c.sides[:depth]
	}
}

// A vector has a number for each of a leaf's cuts, and then one for each of its mixes.
type vector []int64

// within reports whether no number of v exceeds its counterpart in most, which may be longer.
func (v vector) within(most vector) bool {
	for j, x := range v {
		if x > most[j] {
			return false
		}
	}
	return true
}

// pathLeaf is a Paths step in the case in hand.
type pathLeaf struct {
	*checker
	*Paths
	// budget is the most that all packets' paths may weigh.
	budget vector
	// into has the arcs into each node.
	into [][]weighedArc
	// next is the position in Splits of the entry to read next.
	next int
}

type weighedArc struct {
	from   int
	weight vector
}

func (c *checker) refuteByPaths(step *Paths) {
	l := &pathLeaf{checker: c, Paths: step}
	l.weighArcs()
	labels := l.label()
	var sources []source
	for v := range labels {
		if c.packets(v) > 0 {
			sources = append(sources, l.newSource(v, labels[v]))
		}
	}
	if l.refuteChoices(sources, 0); l.next < len(step.Splits) {
		refuse("entry %d of its splits belongs to no case", l.next)
	}
}

func (l *pathLeaf) weighArcs() {
	for _, mix := range l.Mixes {
		if l.spend(len(mix)); len(mix) > len(l.Cuts) || slices.ContainsFunc(mix, func(multiplier int64) bool { return multiplier < 0 }) {
			refuse("a mix must have at most %d multipliers, and none below 0", len(l.Cuts))
		}
	}
	weights := map[*arc]vector{}
	for j, k := range l.Cuts {
		limit := l.loadLimit(k)
		l.budget = append(l.budget, limit.budget)
		for _, t := range limit.terms {
			if l.spend(4 * arcWork); weights[t.arc] == nil {
				weights[t.arc] = l.newVector()
			}
			weights[t.arc][j], _ = mulDiv(t.weight, t.rate.Den, t.rate.Num)
		}
	}
	l.budget = append(l.budget, make(vector, len(l.Mixes))...)
	l.mix(l.budget)
	l.spend(4 * keptWork * l.net.Len())
	l.into = make([][]weighedArc, l.net.Len())
	zero := l.newVector()
	for v := range l.into {
		for _, u := range l.parents(v) {
			l.spend(4 * keptWork)
			weight := zero
			if w := weights[l.arc(v, u)]; w != nil {
				l.mix(w)
				weight = w
			}
			l.into[u] = append(l.into[u], weighedArc{v, weight})
		}
	}
}

func (l *pathLeaf) newVector() vector {
	size := len(l.Cuts) + len(l.Mixes)
	l.spend(keptWork * (3 + size))
	return make(vector, size)
}

// mix works out the numbers of the mixes from those of the cuts.
func (l *pathLeaf) mix(v vector) {
	for m, mix := range l.Mixes {
		l.spend(1 + len(mix))
		sum := int64(0)
		for j, multiplier := range mix {
			if multiplier != 0 {
				sum = add(sum, mul(v[j], multiplier))
			}
		}
		v[len(l.Cuts)+m] = sum
	}
}

// label returns each node's labels, but for those that no source can afford. It corrects labels
// until none changes, as Bellman and Ford's algorithm does with distances.
func (l *pathLeaf) label() [][]vector {
	type entry struct {
		node   int
		weight vector
	}
	var queue []entry
	labels, most, cuts := make([][]vector, l.net.Len()), l.affordable(), len(l.Cuts)
	weight := l.newVector()
	offer := func(v int) {
		l.spend(arcWork + 4*cuts + 2*len(l.sides) + len(labels[v])*(2+cuts/2))
		if !l.applySides(v, weight) || !weight[:cuts].within(most[v]) ||
			slices.ContainsFunc(labels[v], func(old vector) bool { return old[:cuts].within(weight) }) {
			return
		}
		if l.mix(weight); weight.within(most[v]) {
			kept := l.newVector()
			copy(kept, weight)
			labels[v] = append(slices.DeleteFunc(labels[v], kept[:cuts].within), kept)
			queue = append(queue, entry{v, kept})
		}
	}
	for _, v := range l.net.Gateways() {
		clear(weight)
		offer(v)
	}
	for ; len(queue) > 0; queue = queue[1:] {
		u, rest := queue[0].node, queue[0].weight
		if l.spend(2 * len(labels[u])); !slices.ContainsFunc(labels[u], func(kept vector) bool { return slices.Equal(kept[:cuts], rest[:cuts]) }) {
			continue // A lower label has replaced it.
		}
		for _, a := range l.into[u] {
			for j := range cuts {
				weight[j] = add(a.weight[j], rest[j])
			}
			offer(a.from)
		}
	}
	return labels
}

// applySides raises the weights of a path from v to the least that the path splits above allow,
// and reports whether they are within the most that those allow.
func (l *pathLeaf) applySides(v int, weight vector) bool {
	for _, above := range []bool{true, false} {
		for _, side := range l.sides {
			if side.node != v || side.above != above {
				continue
			}
			l.spend(len(l.Cuts))
			for j, k := range l.Cuts {
				switch {
				case k != side.cut:
				case above:
					weight[j] = max(weight[j], add(side.atMost, 1))
				case weight[j] > side.atMost:
					return false
				}
			}
		}
	}
	return true
}

// affordable returns, for each node, the most that a label may weigh if the lightest source's
// packets take it, and all others their lightest paths.
func (l *pathLeaf) affordable() []vector {
	most := make([]vector, l.net.Len())
	for v := range most {
		most[v] = l.newVector()
	}
	for j, slack := range l.budget {
		least, lightest := l.lightestPaths(j), int64(infinite)
		for v := range least {
			if packets := l.packets(v); packets > 0 {
				slack, lightest = add(slack, -mul(least[v], packets)), min(lightest, packets)
			}
		}
		for v := range least {
			most[v][j] = add(least[v], slack/lightest)
		}
	}
	return most
}

// lightestPaths returns each node's least weight in the j-th number of the vectors.
func (l *pathLeaf) lightestPaths(j int) []int64 {
	least, queue := slices.Repeat([]int64{infinite}, l.net.Len()), slices.Clone(l.net.Gateways())
	for _, v := range queue {
		least[v] = 0
	}
	for ; len(queue) > 0; queue = queue[1:] {
		u := queue[0]
		l.spend(keptWork + 2*len(l.into[u]))
		for _, a := range l.into[u] {
			if weight := add(a.weight[j], least[u]); weight < least[a.from] {
				least[a.from], queue = weight, append(queue, a.from)
			}
		}
	}
	return least
}
