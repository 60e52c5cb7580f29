package anneal

import (
	"context"
	"slices"

	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
)

// moves is the scratch memory of a sweep. A move is an arc that its sender does not use yet.
type moves struct {
	candidates []instance.Arc
	changes    []change
	// order is that in which nodes are listed by price.
	order []int
	// entry is the first node on each node's route that is a gateway or sends on an arc that
	// counts, and potential the marginal price of that route.
	entry               []int32
	potential, arcPrice []float32
}

const (
	// A sweep tries each move triesPerArc times, or in a dense network each node triesPerNode times.
	triesPerArc, triesPerNode = 2, 24
	// With multipliers, a move is tried, once, if at the sweep's first prices it costs
	// less than likelyCost temperatures, plus priceDrift for each packet.
	likelyCost, priceDrift = 1.5, 0.5
	// Such moves are drawn from a window of nearbyMoves, which slides along the list.
	nearbyMoves = 512
)

// sweep tries each move that matters, in random order.
func (s *Annealer) sweep(ctx context.Context, temperature float64) {
	m, tries, window := &s.moves, 1, nearbyMoves
	if s.settings.PenaltyCurvature > 0 {
		s.listByPrice(temperature)
	} else {
		s.listByRoute()
		tries, window = triesPerArc, len(m.candidates)
	}
	tries = min(tries*len(m.candidates), triesPerNode*len(s.Nodes))
	for try := range tries {
		if try%1024 == 1023 && ctx.Err() != nil {
			return
		}
		a := m.candidates[(try*len(m.candidates)/tries+s.rng.IntN(window))%len(m.candidates)]
		v := s.From[a]
		if s.Nodes[v].Arc == a {
			continue
		}
		acyclic := s.Trace(v, s.To[a])
		if s.work += 5 + len(s.Joining) + len(s.Leaving); !acyclic {
			continue
		}
		detour := s.hopCost * float64(len(s.Joining)-len(s.Leaving))
		if cost := s.cost(v, a); cost/temperature+detour < s.rng.ExpFloat64() {
			s.Move(v, a)
			s.commitExcess()
		}
	}
}

// commitExcess keeps what the last move that was priced does to the cuts.
func (s *Annealer) commitExcess() {
	for _, c := range s.moves.changes {
		s.States[c.cut].excess = c.excess
	}
}

func (s *Annealer) cost(v int32, a instance.Arc) float64 {
	m, packets := &s.moves, int(s.Nodes[v].Load)
	if m.changes = m.changes[:0]; packets == 0 {
		return 0
	}
	total := s.shift(s.Nodes[v].Arc, packets, 0)
	for _, u := range s.Leaving {
		total += s.shift(s.Nodes[u].Arc, int(s.Nodes[u].Load), int(s.Nodes[u].Load)-packets)
	}
	total += s.shift(a, 0, packets)
	for _, u := range s.Joining {
		total += s.shift(s.Nodes[u].Arc, int(s.Nodes[u].Load), int(s.Nodes[u].Load)+packets)
	}
	s.work += len(s.touched)
	var cost float32
	cost, m.changes = s.price(m.changes)
	return float64(cost) + s.settings.CellCost*float64(total)
}

// shift notes that a's load changes, and returns by how much its cells do.
func (s *Annealer) shift(a instance.Arc, before, after int) int {
	cells := after - before
	if !s.UnitRates() || s.Wired(a) {
		cells = s.Cells(a, after) - s.Cells(a, before)
	}
	if cells != 0 {
		s.note(a, cells)
	}
	return cells
}

func (s *Annealer) frozen(v int) bool { return s.settings.Frozen != nil && s.settings.Frozen[v] }

// listByRoute lists the arcs that would change the cost. Far from the
// bottleneck, those are only the arcs that cross a watershed.
func (s *Annealer) listByRoute() {
	m := s.startListing()
	var entry func(v int32) int32
	entry = func(v int32) int32 {
		if m.entry[v] < 0 {
			m.entry[v] = v
			if n := s.Nodes[v]; n.Parent != mesh.NoParent && len(s.ByArc[n.Arc]) == 0 {
				m.entry[v] = entry(n.Parent)
			}
		}
		return m.entry[v]
	}
	for v := range m.entry {
		entry(int32(v))
	}
	for a, from := range s.From {
		if (m.entry[from] != m.entry[s.To[a]] || len(s.ByArc[a]) > 0 || s.settings.Lean) && !s.frozen(int(from)) {
			m.candidates = append(m.candidates, instance.Arc(a))
		}
	}
}

func (s *Annealer) startListing() *moves {
	m := &s.moves
	m.candidates, m.entry = m.candidates[:0], slices.Grow(m.entry[:0], len(s.Nodes))[:len(s.Nodes)]
	for v := range m.entry {
		m.entry[v] = -1
	}
	return m
}

// listByPrice lists the arcs whose moves may be accepted. The penalties are convex, so a
// move costs at least its packets times the change in their marginal price. A node whose
// route has no price, or that stays in its watershed, can gain only cells.
func (s *Annealer) listByPrice(temperature float64) {
	m, cellCost := s.startListing(), float32(s.settings.CellCost)
	m.arcPrice, m.potential = append(m.arcPrice[:0], make([]float32, s.Arcs())...), append(m.potential[:0], make([]float32, len(s.Nodes))...)
	s.work += s.marginalPrices(m.arcPrice) + s.Arcs()/2
	price := func(a instance.Arc) float32 { return (m.arcPrice[a] + cellCost) * float32(s.RelayRate(a).Cost()) }
	var follow func(v int32)
	follow = func(v int32) {
		if m.entry[v] >= 0 {
			return
		}
		m.entry[v] = v
		if n := s.Nodes[v]; n.Parent != mesh.NoParent {
			follow(n.Parent)
			if m.potential[v] = m.potential[n.Parent] + price(n.Arc); m.arcPrice[n.Arc] == 0 {
				m.entry[v] = m.entry[n.Parent]
			}
		}
	}
	for v := range s.Nodes {
		follow(int32(v))
	}
	if m.order == nil {
		m.order = instance.DepthFirst(s.Problem.CheapestTree())
	}
	for _, v := range m.order {
		n := s.Nodes[v]
		limit := m.potential[v] + float32(priceDrift+likelyCost*temperature/float64(max(n.Load, 1)))
		unpriced := s.Nodes[m.entry[v]].Parent == mesh.NoParent
		for _, a := range s.Out(v) {
			cost := m.potential[s.To[a]] + price(a)
			onlyCells := unpriced || m.entry[v] == m.entry[s.To[a]] && len(s.ByArc[a])+len(s.ByArc[n.Arc]) == 0
			if (cost < m.potential[v]-cellCost/2 || cost < limit && !onlyCells) && !s.frozen(v) {
				m.candidates = append(m.candidates, a)
			}
		}
	}
}
