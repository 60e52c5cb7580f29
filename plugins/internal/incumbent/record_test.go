package incumbent

import (
	"math"
	"testing"

	"github.com/rps/rps/modelfmt"
)

func TestRecordKeepsTheBestInEitherSense(t *testing.T) {
	for _, sign := range []float64{1, -1} {
		r := Record{Model: &modelfmt.Model{Maximize: sign < 0, Columns: []modelfmt.Column{{Cost: sign, Lower: 2, Upper: 9}}}}
		x := []float64{0}
		for _, offer := range []struct {
			x              float64
			kept, feasible bool
		}{{5, true, true}, {1, false, false}, {3, true, true}, {3, false, true}, {4, false, true}} {
			x[0] = offer.x
			if kept, err := r.OfferPoint(x); kept != offer.kept || (err == nil) != offer.feasible {
				t.Errorf("sign %v: offering %+v gave %v, %v", sign, offer, kept, err)
			}
		}
		for _, bound := range []float64{0, 2, 1, math.NaN(), math.Inf(1)} {
			r.OfferBound(sign * bound)
		}
		if r.Values[0] != 3 || r.Objective != 3*sign || r.Bound != 2*sign {
			t.Errorf("sign %v: the record is %+v", sign, r)
		}
		if r.Refutes(sign*2) || r.Refutes(sign*(3+1e-7)) || !r.Refutes(sign*3.001) {
			t.Errorf("sign %v: a point of value 3 must refute just the bounds clearly past it", sign)
		}
	}
}
