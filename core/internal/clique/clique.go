// Package clique finds a maximum-weight clique in a small graph. On a conflict
// graph that is the busiest set of links that exclude each other; on its
// complement, the heaviest set that can share a slot.
package clique

import (
	"math/bits"

	"github.com/rps/rps/core/internal/bitset"
)

// Search is a branch-and-bound on bitsets, bounded by a greedy colouring.
// It reuses its memory from one graph to the next.
type Search struct {
	// Weight has a positive weight for each vertex, in falling order.
	Weight []float64

	adjacent bitset.Matrix
	// levels holds the candidates at each depth; its last two rows serve the colouring.
	levels       bitset.Matrix
	chosen, best []int
	record       float64
	found        bool
	steps        int
}

// Reset starts a graph of n vertices without edges.
func (s *Search) Reset(n int) {
	s.Weight = append(s.Weight[:0], make([]float64, n)...)
	s.adjacent.Reset(n, n)
	s.levels.Reset(n+3, n)
}

// Join adds the edge between i and j.
func (s *Search) Join(i, j int) {
	s.adjacent.Row(i).Add(j)
	s.adjacent.Row(j).Add(i)
}

// Complement swaps edges and non-edges.
func (s *Search) Complement() {
	all := s.everyVertex()
	for i := range s.Weight {
		row := s.adjacent.Row(i)
		row.AndNot(all, row)
		row.Remove(i)
	}
}

// Heaviest returns the heaviest clique if it weighs more than floor. After the
// given number of steps it settles for the best so far; see Exact. The vertices
// are valid until the next call.
func (s *Search) Heaviest(floor float64, steps int) (vertices []int, weight float64, found bool) {
	s.record, s.found, s.steps = floor, false, steps+len(s.Weight)
	s.chosen, s.best = s.chosen[:0], s.best[:0]
	s.everyVertex()
	s.extend(0)
	return s.best, s.record, s.found
}

// Exact reports whether the last search ended within its steps.
func (s *Search) Exact() bool { return s.steps > 0 }

func (s *Search) everyVertex() bitset.Set {
	all := s.levels.Row(0)
	for i := range s.Weight {
		all.Add(i)
	}
	return all
}

func (s *Search) extend(weight float64) {
	depth := len(s.chosen)
	candidates := s.levels.Row(depth)
	if weight > s.record && candidates.First() < 0 {
		s.record, s.found, s.best = weight, true, append(s.best[:0], s.chosen...)
	}
	for v := candidates.First(); v >= 0 && s.steps > 0 && s.mayExceed(candidates, s.record-weight); v = candidates.First() {
		s.steps--
		candidates.Remove(v)
		s.levels.Row(depth+1).And(candidates, s.adjacent.Row(v))
		s.chosen = append(s.chosen, v)
		s.extend(weight + s.Weight[v])
		s.chosen = s.chosen[:depth]
	}
}

// mayExceed splits the candidates into independent sets. A clique takes at most
// one vertex from each, and the first is the heaviest.
func (s *Search) mayExceed(candidates bitset.Set, gain float64) bool {
	if len(candidates) == 1 {
		return s.mayExceedInWord(candidates[0], gain)
	}
	uncoloured, class := s.levels.Row(len(s.Weight)+1), s.levels.Row(len(s.Weight)+2)
	copy(uncoloured, candidates)
	for first := uncoloured.First(); first >= 0; first = uncoloured.First() {
		if gain -= s.Weight[first]; gain < 0 {
			return true
		}
		copy(class, uncoloured)
		for v := first; v >= 0; v = class.First() {
			uncoloured.Remove(v)
			class.Remove(v)
			class.AndNot(class, s.adjacent.Row(v))
		}
	}
	return false
}

// mayExceedInWord is mayExceed in registers, for graphs of up to 64 vertices.
func (s *Search) mayExceedInWord(uncoloured uint64, gain float64) bool {
	adjacent := s.adjacent.Words()
	for uncoloured != 0 {
		if gain -= s.Weight[bits.TrailingZeros64(uncoloured)]; gain < 0 {
			return true
		}
		for class := uncoloured; class != 0; {
			v := bits.TrailingZeros64(class)
			uncoloured &^= 1 << v
			class &= uncoloured &^ adjacent[v]
		}
	}
	return false
}
