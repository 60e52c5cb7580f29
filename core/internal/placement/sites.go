package placement

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/minheap"
	"github.com/rps/rps/core/mesh"
)

// Sites is a network in which gateways are to be placed. It takes only its links from Problem.
type Sites struct {
	Problem *mesh.Problem
	// Gateways are those that it has, which may be none. Candidates are ascending.
	Gateways, Candidates []int
	// Loads has each node's packets, for each subframe.
	Loads [][]int

	// spent reports whether the search in hand is out of time.
	spent func() bool
	// part numbers each node's connected part, and needy marks the parts without a gateway.
	part  []int
	needy []bool
	// needed has a candidate in each such part.
	needed []int
	// intake is the most packets that each node can take in a slot.
	intake []float64
}

const (
	// mostRanked is the most candidates whose gains are worked out at a time. More are sampled.
	// Once time is up, only fewestRanked are.
	mostRanked, fewestRanked = 2000, 8
	// unreached is the distance of a node in a part without a gateway, so that such parts get one first.
	unreached = 1e9
	// A move to a node nearby takes up to mostSteps links, and is drawn up to nearbyDraws times.
	mostSteps, nearbyDraws = 3, 20
)

// Prepare must be called first. It returns, for each connected part without a gateway, one of its
// candidates, or -1 if it has none.
func (s *Sites) Prepare() (needed []int) {
	net := s.Problem.Network()
	s.part = slices.Repeat([]int{-1}, net.Len())
	s.intake = make([]float64, net.Len())
	for first := range s.part {
		if s.part[first] >= 0 {
			continue
		}
		s.part[first] = len(s.needy)
		for stack := []int{first}; len(stack) > 0; {
			v := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			for _, u := range net.Neighbours(v) {
				s.intake[v] = max(s.intake[v], 1/s.cost(u, v))
				if s.part[u] < 0 {
					s.part[u] = len(s.needy)
					stack = append(stack, u)
				}
			}
		}
		s.needy = append(s.needy, true)
	}
	for _, g := range s.Gateways {
		s.needy[s.part[g]] = false
	}
	choice := slices.Repeat([]int{-1}, len(s.needy))
	for _, v := range s.Candidates {
		if best := &choice[s.part[v]]; *best < 0 || len(net.Neighbours(v)) > len(net.Neighbours(*best)) {
			*best = v
		}
	}
	for part, needy := range s.needy {
		if needy {
			needed = append(needed, choice[part])
		}
	}
	s.needed = needed
	return needed
}

// cost is the cells that a packet needs on a link.
func (s *Sites) cost(v, u int) float64 {
	if s.Problem.Wired(v, u) {
		return 0
	}
	return 1 / s.Problem.Rate(v, u).Float()
}

func (s *Sites) reachesAll(added []int) bool {
	needy := slices.Clone(s.needy)
	for _, v := range added {
		needy[s.part[v]] = false
	}
	return !slices.Contains(needy, true)
}

// countingBound is a bound for the added gateways and any more further ones. A gateway takes at most
// its fastest link's packets in a slot, and its own need not be sent.
func (s *Sites) countingBound(added []int, more int) (bound int) {
	sumOfLargest := func(value func(v int) float64) (sum float64) {
		for _, v := range slices.Concat(s.Gateways, added) {
			sum += value(v)
		}
		if more == 0 {
			return sum
		}
		values := make([]float64, len(s.Candidates))
		for k, v := range s.Candidates {
			values[k] = value(v)
		}
		slices.Sort(values)
		for _, x := range values[len(values)-more:] {
			sum += x
		}
		return sum
	}
	intake := sumOfLargest(func(v int) float64 { return s.intake[v] })
	for _, loads := range s.Loads {
		left := -sumOfLargest(func(v int) float64 { return float64(loads[v]) })
		for _, packets := range loads {
			left += float64(packets)
		}
		if left > 0 && intake > 0 {
			bound += cuts.Whole(left / intake)
		}
	}
	return bound
}

// shorten lowers the distances to what a gateway at v makes them, and tells visit of each node before it
// changes. It is Dijkstra's algorithm, and goes no further than the nodes that gain.
func (s *Sites) shorten(distance []float64, v int, visit func(u int, now float64)) {
	queue := minheap.Heap{{Node: int32(v)}}
	for len(queue) > 0 {
		at := queue.Pop()
		u := int(at.Node)
		if at.Cost >= distance[u] {
			continue
		}
		visit(u, at.Cost)
		distance[u] = at.Cost
		for _, w := range s.Problem.Network().Neighbours(u) {
			if via := at.Cost + s.cost(w, u); via < distance[w] {
				queue.Push(minheap.Entry{Cost: via, Node: int32(w)})
			}
		}
	}
}

// byGain lists the other candidates by how many cells each would save if it joined the added ones, most first.
func (s *Sites) byGain(added []int, rng *rand.Rand) []int {
	distance := slices.Repeat([]float64{unreached}, len(s.part))
	for _, g := range slices.Concat(s.Gateways, added) {
		s.shorten(distance, g, func(int, float64) {})
	}
	others := slices.DeleteFunc(slices.Clone(s.Candidates), func(v int) bool { return slices.Contains(added, v) })
	most := int(min(mostRanked, math.Ceil(mostRanked*mostRanked/float64(len(s.part)))))
	rng.Shuffle(len(others), func(i, j int) { others[i], others[j] = others[j], others[i] })
	others = others[:min(len(others), most)]
	gain := map[int]float64{}
	trial := slices.Clone(distance)
	var touched []int
	for k, v := range others {
		if k >= fewestRanked && s.spent() {
			break
		}
		saved := 0.0
		s.shorten(trial, v, func(u int, now float64) {
			touched = append(touched, u)
			for _, loads := range s.Loads {
				saved += float64(loads[u]) * (distance[u] - now)
			}
		})
		gain[v] = saved
		for _, u := range touched {
			trial[u] = distance[u]
		}
		touched = touched[:0]
	}
	slices.SortStableFunc(others, func(u, v int) int { return cmp.Compare(gain[v], gain[u]) })
	return others
}

// medoids moves each gateway in turn to where it saves the most cells, for a few rounds (k-medoids).
func (s *Sites) medoids(added []int, rng *rand.Rand) []int {
	const rounds = 3
	added = slices.Clone(added)
	for range rounds * len(added) {
		if s.spent() {
			break
		}
		added = added[1:]
		added = append(added, s.byGain(added, rng)[0])
	}
	return added
}

// nearby draws a candidate a few links from v, or returns v.
func (s *Sites) nearby(v int, rng *rand.Rand) int {
	net := s.Problem.Network()
	for range nearbyDraws * min(1, len(net.Neighbours(v))) {
		u := v
		for range rng.IntN(mostSteps + 1) {
			u = net.Neighbours(u)[rng.IntN(len(net.Neighbours(u)))]
		}
		if _, found := slices.BinarySearch(s.Candidates, u); found {
			return u
		}
	}
	return v
}
