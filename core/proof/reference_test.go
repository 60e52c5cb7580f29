package proof_test

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/proof"
)

// reference follows docs/certificate.md to the letter, by brute force. Its certificates list all
// nodes in the network's order.
type reference struct {
	*mesh.Problem
	cert                       *proof.Certificate
	arcs                       []proof.Arc
	packets, lead, tail, least []int64
	unit, total                int64
}

const none = math.MaxInt64

func ceil(a, b int64) int64 { return (a + b - 1) / b }

func newReference(p *mesh.Problem, bound int) *reference {
	net := p.Network()
	r := &reference{Problem: p, cert: &proof.Certificate{Version: 1, Bound: bound}, total: int64(net.Packets())}
	for v := range net.Len() {
		node := net.Node(v)
		r.cert.Nodes, r.cert.Groups = append(r.cert.Nodes, node.ID), append(r.cert.Groups, v)
		r.packets = append(r.packets, int64(node.Packets))
		r.lead, r.tail = append(r.lead, 1e6*int64(1-min(1, node.Packets))), append(r.tail, 1e6*int64(min(1, net.Hops(v))))
		for _, u := range net.Neighbours(v) {
			if parent, fixed := p.FixedParent(v); !node.Gateway && (!fixed || u == parent) {
				r.arcs = append(r.arcs, proof.Arc{v, u})
			}
		}
	}
	for r.unit = max(1, r.total); slices.ContainsFunc(r.packets, func(n int64) bool { return n%r.unit != 0 }); {
		r.unit--
	}
	r.least = r.packets
	for range net.Len() {
		least := slices.Clone(r.packets)
		for _, a := range r.arcs {
			r.lead[a[1]] = min(r.lead[a[1]], r.lead[a[0]]+r.cells(a, 1))
			r.tail[a[0]] = min(r.tail[a[0]], r.tail[a[1]]+r.cells(a, 1))
			if len(r.out(a[0])) == 1 {
				least[a[1]] += r.least[a[0]]
			}
		}
		r.least = least
	}
	return r
}

func (r *reference) gateway(v int) bool { return r.Network().Node(v).Gateway }

func (r *reference) out(v int) []proof.Arc {
	return slices.DeleteFunc(slices.Clone(r.arcs), func(a proof.Arc) bool { return a[0] != v })
}

// cells is the fewest that the packets need.
func (r *reference) cells(a proof.Arc, packets int64) int64 {
	rate := r.Rate(a[0], a[1])
	return ceil(packets*rate.Den, rate.Num)
}

func (r *reference) boundary() (slots []int) {
	for t := -r.cert.LastSlots; t <= r.cert.FirstSlots; t++ {
		if t != 0 {
			slots = append(slots, t)
		}
	}
	return slots
}

func (r *reference) conflict(a, b proof.Arc, oneChannel bool) bool {
	i, j, k, l := a[0], a[1], b[0], b[1]
	if i == k || i == l || j == k || j == l {
		return true
	}
	rule := r.Interference()
	return oneChannel && rule != mesh.Primary && (r.Hears(j, k) || r.Hears(l, i) || rule == mesh.Bidirectional && (r.Hears(i, k) || r.Hears(j, l)))
}

func weightOf(cut proof.Cut, k int) int64 {
	if cut.Weights == nil {
		return 1
	}
	return cut.Weights[k]
}

// heaviest is the most that the chosen arcs can gain from the cut's arcs k and later.
func (r *reference) heaviest(cut proof.Cut, k int, chosen []proof.Arc) int64 {
	if k == len(cut.Arcs) {
		return 0
	}
	best := r.heaviest(cut, k+1, chosen)
	if !slices.ContainsFunc(chosen, func(a proof.Arc) bool { return r.conflict(a, cut.Arcs[k], cut.PerChannel) }) {
		best = max(best, weightOf(cut, k)+r.heaviest(cut, k+1, append(chosen, cut.Arcs[k])))
	}
	return best
}

// variable is an arc's cells, its load, or its cell in a boundary slot. The zero value stands for the number 1.
type variable struct {
	arc  proof.Arc
	kind int
	slot int
}

// linear has a number for each variable: its coefficient, or its value.
type linear map[variable]int64

func cellsOf(a proof.Arc) variable       { return variable{a, 1, 0} }
func loadOf(a proof.Arc) variable        { return variable{a, 2, 0} }
func cellIn(a proof.Arc, t int) variable { return variable{a, 3, t} }

