package colouring

import (
	"math"
	"slices"
	"testing"
)

// A ring of n links with a packet each has the fractional chromatic number n/⌊n/2⌋.
func TestRings(t *testing.T) {
	var c Cover
	for n := 3; n <= 12; n++ {
		c.Reset(n)
		for i := range n {
			c.Conflict(i, (i+1)%n)
		}
		got, want := c.Solve(slices.Repeat([]float64{1}, n), 0), float64(n)/float64(n/2)
		prices := 0.0
		for _, d := range c.Dual {
			prices += d
		}
		if math.Abs(got-want) > 1e-4 || math.Abs(prices-want) > 1e-4 {
			t.Errorf("a ring of %d takes %v slots, and its prices add up to %v; want %v", n, got, prices, want)
		}
	}
}
