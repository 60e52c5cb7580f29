// Package bitset is a fixed-size set of small integers for hot loops.
package bitset

import (
	"iter"
	"math/bits"
)

// Set holds the integers whose bits are on. Sets that are combined must have
// the same length.
type Set []uint64

// Words is the length of a Set that holds integers below n.
func Words(n int) int { return (n + 63) >> 6 }

// New returns an empty set for integers below n.
func New(n int) Set { return make(Set, Words(n)) }

// Add puts i in the set.
func (s Set) Add(i int) { s[i>>6] |= 1 << (i & 63) }

// Remove takes i out of the set.
func (s Set) Remove(i int) { s[i>>6] &^= 1 << (i & 63) }

// Has reports whether i is in the set.
func (s Set) Has(i int) bool { return s[i>>6]&(1<<(i&63)) != 0 }

// First returns the least member, or -1.
func (s Set) First() int {
	for w, word := range s {
		if word != 0 {
			return w<<6 + bits.TrailingZeros64(word)
		}
	}
	return -1
}

// And makes s the intersection of a and b.
func (s Set) And(a, b Set) {
	for w := range s {
		s[w] = a[w] & b[w]
	}
}

// AndNot makes s the members of a that b lacks.
func (s Set) AndNot(a, b Set) {
	for w := range s {
		s[w] = a[w] &^ b[w]
	}
}

// All yields the members in ascending order. The loop may remove the member
// that it is at.
func (s Set) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for w, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(w<<6 + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// Matrix is a table of sets in one allocation.
type Matrix struct {
	words int
	data  []uint64
}

// Reset makes m a table of empty sets for integers below columns, reusing its
// memory.
func (m *Matrix) Reset(rows, columns int) {
	m.words = Words(columns)
	m.data = append(m.data[:0], make([]uint64, rows*m.words)...)
}

// Row returns set i.
func (m *Matrix) Row(i int) Set { return m.data[i*m.words : (i+1)*m.words] }

// Words returns all rows, one after the other.
func (m *Matrix) Words() []uint64 { return m.data }