func (r *reference) sum(p *proof.Prices) linear {
	sum, slots := linear{}, int64(r.cert.Bound-1)
	for v, packets := range r.packets {
		sum[variable{}] += r.potential(p, v) * packets
	}
	for _, a := range r.arcs {
		sum[loadOf(a)] -= r.potential(p, a[0]) - r.potential(p, a[1])
	}
	addBoundary := func(a proof.Arc, coefficient int64) {
		for _, t := range r.boundary() {
			sum[cellIn(a, t)] += coefficient
		}
	}
	for _, row := range p.Whole {
		var lead, tail int64 = 1e6, 1e6
		for a, weight := range r.scaled(row[0], row[1]) {
			sum[cellsOf(a)] += weight
			lead, tail = min(lead, r.lead[a[0]]), min(tail, r.tail[a[1]])
		}
		sum[variable{}] -= row[1] * max(0, slots-lead-tail)
	}
	for _, row := range p.Middle {
		for a, weight := range r.scaled(row[0], row[1]) {
			sum[cellsOf(a)] += weight
			addBoundary(a, -weight)
		}
		sum[variable{}] -= row[1] * (slots - int64(len(r.boundary())))
	}
	for _, row := range p.Slot {
		for a, weight := range r.scaled(row[0], row[2]) {
			sum[cellIn(a, int(row[1]))] += weight
		}
		sum[variable{}] -= row[2]
	}
	for _, row := range p.Cells {
		a := proof.Arc{int(row[0]), int(row[1])}
		addBoundary(a, row[2])
		sum[cellsOf(a)] -= row[2]
	}
	for _, row := range p.Packets {
		a := proof.Arc{int(row[0]), int(row[1])}
		addBoundary(a, row[2])
		sum[loadOf(a)] -= row[2] * r.cells(a, 1)
	}
	for _, row := range p.Queue {
		r.addQueue(sum, int(row[0]), int(row[1]), row[2])
	}
	return sum
}

func (r *reference) potential(p *proof.Prices, v int) int64 {
	if r.gateway(v) || r.cert.Groups[v] >= len(p.Potentials) {
		return 0
	}
	return p.Potentials[r.cert.Groups[v]]
}

func (r *reference) scaled(k, multiplier int64) map[proof.Arc]int64 {
	cut, weights := r.cert.Cuts[k], map[proof.Arc]int64{}
	if cut.PerChannel {
		cut.Capacity *= int64(r.Channels())
	}
	for k, a := range cut.Arcs {
		weights[a] = multiplier * weightOf(cut, k) / cut.Capacity
	}
	return weights
}

func (r *reference) addQueue(sum linear, v, t int, multiplier int64) {
	if t > 0 {
		sum[variable{}] -= multiplier * r.packets[v]
	}
	for _, a := range r.arcs {
		rate := r.Rate(a[0], a[1])
		for _, slot := range r.boundary() {
			switch {
			case a[0] == v && 0 < slot && slot <= t, a[1] == v && t <= slot && slot < 0:
				sum[cellIn(a, slot)] += multiplier / r.cells(a, 1)
			case a[1] == v && 0 < slot && slot < t, a[0] == v && t < slot && slot < 0:
				sum[cellIn(a, slot)] -= ceil(multiplier*rate.Num, rate.Den)
			}
		}
	}
}

// limits are a case: the least and the most of the variables that splits have narrowed.
type limits struct{ lo, hi linear }

func (l limits) allow(x variable, value int64) bool {
	hi, narrowed := l.hi[x]
	return value >= l.lo[x] && (!narrowed || value <= hi)
}

func (l limits) sides(s *proof.Split) [2]limits {
	x, atMost := loadOf(s.Arc), int64(s.AtMost)
	if s.Slot != 0 {
		x = cellIn(s.Arc, s.Slot)
	}
	lo, hi := linear{}, linear{x: atMost}
	maps.Copy(lo, l.lo)
	maps.Copy(hi, l.hi)
	lo[x], hi[x] = max(lo[x], atMost+1), min(hi[x], atMost)
	return [2]limits{{l.lo, hi}, {lo, l.hi}}
}

func (r *reference) forced(l limits) []proof.Arc {
	return slices.DeleteFunc(slices.Clone(r.arcs), func(a proof.Arc) bool { return l.lo[loadOf(a)] == 0 })
}

// minimum is the least value of the sum, or none.
func (r *reference) minimum(sum linear, l limits) int64 {
	costs := []int64{sum[variable{}]}
	for _, a := range r.arcs {
		for _, t := range r.boundary() {
			best := int64(none)
			if l.allow(cellIn(a, t), 0) {
				best = 0
			}
			if l.allow(cellIn(a, t), 1) && (int64(t) > r.lead[a[0]] || int64(-t) > r.tail[a[1]]) {
				best = min(best, sum[cellIn(a, t)])
			}
			costs = append(costs, best)
		}
	}
	for v := range r.packets {
		if !r.gateway(v) {
			costs = append(costs, r.cheapestSending(sum, l, v))
		}
	}
	var total int64
	for _, cost := range costs {
		if total += cost; cost == none {
			return none
		}
	}
	return total
}

