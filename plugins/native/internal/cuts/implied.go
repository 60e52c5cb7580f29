package cuts

import (
	"context"
	"math"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/native/internal/clique"
	"github.com/rps/rps/plugins/native/internal/domain"
)

// maxVariableBounds is how many bounds probing may record on a side of a column.
const maxVariableBounds = 32

// variableBound bounds a column by constant + slope·x[binary].
type variableBound struct {
	binary          int
	constant, slope float64
}

func (b *variableBound) at(x []float64) float64 { return b.constant + b.slope*x[b.binary] }

// readVariableBounds records a row of one continuous and one binary column, and
// reports whether it is one.
func (s *Separator) readVariableBounds(row modelfmt.Row) bool {
	if len(row.Terms) != 2 {
		return false
	}
	t, binary := row.Terms[0], row.Terms[1]
	if s.model.Columns[t.Var].Integer {
		t, binary = binary, t
	}
	if s.model.Columns[t.Var].Integer || !clique.Binary(&s.model.Columns[binary.Var]) {
		return false
	}
	for k, side := range [...]float64{row.Lower, row.Upper} {
		list := &s.below[t.Var]
		if (k == 1) == (t.Coef > 0) {
			list = &s.above[t.Var]
		}
		if !math.IsInf(side, 0) {
			*list = append(*list, variableBound{int(binary.Var), side / t.Coef, -binary.Coef / t.Coef})
		}
	}
	return true
}

// probeFractional learns what follows from each value of the binary columns that
// are fractional for the first time. A value that fails is ruled out.
func (s *Separator) probeFractional(ctx context.Context) {
	const maxWork = 1_000_000
	d := s.domain
	var changes []domain.Bound
	for j, start := 0, d.Work(); j < len(s.x) && d.Work() < start+maxWork && ctx.Err() == nil; j++ {
		if s.probed[j] || !clique.Binary(&s.model.Columns[j]) || fractionality(s.x[j]) < minFraction {
			continue
		}
		s.probed[j] = true
		for _, b := range [...]domain.Bound{domain.AtLeast(j, 1), domain.AtMost(j, 0)} {
			if !d.Propagate() {
				return
			}
			feasible := d.Try(b)
			changes = d.Changes(changes[:0])
			d.Backtrack(0)
			if !feasible {
				d.Tighten(b.Not())
				break
			}
			s.record(clique.Is(j, !b.Side.Negated()), changes)
		}
	}
}

func (s *Separator) record(cause clique.Literal, changes []domain.Bound) {
	known := s.table.Neighbours(cause)
	for _, b := range changes {
		k := b.Side.Column()
		c := &s.model.Columns[k]
		if k == cause.Column() {
			continue
		}
		if clique.Binary(c) {
			if excluded := clique.Is(k, b.Side.Negated()); !known.Has(int(excluded)) {
				s.table.Exclude(cause, excluded)
			}
			continue
		}
		list, usual, implied := &s.below[k], c.Lower, b.Value
		if b.Side.Negated() {
			list, usual, implied = &s.above[k], c.Upper, -b.Value
		}
		if math.IsInf(usual, 0) || len(*list) >= maxVariableBounds {
			continue
		}
		bound := variableBound{cause.Column(), usual, implied - usual}
		if !cause.One() {
			bound.constant, bound.slope = implied, usual-implied
		}
		*list = append(*list, bound)
	}
}

// pickVariableBounds finds the variable bounds of column j that are tightest at
// the point, if they are as tight as its plain bounds.
func (s *Separator) pickVariableBounds(j int) {
	v := &s.variables[j]
	var up, down float64
	v.above, up = s.tightest(s.above[j], v.value, 1, v.upper-v.value)
	v.below, down = s.tightest(s.below[j], v.value, -1, v.value-v.lower)
	v.distance = min(up, down)
}

func (s *Separator) tightest(bounds []variableBound, value, sign, plain float64) (best *variableBound, distance float64) {
	distance = plain
	for k := range bounds {
		b := &bounds[k]
		d := max(0, sign*(b.at(s.x)-value))
		if clique.Binary(&s.model.Columns[b.binary]) && (d < distance-interior || best == nil && d <= distance+interior) {
			best, distance = b, d
		}
	}
	return best, distance
}

// impliedBoundCuts offers the variable bounds that the point breaks.
func (s *Separator) impliedBoundCuts(context.Context) {
	for j, x := range s.x {
		for k, bounds := range [...][]variableBound{s.below[j], s.above[j]} {
			sign := float64(2*k - 1)
			for _, b := range bounds {
				if sign*(x-b.at(s.x)) > interior {
					s.result.Clear()
					s.result.Add(j, sign)
					s.result.Add(b.binary, -sign*b.slope)
					s.offer(sign * b.constant)
				}
			}
		}
	}
}
