package presolve

import (
	"context"
	"math"
	"slices"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/native/internal/clique"
	"github.com/rps/rps/plugins/native/internal/domain"
)

// Probing and clique merging each stop after this much work without a find,
// and after ten times as much in all.
const baseWork, workPerNonzero, maxWork = 100_000, 20, 3_000_000

func (r *reducer) workBudget() int { return min(baseWork+workPerNonzero*r.Nonzeros(), maxWork) }

// prober tries both values of binary columns.
type prober struct {
	*reducer
	domain *domain.Domain
	// ifZero is each side's bound under the value 0, or -Inf if that left it alone.
	ifZero      []float64
	zeros, ones []domain.Bound
	// tied marks the columns that an equation of this pass already defines.
	tied  []bool
	finds int
}

// probe sets each binary column to 0 and to 1 and propagates. What fails is
// ruled out, and what follows both ways holds. It reports whether it found much.
func (r *reducer) probe(ctx context.Context) bool {
	p := prober{reducer: r, domain: domain.New(&r.Model), ifZero: make([]float64, 2*len(r.Columns)), tied: make([]bool, len(r.Columns))}
	for side := range p.ifZero {
		p.ifZero[side] = math.Inf(-1)
	}
	d, workBudget := p.domain, r.workBudget()
	feasible, lastFind := d.Propagate(), 0
	for j := range r.Columns {
		if !feasible || ctx.Err() != nil || d.Work() > min(lastFind+workBudget, 10*workBudget) {
			break
		}
		if finds := p.finds; !r.removed[j] && !p.tied[j] && clique.Binary(&r.Columns[j]) && !d.Fixed(j) {
			if feasible = p.probeColumn(j); p.finds > finds {
				lastFind = d.Work()
			}
		}
	}
	if !feasible {
		r.infeasible = true
		return false
	}
	r.changes = p.finds
	for j := range r.Columns {
		if !r.removed[j] && r.Columns[j].Integer {
			r.restrict(j, d.Lower(j), d.Upper(j))
		}
	}
	return r.changes > 0
}

func (p *prober) probeColumn(j int) bool {
	d := p.domain
	for _, trial := range [...]struct {
		bound   domain.Bound
		changes *[]domain.Bound
	}{{domain.AtLeast(j, 1), &p.ones}, {domain.AtMost(j, 0), &p.zeros}} {
		feasible := d.Try(trial.bound)
		*trial.changes = d.Changes((*trial.changes)[:0])
		d.Backtrack(0)
		if !feasible {
			p.finds++
			d.Tighten(trial.bound.Not())
			return d.Propagate()
		}
	}
	for _, b := range p.zeros {
		p.ifZero[b.Side] = b.Value
	}
	for _, b := range p.ones {
		k := b.Side.Column()
		if k == j || !p.Columns[k].Integer {
			continue
		}
		if both := (domain.Bound{Side: b.Side, Value: min(b.Value, p.ifZero[b.Side])}); !d.Holds(both) {
			p.finds++
			d.Tighten(both)
		} else if clique.Binary(&p.Columns[k]) && !p.tied[k] && p.ifZero[b.Side.Opposite()] == b.Not().Value {
			p.addEquivalence(j, k, b.Side.Negated())
		}
	}
	for _, b := range p.zeros {
		p.ifZero[b.Side] = math.Inf(-1)
	}
	return d.Propagate()
}

// addEquivalence adds the equation x[k] = x[j], or x[k] = 1 - x[j], for a later substitution.
func (p *prober) addEquivalence(j, k int, opposite bool) {
	row := modelfmt.Row{Terms: []modelfmt.Term{modelfmt.Var(k).Times(1), modelfmt.Var(j).Times(-1)}}
	if opposite {
		row.Lower, row.Upper, row.Terms[1].Coef = 1, 1, 1
	}
	p.Rows = append(p.Rows, row)
	p.tied[j], p.tied[k] = true, true
	p.finds++
}

// mergeCliques grows each row that is a clique as far as it will go, and
// deletes the rows that the larger clique then covers.
func (r *reducer) mergeCliques(ctx context.Context) {
	table, workBudget := clique.New(&r.Model), r.workBudget()
	shared := make([]int, len(table.Cliques))
	lastFind := 0
	for k, c := range table.Cliques {
		if ctx.Err() != nil || table.Work > min(lastFind+workBudget, 10*workBudget) {
			return
		}
		if c.Row < 0 || deleted(&r.Rows[c.Row]) {
			continue
		}
		literals := table.Extend(slices.Clip(c.Literals))
		covered := 0
		for _, l := range literals {
			for _, other := range table.Containing(l) {
				o := &table.Cliques[other]
				if shared[other]++; other != k && shared[other] == len(o.Literals) && o.Row >= 0 && !deleted(&r.Rows[o.Row]) {
					covered += len(o.Literals)
					r.deleteRow(o.Row)
				}
			}
		}
		for _, l := range literals {
			for _, other := range table.Containing(l) {
				shared[other] = 0
			}
		}
		if covered > 0 {
			// The row now says more than the table knows, so nothing may cover it.
			r.Rows[c.Row], table.Cliques[k].Row = clique.Inequality(literals), -1
			lastFind = table.Work
		}
	}
}
