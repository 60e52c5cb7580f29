package oracle

import (
	"math"
	"math/bits"
	"slices"

	"github.com/rps/rps/modelfmt"
)

const (
	// mostSources is how many inequalities a model may have: a bit for each.
	mostSources = 64
	// cancellation is the share of a term below which a sum counts as zero.
	cancellation = 1e-11
)

// inequality is coefs·(x, z) ≤ rhs, where z is the objective as a minimisation.
type inequality struct {
	coefs []float64
	rhs   float64
	// sources marks the model's own inequalities of which this one is a mean.
	sources uint64
}

func (q inequality) objectiveCoef() float64 { return q.coefs[len(q.coefs)-1] }

// slack is what x leaves of the right-hand side.
func (q inequality) slack(x []float64) float64 {
	left := q.rhs
	for j, v := range x {
		left -= q.coefs[j] * v
	}
	return left
}

// projection is what a model asks of its integer columns alone.
type projection struct {
	width    int
	integers []int
	// limits[k] has the inequalities whose last column is integers[k].
	limits [][]inequality
	// constant has those with no column, and floors those that bound z from below.
	constant, floors []inequality
}

func project(m *modelfmt.Model) (*projection, bool) {
	system := inequalities(m)
	if len(system) > mostSources {
		return nil, false
	}
	p := &projection{width: len(m.Columns)}
	for j, c := range m.Columns {
		if c.Integer {
			p.integers = append(p.integers, j)
		} else {
			system = eliminate(system, j, j+1-len(p.integers))
		}
	}
	p.limits = make([][]inequality, len(p.integers))
	for _, q := range system {
		last := len(p.integers) - 1
		for last >= 0 && q.coefs[p.integers[last]] == 0 {
			last--
		}
		switch {
		case q.objectiveCoef() != 0:
			p.floors = append(p.floors, q)
		case last < 0:
			p.constant = append(p.constant, q)
		default:
			p.limits[last] = append(p.limits[last], q)
		}
	}
	return p, true
}

// inequalities lists each finite side of m's bounds and rows, and cost·x ≤ z.
func inequalities(m *modelfmt.Model) []inequality {
	var system []inequality
	add := func(terms []modelfmt.Term, sign, bound float64) {
		if math.IsInf(bound, 0) {
			return
		}
		q := inequality{coefs: make([]float64, len(m.Columns)+1), rhs: sign * bound, sources: 1 << len(system)}
		for _, t := range terms {
			q.coefs[t.Var] = sign * t.Coef
		}
		system = append(system, q)
	}
	sense := 1.0
	if m.Maximize {
		sense = -1
	}
	objective := []modelfmt.Term{modelfmt.Var(len(m.Columns)).Times(-1)}
	rows := slices.Clone(m.Rows)
	for j, c := range m.Columns {
		objective = append(objective, modelfmt.Var(j).Times(sense*c.Cost))
		rows = append(rows, modelfmt.Row{Lower: c.Lower, Upper: c.Upper, Terms: []modelfmt.Term{modelfmt.Var(j).Times(1)}})
	}
	add(objective, 1, 0)
	for _, r := range rows {
		add(r.Terms, -1, r.Lower)
		add(r.Terms, 1, r.Upper)
	}
	return system
}

// eliminate removes column j, the n-th to go. By Chernikov's rule, an inequality
// that has more than n+1 sources by then is redundant.
func eliminate(system []inequality, j, n int) []inequality {
	var kept []inequality
	for _, a := range system {
		if a.coefs[j] == 0 {
			kept = append(kept, a)
		}
		for _, b := range system {
			if a.coefs[j] > 0 && b.coefs[j] < 0 && bits.OnesCount64(a.sources|b.sources) <= n+1 {
				kept = append(kept, cancel(a, b, j))
			}
		}
	}
	return kept
}

// cancel returns the weighted mean of a and b that lacks column j. A mean keeps
// violations on the scale of the model's own rows.
func cancel(a, b inequality, j int) inequality {
	total := a.coefs[j] - b.coefs[j]
	mean := func(u, v float64) float64 {
		u, v = -u*b.coefs[j]/total, v*a.coefs[j]/total
		if math.Abs(u+v) <= cancellation*math.Abs(u) {
			return 0
		}
		return u + v
	}
	q := inequality{coefs: make([]float64, len(a.coefs)), rhs: mean(a.rhs, b.rhs), sources: a.sources | b.sources}
	for k := range q.coefs {
		q.coefs[k] = mean(a.coefs[k], b.coefs[k])
	}
	return q
}
