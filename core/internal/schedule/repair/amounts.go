package repair

import (
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/traffic"
)

// In a real schedule, a cell that finds too few packets is part-filled, and the shortage shows only later.
// Here each cell must send a planned amount instead, so that a shortage has one node and slot. The moves
// in this file change those amounts. They apply to the links whose rate is not 1.

const (
	// extraCellCost is that of a cell beyond its link's fewest.
	extraCellCost = 200
	// An extra cell pays only where the last packets travel one by one: among the endingCells of a link.
	endingCells = 8
)

// takeAmounts gives each cell the amount that it sends in a valid plan.
func (s *Search) takeAmounts(plan mesh.Plan) {
	for c := range traffic.Play(s.Problem, plan) {
		l := &s.links[c.From]
		if l.unitRate() {
			continue
		}
		// A cell is either full, or ends with its sender's last packet.
		before := l.amount(len(l.amounts))
		after := before + l.rate.Num
		if c.Left == 0 {
			after = (before/l.rate.Den + int64(c.Moved)) * l.rate.Den
		}
		l.amounts = append(l.amounts, after)
	}
}

// available converts supply from halves to an amount of v's link.
func (s *Search) available(v, child, slot int32) int64 {
	return int64(s.supply(v, child, slot)/2) * s.links[v].rate.Den
}

// fill makes each cell of v's link send all that it can, but no less than the later cells need to finish.
// The link of child, unless that is noChild, has not been tallied yet.
func (s *Search) fill(v, child int32) (changed bool) {
	l := &s.links[v]
	for k, was := range l.amounts {
		most := min(l.amount(k)+l.rate.Num, s.available(v, child, l.cells[k].slot()), l.total())
		l.amounts[k] = max(most, l.need(k+1), l.amount(k))
		changed = changed || l.amounts[k] != was
	}
	return changed
}

// fillAll makes the amounts those of the real schedule, in which a queue may turn out to overflow.
// A link whose sender is not open still has those of the first plan.
func (s *Search) fillAll() {
	for v, row := range s.queues.rows {
		if row == nil {
			continue
		}
		// The parent's row must be built before the amounts change, or tally would count the change twice.
		for u := int32(v); len(s.links[u].amounts) > 0 && s.open(s.links[u].to) && s.fill(u, noChild); u = s.links[u].to {
			s.tally(u, 0, s.slots)
		}
	}
}

// mendShortage tries to change the amounts of v's link, whose k-th cell was blamed for the shortage c.
func (s *Search) mendShortage(c constraint, v int32, k int) {
	l := &s.links[v]
	switch available := s.available(v, noChild, c.slot); {
	case v != c.node:
		s.sendOneMore(v, l.before(c.slot+1))
	case available >= l.need(k+1):
		s.tryAmounts(v, s.cost, func() { l.setAmount(k, available) }, func() {})
	case available > l.amount(k) && len(l.cells)-k <= endingCells && c.slot+1 < s.slots:
		s.addExtraCell(v, c.slot+1)
	}
}

// sendOneMore tries to deliver one more packet with the first so many cells of v's link.
func (s *Search) sendOneMore(v int32, cells int) {
	l := &s.links[v]
	amount := (l.amount(cells)/l.rate.Den + 1) * l.rate.Den
	if amount <= min(int64(cells)*l.rate.Num, l.total()) {
		s.tryAmounts(v, s.cost, func() { l.setAmount(cells-1, amount) }, func() {})
	}
}

// addExtraCell tries the cheapest cell from the given slot on, so that an earlier one may be part-filled.
func (s *Search) addExtraCell(v, first int32) {
	l := &s.links[v]
	end := min(s.slots, first+reach)
	clear(s.base[first:end])
	extra, _ := s.cheapest(v, first, end)
	s.tryAmounts(v, s.cost-extraCellCost, func() {
		s.add(v, extra)
		l.amounts = append(l.amounts, l.total())
		s.fill(v, noChild)
	}, func() { s.remove(v, extra) })
}

// dropExtraCell tries to do without a cell of v's link, which must have more than its fewest.
func (s *Search) dropExtraCell(v int32, extra cell) {
	l := &s.links[v]
	s.tryAmounts(v, s.cost+extraCellCost, func() {
		s.remove(v, extra)
		l.amounts = l.amounts[:len(l.cells)]
		s.fill(v, noChild)
	}, func() { s.add(v, extra) })
}

// tryAmounts makes a change to v's link, and takes it back unless the cost is then below limit.
// undoCells takes back what the change does to the cells.
func (s *Search) tryAmounts(v int32, limit int, change, undoCells func()) {
	l := &s.links[v]
	s.saved.take(s.links, v)
	change()
	s.tally(v, 0, s.slots)
	s.work += len(l.amounts)
	if s.cost >= limit {
		undoCells()
		s.saved.restore(s.links)
		s.tally(v, 0, s.slots)
	}
}

// savedLoads is a copy of the loads and amounts of a few links.
type savedLoads struct {
	links   []savedLoad
	amounts []int64
}

type savedLoad struct {
	node, load int32
	// Its amounts are savedLoads.amounts[first:end].
	first, end int
}

func (p *savedLoads) take(links []link, nodes ...int32) {
	p.links = p.links[:0]
	p.amounts = p.amounts[:0]
	for _, v := range nodes {
		first := len(p.amounts)
		p.amounts = append(p.amounts, links[v].amounts...)
		p.links = append(p.links, savedLoad{node: v, load: links[v].load, first: first, end: len(p.amounts)})
	}
}

func (p *savedLoads) restore(links []link) {
	for _, saved := range p.links {
		l := &links[saved.node]
		l.load = saved.load
		l.amounts = append(l.amounts[:0], p.amounts[saved.first:saved.end]...)
	}
}
