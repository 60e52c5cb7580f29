package repair

import (
	"math"
	"slices"
	"sort"

	"github.com/rps/rps/core/internal/instance"
)

// edit is a cell that a change of parent has removed or added.
type edit struct {
	node int32
	cell cell
}

const (
	// noChild stands in for the link before the first of a path.
	noChild = -1
	// A move is the best of so many detours. Each is that of the link at fault with ownChance,
	// and otherwise of a source behind it. It moves at most maxLoad units of packets.
	detours, ownChance, maxLoad = 20, 0.1, 12
	// A detour is ranked by its cells' prices, loadCost for each unit, and up to jitter at random.
	loadCost, jitter = 30, 250
	// cellCost is that of one more cell, and delayCost that of the last slot over the first, for each hop to go.
	cellCost, delayCost = 10, 40
	// Later moves mend some of what a change breaks. So its queues' cost counts only by
	// queueShare, and on average it may cost a share of risk more than it saved.
	queueShare, risk = 0.5, 0.15
	// Each cell of a move is priced in every slot of every medium, and a move cannot be
	// interrupted. maxPricings of those take some tenths of a second.
	maxPricings = 1 << 26
)

// source draws one of the packets that pass through u, and returns its node.
func (s *Search) source(u int32) int32 {
	for packet := int32(s.rng.IntN(int(s.Nodes[u].Load))); ; {
		if packet -= s.queues.own[u] / 2; packet < 0 {
			return u
		}
		s.work += 1 + len(s.links[u].children)/4
		for _, child := range s.links[u].children {
			if packet < s.Nodes[child].Load {
				u = child
				break
			}
			packet -= s.Nodes[child].Load
		}
	}
}

// detour returns the most promising of a few arcs that would take packets off u's link, or instance.NoArc.
func (s *Search) detour(u int32) instance.Arc {
	best, least := instance.NoArc, math.MaxInt
	for range detours {
		v := u
		if s.rng.Float64() >= ownChance {
			v = s.source(u)
		}
		out := s.Out(int(v))
		a, load := out[s.rng.IntN(len(out))], s.Nodes[v].Load
		if s.work += 4; a == s.Nodes[v].Arc || int(load) > maxLoad*s.Unit {
			continue
		}
		acyclic := s.Trace(v, s.To[a])
		if s.work += (len(s.Joining) + len(s.Leaving)) / 2; !acyclic || v != u && !slices.Contains(s.Leaving, u) {
			continue
		}
		cells, price := s.cellsGained(a)
		ownCells := float64(load) * s.Rate(a).Cost()
		cost := int(float64(price+cellCost*cells)/ownCells) + loadCost*int(load)/s.Unit + s.rng.IntN(jitter)
		if cost < least {
			best, least = a, cost
		}
	}
	return best
}

// cellsGained counts the cells that the traced move to a adds, less those that it saves, and sums their prices.
func (s *Search) cellsGained(a instance.Arc) (cells, price int) {
	v := s.From[a]
	load := s.Nodes[v].Load
	change := func(x int32, rate instance.Rate, before, after int32) {
		more := int(after - before)
		if rate.Num != rate.Den {
			more = rate.Cells(int(after)) - rate.Cells(int(before))
		}
		cells += more
		price += more * s.price[x]
	}
	change(v, s.links[v].rate, load, 0)
	change(v, s.Rate(a), 0, load)
	for _, x := range s.Joining {
		change(x, s.links[x].rate, s.links[x].load, s.links[x].load+load)
	}
	for _, x := range s.Leaving {
		change(x, s.links[x].rate, s.links[x].load, s.links[x].load-load)
	}
	return cells, price
}

// reroute makes a's sender use it, unless that costs more than it saves. It takes the worst
// cells off the old path, and gives the new one the cheapest that the packets can reach.
func (s *Search) reroute(a instance.Arc) {
	v := s.From[a]
	s.Trace(v, s.To[a])
	old, load := s.Nodes[v].Arc, s.Nodes[v].Load
	s.path = append(append(append(s.path[:0], v), s.Leaving...), s.Joining...)
	cells := s.Cells(a, int(load))
	for _, x := range s.path {
		cells += s.links[x].rate.Cells(int(load))
	}
	if cells > maxPricings/len(s.media)/int(s.slots) {
		return
	}
	for _, x := range s.path {
		if !s.open(x) || !s.open(s.links[x].to) || !s.open(s.To[a]) {
			return
		}
	}
	s.saved.take(s.links, s.path...)
	more, _ := s.cellsGained(a)
	limit := s.cost - cellCost*more
	s.removed, s.added = s.removed[:0], s.added[:0]
	s.unload(v, load)
	limit += int(risk * s.rng.ExpFloat64() * float64(limit-s.cost))
	s.aim(v, a)
	if s.load(v, load, limit) {
		before := s.cost
		if s.tallyPath(old); before+int(queueShare*float64(s.cost-before)) <= limit {
			s.adopt(v, a)
			return
		}
		defer s.tallyPath(a)
	}
	for _, e := range s.added {
		s.remove(e.node, e.cell)
	}
	s.aim(v, old)
	for _, e := range s.removed {
		s.add(e.node, e.cell)
	}
	s.saved.restore(s.links)
}

