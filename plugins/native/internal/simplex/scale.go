package simplex

import (
	"math"

	"github.com/rps/rps/modelfmt"
)

const (
	// wellScaled is the ratio of the largest coefficient to the smallest up to
	// which columns are left as they are.
	wellScaled = 16
	// scalingPasses of geometric means bring most of the gain that more would.
	scalingPasses = 4
	// maxExponent keeps a stray tiny coefficient from distorting its column.
	maxExponent = 20
)

// columnScales returns powers of two that bring the coefficients near 1, by
// alternating geometric means over rows and columns. Rows are scaled afterwards,
// each by itself, so that those added later are treated like the first.
func columnScales(model *modelfmt.Model) []float64 {
	scales := ones(len(model.Columns))
	var all span
	for _, row := range model.Rows {
		for _, t := range row.Terms {
			all.add(t.Coef)
		}
	}
	if all.largest <= wellScaled*all.smallest {
		return scales
	}
	spans := make([]span, len(scales))
	for range scalingPasses {
		clear(spans)
		for _, row := range model.Rows {
			rowScale := 1 / rowSpan(row, scales).mean()
			for _, t := range row.Terms {
				spans[t.Var].add(t.Coef * rowScale)
			}
		}
		for j := range scales {
			scales[j] = 1 / spans[j].mean()
		}
	}
	for j := range scales {
		scales[j] = powerOfTwo(scales[j], maxExponent)
	}
	return scales
}

// rowDivisor returns the power of two that brings a row's largest entry near 1.
func rowDivisor(row modelfmt.Row, scales []float64) float64 {
	if s := rowSpan(row, scales); s.largest > 0 {
		return powerOfTwo(s.largest, 4*maxExponent)
	}
	return 1
}

// scaleCosts lifts a small objective, so that the absolute dual tolerances do
// not swallow it.
func (s *Solver) scaleCosts() {
	var costs span
	for _, c := range s.trueCost[:s.n] {
		costs.add(c / s.costScale)
	}
	scale := 1.0
	if costs.largest > 0 && costs.largest < 1 {
		scale = powerOfTwo(1/costs.largest, 4*maxExponent)
	}
	for j := range s.n {
		s.trueCost[j] *= scale / s.costScale
	}
	copy(s.cost, s.trueCost)
	s.costScale, s.costsScaled, s.priced = scale, true, false
}

// span is the range of some non-zero magnitudes.
type span struct{ smallest, largest float64 }

func (s *span) add(x float64) {
	x = math.Abs(x)
	if x > s.largest {
		s.largest = x
	}
	if x > 0 && (x < s.smallest || s.smallest == 0) {
		s.smallest = x
	}
}

func (s span) mean() float64 {
	if s.largest == 0 {
		return 1
	}
	return math.Sqrt(s.smallest) * math.Sqrt(s.largest)
}

func rowSpan(row modelfmt.Row, scales []float64) span {
	var s span
	for _, t := range row.Terms {
		s.add(t.Coef * scales[t.Var])
	}
	return s
}

func powerOfTwo(x float64, limit int) float64 {
	_, exponent := math.Frexp(x / math.Sqrt2)
	return math.Ldexp(1, min(max(exponent, -limit), limit))
}

func ones(n int) []float64 {
	x := make([]float64, n)
	for j := range x {
		x[j] = 1
	}
	return x
}
