package report

import (
	"fmt"
	"math"
	"strconv"

	"github.com/rps/rps/cli/internal/display"
	"github.com/rps/rps/core/meshio"
)

// servedLine says what share of the demand the plan serves, and the most that any could. It is ""
// unless the problem has capacities. Both figures are rounded so that they stay true.
func (r *report) servedLine() string {
	served, ok := meshio.Served(r.res)
	most, _ := meshio.MostServed(r.res)
	switch {
	case !ok:
		return ""
	case math.IsInf(served, 1):
		return "Serves any multiple of the demand, since none of it needs a radio."
	}
	line := fmt.Sprintf("Serves %s of each node's demand", percentage(served, math.Floor))
	if !math.IsInf(most, 1) {
		line += "; no plan can serve more than " + percentage(most, math.Ceil)
	}
	if wire, limits := meshio.LimitingWire(r.res); limits {
		line += fmt.Sprintf(". The wire from %s to %s is full, which the search does not allow for",
			display.Line(r.net.Node(wire.From).ID), display.Line(r.net.Node(wire.To).ID))
	}
	return line + "."
}

func (r *report) hasCapacities() bool { return meshio.SpecOf(r.problem).Traffic.Capacity != "" }

// demandsThrough gives the demand of each node and those below it, in each direction.
func (r *report) demandsThrough() (up, down []float64) {
	source := meshio.SourceOf(r.problem)
	up = subtreeSums(r, func(i int) float64 {
		own, _ := source.Demands(r.net.Node(i).ID)
		return own
	})
	down = subtreeSums(r, func(i int) float64 {
		_, own := source.Demands(r.net.Node(i).ID)
		return own
	})
	return up, down
}

// amount gives x, which is not negative, as a whole number, or to three significant digits if it is small.
func amount(x float64) string {
	if x < 100 || x > math.MaxInt32 {
		return decimal(x)
	}
	return number(int(math.Round(x)))
}

// percentage has four significant digits.
func percentage(share float64, round func(float64) float64) string {
	const noise = 1e3 // A bound's allowance for rounding errors is far below a thousandth of the last digit.
	decimals := min(max(1-int(math.Floor(math.Log10(share))), 0), 12)
	scale := math.Pow10(decimals)
	return strconv.FormatFloat(round(math.Round(share*100*scale*noise)/noise)/scale, 'f', -1, 64) + "%"
}
