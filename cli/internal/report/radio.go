package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rps/rps/core/mesh"
)

// What the formats say of the radio. On the ideal one, they say nothing.

// radioSummary lists the settings that differ from the ideal radio's.
func (r *report) radioSummary() string {
	p := r.problem
	var parts []string
	add := func(applies bool, text string) {
		if applies {
			parts = append(parts, text)
		}
	}
	add(r.showChannels, count(p.Channels(), "channel"))
	add(p.QueueLimit() > 0, "queue limit "+number(p.QueueLimit()))
	add(p.Headroom().Float() != 1, "headroom "+p.Headroom().String())
	if r.showCells {
		low, high := r.linkRange(func(i, j int) float64 { return p.Rate(i, j).Float() })
		add(low <= high, span(decimal(low), decimal(high))+" packets a cell")
	}
	hearing := r.hearingPairCount()
	fixed := len(r.fixedNodes())
	add(hearing > 0, count(hearing, "interfering pair")+" without a link")
	add(fixed > 0, count(fixed, "fixed parent"))
	add(p.HasWires(), r.wireSummary())
	return strings.Join(parts, "; ")
}

func (r *report) wireSummary() string {
	wires := r.wires()
	used := 0
	for _, pair := range wires {
		if r.inTree(pair[0], pair[1]) {
			used++
		}
	}
	return count(len(wires), "wire") + ", " + number(used) + " in the tree"
}

// baseline names the tree of the result's FewestHopsSlots.
func (r *report) baseline() string {
	low, high := r.linkRange(func(i, j int) float64 { return r.problem.Rate(i, j).Float() })
	if low < high || len(r.fixedNodes()) > 0 || r.problem.HasWires() {
		return "least-ETX"
	}
	return "fewest-hops"
}

// linkRange returns the least and the greatest of a measure of the radio links.
func (r *report) linkRange(measure func(i, j int) float64) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for i := range r.net.Len() {
		for _, j := range r.net.Neighbours(i) {
			if i < j && !r.problem.Wired(i, j) {
				x := measure(i, j)
				low, high = min(low, x), max(high, x)
			}
		}
	}
	return low, high
}

func (r *report) fixedNodes() []int {
	nodes := []int{}
	for i := range r.net.Len() {
		if _, fixed := r.problem.FixedParent(i); fixed {
			nodes = append(nodes, i)
		}
	}
	return nodes
}

// hearingPairCount counts the pairs of nodes that hear each other without a link.
func (r *report) hearingPairCount() int {
	ends := 0
	for i := range r.net.Len() {
		ends += len(r.problem.Heard(i)) - len(r.net.Neighbours(i))
	}
	for _, pair := range r.wires() {
		if !r.problem.Hears(pair[0], pair[1]) {
			ends += 2 // They are neighbours, but were not among the heard.
		}
	}
	return ends / 2
}

// drawnPairs is the most such pairs that a picture draws. More would cover it.
const drawnPairs = 100_000

// hearingPairs lists those pairs, unless there are too many to draw.
func (r *report) hearingPairs() [][2]int {
	pairs := [][2]int{}
	if n := r.hearingPairCount(); n == 0 || n > drawnPairs {
		return pairs
	}
	for i := range r.net.Len() {
		for _, j := range r.problem.Heard(i) {
			if i < j && !r.net.Linked(i, j) {
				pairs = append(pairs, [2]int{i, j})
			}
		}
	}
	return pairs
}

// grades is the number of classes of link quality that pictures tell apart.
const grades = 3

// qualityScale parts the range of the links' qualities into equal grades.
type qualityScale struct {
	problem   *mesh.Problem
	low, high float64
	// Measure names the quality. Labels has each grade's range, or "" if no link has that grade.
	Measure string
	Labels  [grades]string
}

// qualityScale returns nil if all links are alike.
func (r *report) qualityScale() *qualityScale {
	s := &qualityScale{problem: r.problem, Measure: "delivery ratio"}
	if s.low, s.high = r.linkRange(s.quality); s.low >= s.high {
		return nil
	}
	format := func(x float64) string { return fmt.Sprintf("%.0f%%", 100*x) }
	least, most := slices.Repeat([]float64{s.high}, grades), make([]float64, grades)
	for _, l := range r.net.Links() {
		if r.problem.Wired(l.A, l.B) {
			continue
		}
		g := s.grade(l.A, l.B)
		q := s.quality(l.A, l.B)
		least[g], most[g] = min(least[g], q), max(most[g], q)
		if r.problem.Quality(l.A, l.B).Rate.Float() != 1 {
			s.Measure, format = "packets a slot", decimal
		}
	}
	for g := range grades {
		if most[g] > 0 {
			s.Labels[g] = span(format(least[g]), format(most[g]))
		}
	}
	return s
}

// quality is the packets that a slot delivers on average.
func (s *qualityScale) quality(i, j int) float64 {
	q := s.problem.Quality(i, j)
	return q.Rate.Float() * q.PDR.Float()
}

// grade is a link's grade, from 0 for the weakest. Without a scale, and for a wire, it is 0.
func (s *qualityScale) grade(i, j int) int {
	if s == nil || s.problem.Wired(i, j) {
		return 0
	}
	return min(int(grades*(s.quality(i, j)-s.low)/(s.high-s.low)), grades-1)
}

// decimal gives x, which is positive, to three significant digits.
func decimal(x float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 3, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

func span(low, high string) string {
	if low == high {
		return low
	}
	return low + " to " + high
}
