// Package draw picks the settings of randomised searches, for which no one value suits every network.
package draw

import (
	"math"
	"math/bits"
	"math/rand/v2"
)

// Between returns a number whose logarithm is uniform.
func Between(rng *rand.Rand, least, most float64) float64 {
	return least * math.Pow(most/least, rng.Float64())
}

// Luby returns the i-th term of 1, 1, 2, 1, 1, 2, 4, …: run lengths that give each
// scale a like share of the time (Luby, Sinclair and Zuckerman, 1993).
func Luby(i int) int {
	for i&(i+1) != 0 {
		i -= 1<<(bits.Len(uint(i))-1) - 1
	}
	return (i + 1) / 2
}
