// Package colouring covers the loads of a few links with independent sets, which can
// share a slot, in the least total time. It ignores the order of the sets and allows
// fractions of them, so the answer is a lower bound: the weighted fractional chromatic
// number of the links' conflict graph, by column generation (Mehrotra and Trick, 1996).
//
// Cliques alone miss this bound when conflicts form odd cycles. Five links in a
// ring, each conflicting with the next, need 2.5 slots a packet, not 2.
package colouring

import (
	"cmp"
	"math"
	"slices"

	"github.com/rps/rps/core/internal/bitset"
	"github.com/rps/rps/core/internal/clique"
)

// Cover solves min Σ x_S subject to Σ_{S∋i} x_S ≥ load_i by the revised simplex
// method, generating the sets S as it goes. The LP is tiny and is solved in the
// inner loop of the search, so it keeps a dense inverse and uses no backend.
type Cover struct {
	n         int
	conflicts bitset.Matrix
	// inverse is the basis inverse, by rows. Row r belongs to basis[r], whose value is value[r].
	inverse []float64
	basis   [][]int32 // nil for a surplus variable
	value   []float64
	// Dual is each link's price. The prices in any set add up to about 1 at most.
	Dual []float64
	// Work is the effort of the last Solve, in steps of some ten nanoseconds.
	Work int

	direction []float64
	order     []int32
	search    clique.Search
}

const (
	// tolerance separates a real gain, price or pivot from rounding noise.
	tolerance = 1e-7
	// pricingSteps caps the search for a set. Running out only weakens the prices.
	pricingSteps = 2000
)

// Reset starts a problem on n links without conflicts.
func (c *Cover) Reset(n int) {
	c.n = n
	c.conflicts.Reset(n, n)
}

// Conflict says that links i and j may not share a slot.
func (c *Cover) Conflict(i, j int) {
	c.conflicts.Row(i).Add(j)
	c.conflicts.Row(j).Add(i)
}

// Solve returns the least time that covers the loads, and sets Dual. It gives up
// as soon as that time is known to be at most enough.
func (c *Cover) Solve(load []float64, enough float64) float64 {
	n := c.n
	c.inverse = append(c.inverse[:0], make([]float64, n*n)...)
	c.basis, c.value, c.Dual = c.basis[:0], c.value[:0], c.Dual[:0]
	c.direction = append(c.direction[:0], make([]float64, n)...)
	total := 0.0
	c.Work = 0
	for i := range n {
		c.inverse[i*n+i] = 1
		// Unequal loads avoid degenerate pivots.
		nudged := load[i] + 1e-6*(1+math.Mod(float64(i)*math.Phi, 1))
		c.basis, c.value, c.Dual = append(c.basis, []int32{int32(i)}), append(c.value, nudged), append(c.Dual, 1)
		total += nudged
	}
	for range 40 * n {
		if total <= enough {
			break
		}
		c.Work += n * n / 4
		set, gain := c.entering()
		if gain <= tolerance {
			break
		}
		total -= gain * c.pivot(set, gain)
	}
	return total
}

// entering picks the column that shortens the cover fastest, and sets direction.
func (c *Cover) entering() (set []int32, gain float64) {
	n := c.n
	if least := slices.Min(c.Dual); least < -tolerance {
		i := slices.Index(c.Dual, least)
		for r := range n {
			c.direction[r] = -c.inverse[r*n+i]
		}
		return nil, -least
	}
	set, price := c.heaviestSet()
	for r := range n {
		sum, row := 0.0, c.inverse[r*n:(r+1)*n]
		for _, i := range set {
			sum += row[i]
		}
		c.direction[r] = sum
	}
	return set, price - 1
}

// heaviestSet tries the greedy choice before it searches.
func (c *Cover) heaviestSet() ([]int32, float64) {
	c.order = c.order[:0]
	for i, d := range c.Dual {
		if d > tolerance {
			c.order = append(c.order, int32(i))
		}
	}
	slices.SortFunc(c.order, func(a, b int32) int { return cmp.Compare(c.Dual[b], c.Dual[a]) })
	c.search.Reset(len(c.order))
	for k, i := range c.order {
		c.search.Weight[k] = c.Dual[i]
		row := c.conflicts.Row(int(i))
		for l, j := range c.order[:k] {
			if !row.Has(int(j)) {
				c.search.Join(k, l)
			}
		}
	}
	chosen, price, found := c.search.Heaviest(1+tolerance, 10)
	if !found && !c.search.Exact() {
		chosen, price, _ = c.search.Heaviest(1+tolerance, pricingSteps)
	}
	blocked := bitset.New(c.n)
	var set []int32
	take := func(i int32) {
		set = append(set, i)
		blocked.Add(int(i))
		for w, word := range c.conflicts.Row(int(i)) {
			blocked[w] |= word
		}
	}
	if len(chosen) == 0 {
		return nil, 1
	}
	for _, k := range chosen {
		take(c.order[k])
	}
	for i := range c.n {
		if !blocked.Has(i) {
			take(int32(i))
			price += c.Dual[i]
		}
	}
	return set, price
}

// pivot brings the set into the basis, and returns its value there.
func (c *Cover) pivot(set []int32, gain float64) float64 {
	n, leaving, step := c.n, -1, math.Inf(1)
	for r, d := range c.direction {
		if d > tolerance && c.value[r]/d < step {
			leaving, step = r, c.value[r]/d
		}
	}
	if leaving < 0 {
		return math.Inf(1)
	}
	pivotRow := c.inverse[leaving*n : (leaving+1)*n]
	for i := range pivotRow {
		pivotRow[i] /= c.direction[leaving]
		c.Dual[i] -= gain * pivotRow[i]
	}
	for r, d := range c.direction {
		if r == leaving || math.Abs(d) < 1e-12 {
			continue
		}
		c.value[r] = max(c.value[r]-step*d, 0)
		row := c.inverse[r*n : (r+1)*n]
		for i, p := range pivotRow {
			row[i] -= d * p
		}
	}
	c.basis[leaving], c.value[leaving] = set, step
	return step
}
