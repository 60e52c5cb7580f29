package formulate

import (
	"fmt"
	"math/big"

	"github.com/rps/rps/core/internal/instance"
)

// maxCoefficient caps a rate's numerator and denominator. Solvers take a value within
// 10⁻⁶ of 0 for 0, so at ten times this cap an unused cell could move a packet.
const maxCoefficient = 100_000

var unitRate = instance.Rate{Num: 1, Den: 1}

// packetsIn is the most packets that a number of cells move, counted up to limit.
func packetsIn(cells int, rate instance.Rate, limit int) int {
	if cells >= rate.Cells(limit) {
		return limit
	}
	return rate.Packets(cells)
}

// simplifyRates gives each link the slowest rate at which its cells move the same
// packets. Its numerator is at most the link's capacity and its denominator at most the
// link's slots, so the coefficients are small, and the linear relaxation is stronger.
//
// From an empty queue until the next, the first j cells move ⌊j·rate⌋ packets, or all that
// have come. A rate matters through those counts alone, and their largest ratio to j keeps them.
func (w *tightWriter) simplifyRates() error {
	for a := range w.program.links {
		l, most := &w.program.links[a], max(w.routes[a].most, 1)
		if l.slots() == 0 || l.rate == unitRate {
			continue
		}
		if w.sendsOneByOne(l.From) {
			most = min(most, max(w.program.net.Node(l.From).Packets, 1))
		}
		slowest := instance.Rate{Num: 0, Den: 1}
		for j := 1; j <= min(l.slots(), l.rate.Cells(most)); j++ {
			if moved := int64(packetsIn(j, l.rate, most)); moved*slowest.Den > slowest.Num*int64(j) {
				slowest = instance.Rate{Num: moved, Den: int64(j)}
			}
		}
		if max(slowest.Num, slowest.Den) > maxCoefficient {
			net := w.program.net
			return &UnsupportedError{Model: "the tight model", Settings: []string{fmt.Sprintf(
				"the rate %v from %q to %q within a solver's tolerances, since it needs a coefficient above %d",
				l.rate, net.Node(l.From).ID, net.Node(l.To).ID, maxCoefficient)}}
		}
		l.rate = slowest
	}
	return nil
}

// burst is the most packets that one of the link's cells moves.
func (l link) burst() int { return int((l.rate.Num + l.rate.Den - 1) / l.rate.Den) }

// addMoves declares m and s for station i's links, and ties m to x.
func (w *tightWriter) addMoves(i int) {
	for _, a := range w.usable(w.graph.Out(i)) {
		l := &w.program.links[a]
		if l.rate == unitRate {
			continue
		}
		l.moves = w.addPerSlot("m", *l, func(t int) int { return packetsIn(t-l.first+1, l.rate, l.burst()) })
		if l.rate.Den == 1 {
			continue
		}
		l.partials = w.addPerSlot("s", *l, func(t int) int { return min(l.last-t, 1) * int(l.rate.Den-1) })
		for t := l.first; t <= l.last; t++ {
			w.AtMost(name("burst", i, l.To, t), 0, l.moved(t).Times(1), l.send(t).Times(-float64(l.burst())))
		}
	}
}

// faster compares two rates exactly. Their cross products may not fit in an int64.
func faster(a, b instance.Rate) bool {
	return a != b && big.NewRat(a.Num, a.Den).Cmp(big.NewRat(b.Num, b.Den)) > 0
}
