package search

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/native/internal/domain"
	"github.com/rps/rps/plugins/native/internal/simplex"
)

const (
	// reliable is how many samples make a pseudocost trusted.
	reliable = 2
	// lookahead is how many probed columns in a row may fail to take the lead.
	lookahead = 4
	// Strong branching may spend probeAllowance pivots, and probeShare of the rest.
	probeAllowance, probeShare = 1000, 0.5
	// One probe makes twice a node's usual pivots, within these limits.
	minProbePivots, maxProbePivots = 10, 50
	// Conflicts can double a score, and inferences break ties.
	conflictWeight, inferenceWeight = 1, 1e-2
)

// branching is the two children of a split. The second is solved first.
type branching [2]child

type child struct {
	bound domain.Bound
	// distance is how far the bound moves its column, gain the expected rise of
	// the relaxation, and proven a bound on it.
	distance, gain, proven float64
}

type candidate struct {
	branching
	// bonus is the share that conflicts and inferences add to the score.
	score, bonus float64
	trusted      bool
}

// chooseBranching is reliability branching: it ranks the fractional columns by
// their pseudocosts, and probes the leaders whose history is too short. If a
// probe rules out a child, it returns the other's bound instead.
func (w *worker) chooseBranching(ctx context.Context) (branching, *domain.Bound) {
	typical := w.rankCandidates()
	best := slices.MaxFunc(w.candidates, func(a, b candidate) int { return cmp.Compare(a.score, b.score) })
	ordinary := w.lp.Iterations() - w.probing - w.diving
	allowance := probeAllowance + int(probeShare*float64(ordinary))
	if w.probing > allowance || len(w.candidates) == 1 {
		return w.order(best.branching), nil
	}
	slices.SortFunc(w.candidates, func(a, b candidate) int { return cmp.Compare(b.score, a.score) })
	limits := simplex.Limits{Cutoff: w.cutoff(), Iterations: min(max(2*ordinary/w.nodes, minProbePivots), maxProbePivots)}
	best.score = -1
	w.sync()
	for k, idle := 0, 0; k < len(w.candidates) && idle < lookahead; k++ {
		c := &w.candidates[k]
		if !c.trusted && w.probing <= allowance && ctx.Err() == nil {
			for way := range c.branching {
				if !w.probe(ctx, &c.branching[way], limits) {
					return branching{}, &c.branching[1-way].bound
				}
			}
			c.rate(typical)
		}
		if idle++; c.score > best.score {
			best, idle = *c, 0
		}
	}
	return w.order(best.branching), nil
}

// rankCandidates scores the fractional columns, and returns the mean pseudocost.
func (w *worker) rankCandidates() float64 {
	h := &w.history
	h.mu.Lock()
	defer h.mu.Unlock()
	typical := h.total.gain.or(0)
	inferences, conflicts := h.total.inferences.or(0), h.total.conflicts/float64(len(w.integers))
	w.candidates = w.candidates[:0]
	for _, j := range w.fractional {
		c := candidate{branching: w.branchingAt(j, w.x[j]), trusted: true}
		inferred, conflicting := 1.0, 0.0
		for way := range c.branching {
			side := &c.branching[way]
			past := &h.sides[side.bound.Side]
			side.distance = math.Abs(math.Abs(side.bound.Value) - math.Abs(w.x[j]))
			side.gain = side.distance * past.gain.or(typical)
			c.trusted = c.trusted && past.gain.count >= reliable
			inferred *= 1 + past.inferences.or(inferences)
			conflicting += past.conflicts
		}
		const jitter = 1e-5
		c.bonus = conflictWeight*normalise(conflicting, conflicts) +
			inferenceWeight*normalise(inferred, (1+inferences)*(1+inferences)) + jitter*w.random.Float64()
		c.rate(typical)
		w.candidates = append(w.candidates, c)
	}
	return typical
}

// rate scores a candidate by the product of its gains, which favours balance.
func (c *candidate) rate(typical float64) {
	floor := absoluteGap * max(typical, 0.1)
	c.score = max(c.branching[0].gain, floor) * max(c.branching[1].gain, floor) * (1 + c.bonus)
}

// normalise maps a measure to [0, 1), and its typical size to a half.
func normalise(x, typical float64) float64 {
	if x == 0 {
		return 0
	}
	return x / (x + typical)
}

// probe measures a child by propagation and a few pivots, and reports whether
// it may hold a better point.
func (w *worker) probe(ctx context.Context, c *child, limits simplex.Limits) bool {
	d := w.domain
	d.Push()
	d.Tighten(c.bound)
	feasible := w.propagate()
	w.trial = w.trial[:0]
	for _, j := range d.Moved.Members {
		w.trial = append(w.trial, modelfmt.Bounds{Index: j, Lower: d.Lower(j), Upper: d.Upper(j)})
	}
	d.Backtrack(d.Depth() - 1)
	d.Moved.Clear()
	if !feasible {
		return false
	}
	before := w.lp.Iterations()
	result := w.lp.Probe(ctx, w.trial, limits)
	w.probing += w.lp.Iterations() - before
	w.history.noteInferences(c.bound.Side, len(w.trial))
	if math.IsInf(result.Bound, 1) {
		return false
	}
	c.gain, c.proven = max(0, result.Estimate-w.lp.Bound()), result.Bound
	w.history.noteGain(c.bound.Side, c.gain/c.distance)
	return true
}

// order puts last the child in which to plunge: the way that the column has
// drifted since the root, and otherwise up, which tends to settle more.
func (w *worker) order(b branching) branching {
	const drift = 0.3
	if j := b[0].bound.Side.Column(); j < len(w.rootPoint) && w.x[j] < w.rootPoint[j]-drift {
		b[0], b[1] = b[1], b[0]
	}
	return b
}
