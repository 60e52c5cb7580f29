package presolve

import (
	"math"

	"github.com/rps/rps/modelfmt"
)

// extreme is the least or the greatest value of a row, with its infinite terms
// counted apart so that any one term can be taken out again.
type extreme struct {
	sum, size float64
	infinite  int
}

func (e *extreme) add(v float64) {
	if math.IsInf(v, 0) {
		e.infinite++
	} else {
		e.sum += v
		e.size += math.Abs(v)
	}
}

// without returns the sum less one of its terms, or the given infinity.
func (e extreme) without(v, infinity float64) float64 {
	// Beyond this size the round-off of the subtraction passes the tolerances.
	const maxSize = 1e9
	switch {
	case e.size > maxSize:
		return infinity
	case e.infinite == 0:
		return e.sum - v
	case e.infinite == 1 && math.IsInf(v, 0):
		return e.sum
	}
	return infinity
}

// activity is the range of a row's value over the columns' bounds.
type activity struct{ least, most extreme }

func (a *activity) min() float64 {
	if a.least.infinite > 0 {
		return math.Inf(-1)
	}
	return a.least.sum
}

func (a *activity) max() float64 {
	if a.most.infinite > 0 {
		return math.Inf(1)
	}
	return a.most.sum
}

// excludes reports whether the row is out of reach.
func (a *activity) excludes(row *modelfmt.Row) bool {
	return a.min() > row.Upper+feasibility+epsilon*a.least.size || a.max() < row.Lower-feasibility-epsilon*a.most.size
}

func termRange(coef float64, c *modelfmt.Column) (least, most float64) {
	if coef > 0 {
		return coef * c.Lower, coef * c.Upper
	}
	return coef * c.Upper, coef * c.Lower
}

func (r *reducer) activity(row *modelfmt.Row) activity {
	var a activity
	for _, t := range row.Terms {
		least, most := termRange(t.Coef, &r.Columns[t.Var])
		a.least.add(least)
		a.most.add(most)
	}
	return a
}

// implied returns the bounds that a row and the other columns put on column c,
// whose own bounds must be those from which a was computed.
func (a *activity) implied(row *modelfmt.Row, coef float64, c *modelfmt.Column) (lower, upper float64) {
	least, most := termRange(coef, c)
	lower = (row.Lower - a.most.without(most, math.Inf(1))) / coef
	upper = (row.Upper - a.least.without(least, math.Inf(-1))) / coef
	if coef < 0 {
		return upper, lower
	}
	return lower, upper
}

func largestCoef(terms []modelfmt.Term) float64 {
	largest := 0.0
	for _, t := range terms {
		if a := math.Abs(t.Coef); a > largest {
			largest = a
		}
	}
	return largest
}