func (s *Search) aim(v int32, a instance.Arc) { s.links[v].to, s.links[v].rate = s.To[a], s.Rate(a) }

// tallyPath tallies the links of both paths, the first of which was the arc old.
func (s *Search) tallyPath(old instance.Arc) {
	v := s.From[old]
	now := s.links[v]
	s.links[v] = link{to: s.To[old], rate: now.rate}
	s.tally(v, 0, s.slots)
	s.links[v] = now
	for _, x := range s.path {
		s.tally(x, 0, s.slots)
	}
}

func (s *Search) adopt(v int32, a instance.Arc) {
	s.detach(v)
	s.Move(v, a)
	s.attach(v)
	for _, x := range s.Leaving {
		if s.Nodes[x].Load == 0 {
			s.detach(x)
		}
	}
	for _, x := range s.Joining {
		if s.Nodes[x].Load == s.Nodes[v].Load {
			s.attach(x)
		}
	}
	for _, e := range s.added {
		s.surround(e.node)
	}
}

// attach lists v among its parent's children, if it has a load.
func (s *Search) attach(v int32) {
	if parent := &s.links[s.Nodes[v].Parent]; s.Nodes[v].Load > 0 {
		parent.children = append(parent.children, v)
	}
}

func (s *Search) detach(v int32) {
	parent := &s.links[s.Nodes[v].Parent]
	parent.children = slices.DeleteFunc(parent.children, func(child int32) bool { return child == v })
}

// supply is the halves of packets that v will have had after the slot, once its child's link is tallied.
func (s *Search) supply(v, child, slot int32) int32 {
	amount := s.queues.own[v] + s.queues.rows[v][slot].received
	if child != noChild {
		l := &s.links[child]
		if amount += whole(l.sent(l.before(slot + 1))); s.Nodes[child].Parent == v {
			amount -= whole(s.queues.rows[child][slot].sent)
		}
	}
	s.work += 2
	return amount
}

// unload takes the packets off v's link and the path that they leave.
func (s *Search) unload(v, packets int32) {
	child := int32(noChild)
	for _, x := range s.path[:1+len(s.Leaving)] {
		l := &s.links[x]
		for l.setLoad(l.load-packets, l.extra()); len(l.cells) > l.planned(); {
			c := l.cells[len(l.cells)-1]
			if x != v {
				c = s.worstCell(x, child)
			}
			s.remove(x, c)
			s.removed = append(s.removed, edit{x, c})
		}
		s.fill(x, child)
		child = x
	}
}

// worstCell returns the cell of v's link with the dearest collisions, up to the first that finds too few packets.
func (s *Search) worstCell(v, child int32) (worst cell) {
	l, most := &s.links[v], math.MinInt
	for k, c := range l.cells {
		if cost := s.collisions(v, c); cost >= most {
			worst, most = c, cost
		}
		if s.supply(v, child, c.slot()) < l.sent(k+1) {
			break
		}
	}
	return worst
}

// load puts the packets on v's link and the path that they join. It reports false as soon
// as they would be too late, or the cost above limit.
func (s *Search) load(v, packets int32, limit int) bool {
	child := int32(noChild)
	for hops, x := len(s.Joining), v; ; hops, x, child = hops-1, s.Joining[len(s.Joining)-hops], x {
		l, end := &s.links[x], s.slots-int32(hops)
		for l.setLoad(l.load+packets, l.extra()); len(l.cells) < l.planned(); {
			first := s.release(x, child, end)
			if first >= end {
				return false
			}
			// An early cell leaves more choice to the links after it.
			slope := delayCost * (hops + 1) << 8 / int(s.slots)
			for t := range s.base[first:end] {
				s.base[int(first)+t] = slope * t >> 8
			}
			c, cost := s.cheapest(x, first, end)
			if s.cost+cost > limit {
				return false
			}
			s.add(x, c)
			s.added = append(s.added, edit{x, c})
		}
		s.fill(x, child)
		if hops == 0 {
			return true
		}
	}
}

// release is the first slot in which one more cell of v's link leaves none short of packets, or at least end.
func (s *Search) release(v, child, end int32) int32 {
	l, first := &s.links[v], int32(0)
	k := len(l.cells)
	for k > 0 && s.supply(v, child, l.cells[k-1].slot()) >= l.sent(k+1) {
		k--
	}
	if k > 0 {
		first = l.cells[k-1].slot() + 1
	}
	return first + int32(sort.Search(int(end-first), func(i int) bool { return s.supply(v, child, first+int32(i)) >= l.sent(k+1) }))
}
