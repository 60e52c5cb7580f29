package bound

import (
	"math"
	"math/bits"

	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/instance"
)

// Bounds are worked out in integers, rounded as the checker rounds, so that a bound that
// is claimed here is one that it accepts. With flow conservation priced, each node picks
// its parent and its load alone: that is the Lagrangian subproblem.

// Impossible is the cost of a node that has no way to send.
const Impossible = math.MaxInt64

// Resolution returns the factor that turns multipliers into integers, given the largest
// price that they put on a cell, a packet or a slot and the number of terms to add up. It
// is as large as is safe from overflow, and needs at most 13 digits.
func Resolution(inst *instance.Instance, largest float64, terms int) float64 {
	most := 4 * max(largest, 1) * float64(terms+1) * float64(inst.MaxCells+1)
	return math.Exp2(min(40, math.Floor(61-math.Log2(most)), math.Floor(52-math.Log2(max(largest, 1)))))
}

// CellPrice is what a cell of c's i-th arc costs, if each of c's slots costs price.
func CellPrice(c *cuts.Cut, i int, price int64) int64 {
	return MulDiv(price, int64(c.Weights[i]), int64(c.PerSlot()))
}

// MulDiv is ⌊a·b/c⌋ for non-negative numbers.
func MulDiv(a, b, c int64) int64 {
	if b == c {
		return a
	}
	hi, lo := bits.Mul64(uint64(a), uint64(b))
	quotient, _ := bits.Div64(hi, lo, uint64(c))
	return int64(quotient)
}

// MulDivUp is ⌈a·b/c⌉.
func MulDivUp(a, b, c int64) int64 {
	if quotient := MulDiv(a, b, c); quotient*c == a*b {
		return quotient // The products may wrap, but differ by less than c.
	}
	return MulDiv(a, b, c) + 1
}

// ArcCost is the least that a costs with any load from least to most, at the given prices
// of a cell and a packet, or Impossible. Both limits are multiples of the instance's unit.
func ArcCost(inst *instance.Instance, a instance.Arc, cell, packet int64, least, most int) int64 {
	if least > most {
		return Impossible
	}
	if inst.UnitRates() {
		return min((cell+packet)*int64(least), (cell+packet)*int64(most))
	}
	rate := inst.Rate(a)
	if cell <= 0 || rate.Num == 1 {
		// The cost is linear. Cells that pay are as many as the packets can use.
		slope := cell*int64(inst.Cells(a, 1)) + packet
		return min(slope*int64(least), slope*int64(most))
	}
	if inst.RelaysSingly(a) {
		// The cost is linear from the sender's own packets on, which every load includes.
		cost := func(load int) int64 { return cell*int64(inst.Cells(a, load)) + packet*int64(load) }
		return min(cost(least), cost(most))
	}
	// Rounding up adds less than a cell, and repeats after Num packets.
	slope, load, step := float64(cell)*rate.Cost()+float64(packet), least, inst.Unit
	if MulDiv(cell, rate.Den, rate.Num)+packet < 0 {
		load, step = most, -step
	}
	best := int64(Impossible)
	for n := int64(0); n < rate.Num && least <= load && load <= most; n, load = n+1, load+step {
		if linear := slope * float64(load); linear-1e-12*float64(cell)*rate.Cost()*float64(load) > float64(best) {
			break
		}
		best = min(best, cell*int64(rate.Cells(load))+packet*int64(load))
	}
	return best
}

// Slots is the least whole T with scale·T ≥ value.
func Slots(value, scale int64) int {
	switch {
	case value <= 0:
		return 0
	case scale == 0 || value == Impossible:
		return math.MaxInt32
	}
	return int(min((value-1)/scale+1, math.MaxInt32))
}