func (r *reference) cheapestSending(sum linear, l limits, v int) int64 {
	best, out := int64(none), r.out(v)
	othersIdle := func(but proof.Arc) bool {
		return !slices.ContainsFunc(out, func(a proof.Arc) bool { return a != but && !l.allow(loadOf(a), 0) })
	}
	if r.least[v] == 0 && othersIdle(proof.Arc{}) {
		best = 0
	}
	for _, a := range out {
		for k := r.unit; k <= r.total && othersIdle(a) && l.allow(loadOf(proof.Arc{a[1], v}), 0); k += r.unit {
			if k >= r.least[v] && l.allow(loadOf(a), k) {
				best = min(best, sum[loadOf(a)]*k+min(sum[cellsOf(a)]*r.cells(a, k), sum[cellsOf(a)]*k*r.cells(a, 1)))
			}
		}
	}
	return best
}

// queues is what each node holds, and has sent of its first packet.
type queues [12]struct{ held, sent int64 }

// forest is the smaller problem of a search.
type forest struct {
	*reference
	arcs       []proof.Arc
	tails      map[proof.Arc]int64
	queueLimit int64
	seen       map[queues]bool
	next       []queues
}

// searchHolds reports whether a search, whose arcs are in order and whose loads are right, refutes its case.
func (r *reference) searchHolds(search *proof.Search) bool {
	f := forest{reference: r, arcs: search.Arcs, tails: map[proof.Arc]int64{}, queueLimit: int64(r.QueueLimit())}
	var start queues
	var packets int64
	var visit func(v int, tail int64) int64
	visit = func(v int, tail int64) (received int64) {
		for k, a := range f.arcs {
			if a[1] == v {
				arriving := visit(a[0], tail+r.cells(a, 1))
				load := max(int64(search.Loads[k]), r.packets[a[0]]+arriving)
				f.tails[a], start[a[0]].held, received, packets = tail, load-arriving, received+load, packets+r.packets[a[0]]
				if start[a[0]].held > r.packets[a[0]] || !f.sends(v) && !r.gateway(v) {
					f.queueLimit = 0
				}
			}
		}
		return received
	}
	for k := 1; k < len(f.arcs); k++ {
		if f.arcs[k][0] == f.arcs[k-1][0] {
			return false
		}
	}
	for v := range r.packets {
		if !f.sends(v) {
			visit(v, r.tail[v])
		}
	}
	if packets < r.total {
		f.queueLimit = 0
	}
	f.seen, f.next = map[queues]bool{start: true}, []queues{start}
	for slotsLeft := int64(r.cert.Bound - 1); slotsLeft > 0 && !f.seen[queues{}]; slotsLeft-- {
		states := f.next
		f.next = nil
		for _, q := range states {
			f.tryCells(&q, q, 0, nil, slotsLeft)
		}
	}
	return len(f.arcs) > 0 && len(f.tails) == len(f.arcs) && !f.seen[queues{}]
}

func (f *forest) sends(v int) bool {
	return slices.ContainsFunc(f.arcs, func(a proof.Arc) bool { return a[0] == v })
}

type cell struct {
	arc     proof.Arc
	channel int
}

// tryCells adds the states that cells on arcs k and later can lead to.
func (f *forest) tryCells(before *queues, q queues, k int, cells []cell, slotsLeft int64) {
	if k == len(f.arcs) {
		if !f.seen[q] {
			f.seen[q], f.next = true, append(f.next, q)
		}
		return
	}
	f.tryCells(before, q, k+1, cells, slotsLeft)
	a := f.arcs[k]
	rate, from, to := f.Rate(a[0], a[1]), &q[a[0]], &q[a[1]]
	amount := min(from.sent+rate.Num, from.held*rate.Den)
	moved := amount / rate.Den
	if from.held, from.sent = from.held-moved, amount%rate.Den; f.sends(a[1]) {
		to.held += moved
	}
	if before[a[0]].held == 0 || slotsLeft <= f.tails[a] || f.queueLimit > 0 && moved > 0 && to.held > f.queueLimit {
		return
	}
	for channel := range min(f.Channels(), len(cells)+1) {
		if !slices.ContainsFunc(cells, func(c cell) bool { return f.conflict(a, c.arc, c.channel == channel) }) {
			f.tryCells(before, q, k+1, append(cells, cell{a, channel}), slotsLeft)
		}
	}
}

// verdict is what the checker's error must contain for a leaf, or "" if it holds.
func (r *reference) verdict(leaf proof.Step, l limits) string {
	if leaf.Search != nil && !r.searchHolds(leaf.Search) {
		return ": "
	}
	if leaf.Prices != nil {
		if least := r.minimum(r.sum(leaf.Prices), l); least <= 0 {
			return fmt.Sprintf(": its prices do not rule out %d slots: their sum can be %d,", r.cert.Bound-1, least)
		}
	}
	return ""
}
