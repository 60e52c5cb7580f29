package search

import (
	"context"
	"math"

	"github.com/rps/rps/plugins/native/internal/domain"
	"github.com/rps/rps/plugins/native/internal/simplex"
)

// maxDiveReversals is how many dead ends one dive turns back from.
const maxDiveReversals = 10

// diveRule says which way to round column j, whose value has the given fraction,
// and how reluctantly. The least reluctant column goes first.
type diveRule func(j int, fraction float64) (up bool, moveCost float64)

// dive rounds one column after another and solves again, until the point is
// whole or the budget of pivots is spent. It restores the domain and the basis,
// but the relaxation must be solved again.
func (w *worker) dive(ctx context.Context, budget int) {
	d, rule := w.domain, w.nextDiveRule()
	depth, basis, start, before := d.Depth(), w.lp.Basis(), w.lp.Iterations(), w.cutoff()
	relax := func(b domain.Bound) simplex.Status {
		d.Push()
		d.Tighten(b)
		budget--
		return w.relax(ctx, max(1, start+budget-w.lp.Iterations()))
	}
	for reversals := 0; len(w.fractional) > 0 && w.lp.Iterations() < start+budget && ctx.Err() == nil; {
		b := w.pickRounding(rule)
		status := relax(b)
		if (status == simplex.Infeasible || status == simplex.CutOff) && reversals < maxDiveReversals {
			reversals++
			d.Backtrack(d.Depth() - 1)
			status = relax(b.Not())
		}
		if status != simplex.Optimal {
			break
		}
		w.roundByLocks()
	}
	d.Backtrack(depth)
	w.lp.SetBasis(basis)
	w.diving += w.lp.Iterations() - start
	// The next solve factorises again, which is worth a few pivots.
	const overhead = 5
	w.diving += overhead
	if w.cutoff() < before {
		w.schedule.diveWins++
	}
}

func (w *worker) pickRounding(rule diveRule) domain.Bound {
	var best domain.Bound
	least := math.Inf(1)
	for k, j := range w.fractional {
		floor := math.Floor(w.x[j])
		up, moveCost := rule(j, w.x[j]-floor)
		// A column that can always be rounded, or has a wide range, can wait.
		const wait = 1e3
		if w.locks[j].down == 0 || w.locks[j].up == 0 || w.domain.Upper(j)-w.domain.Lower(j) > 1 {
			moveCost += wait
		}
		if k == 0 || moveCost < least {
			if least, best = moveCost, domain.AtMost(j, floor); up {
				best = best.Not()
			}
		}
	}
	return best
}

// nextDiveRule takes the rules in turn.
func (w *worker) nextDiveRule() diveRule {
	w.schedule.dives++
	rules := [...]func() diveRule{w.towardsIncumbent, w.upwards, w.byLocks, w.byPseudocost}
	return rules[(w.schedule.dives+w.id+w.restarts)%len(rules)]()
}

func distanceTo(up bool, fraction float64) float64 {
	if up {
		return 1 - fraction
	}
	return fraction
}

// upwards raises the column that is nearest its ceiling. In assignment and
// covering models, each such step settles many others.
func (*worker) upwards() diveRule {
	return func(_ int, fraction float64) (bool, float64) { return true, 1 - fraction }
}

// byLocks rounds the way that endangers the fewest rows.
func (w *worker) byLocks() diveRule {
	return func(j int, fraction float64) (bool, float64) {
		l := w.locks[j]
		up := l.up < l.down || l.up == l.down && fraction > 0.5
		return up, float64(min(l.up, l.down)) + distanceTo(up, fraction)
	}
}

// byPseudocost rounds the column whose other branch looks costliest by comparison.
func (w *worker) byPseudocost() diveRule {
	return func(j int, fraction float64) (bool, float64) {
		h := &w.history
		h.mu.Lock()
		defer h.mu.Unlock()
		typical := h.total.gain.or(1)
		down := fraction * (h.sides[domain.AtMost(j, 0).Side].gain.or(typical) + integrality)
		up := (1 - fraction) * (h.sides[domain.AtLeast(j, 0).Side].gain.or(typical) + integrality)
		return up < down, min(up, down) / max(up, down)
	}
}

// towardsIncumbent rounds to the incumbent's side, or else to the nearer.
func (w *worker) towardsIncumbent() diveRule {
	guide := w.guide()
	return func(j int, fraction float64) (bool, float64) {
		up := fraction > 0.5
		if guide != nil {
			up = guide[j] > w.x[j]
		}
		return up, distanceTo(up, fraction)
	}
}
