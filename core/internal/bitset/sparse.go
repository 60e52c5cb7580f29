package bitset

import "math/bits"

// Sparse is a set that skips long empty stretches quickly.
type Sparse struct {
	// summary has a member for each word of members that is not 0.
	members, summary Set
}

// NewSparse returns an empty set for integers below n.
func NewSparse(n int) Sparse { return Sparse{members: New(n + 1), summary: New(Words(n+1) + 1)} }

// Add puts i in the set.
func (s Sparse) Add(i int) {
	s.members.Add(i)
	s.summary.Add(i >> 6)
}

// Remove takes i out of the set.
func (s Sparse) Remove(i int) {
	if s.members.Remove(i); s.members[i>>6] == 0 {
		s.summary.Remove(i >> 6)
	}
}

// Next returns the least member from i on, or -1. i is at most n.
func (s Sparse) Next(i int) int {
	if word := s.members[i>>6] >> (i & 63); word != 0 {
		return i + bits.TrailingZeros64(word)
	}
	w := i>>6 + 1
	word := s.summary[w>>6] >> (w & 63)
	for ; word == 0; word = s.summary[w>>6] {
		if w = (w | 63) + 1; w>>6 == len(s.summary) {
			return -1
		}
	}
	w += bits.TrailingZeros64(word)
	return w<<6 + bits.TrailingZeros64(s.members[w])
}
