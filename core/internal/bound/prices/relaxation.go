package prices

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/subgradient"
)

// Relaxation prices the clique rows T ≥ idle + load(K) for Algorithm 1:
//
//	Z(λ) = min T + Σ λ_K·(idle + load(K) − T)
//
// over all trees, and T between the proven bound and the best length known.
// It adds cliques as the average of its trees overloads them.
type Relaxation struct {
	g         *instance.Graph
	separator *cuts.Separator
	gap       func() (lower, upper int)
	router    *Router

	cuts  []*cuts.Cut
	known map[uint64]bool
	// price, load and average are indexed by arc.
	price, load, average []float64
	used                 []instance.Arc
	subgradient          []float64
	evaluations          int

	// Bound is the best bound so far, and Priced the cuts that it rests on, dearest first.
	Bound  float64
	Priced []*cuts.Cut
	// Need is the slots that the last tree's worst known cut needs.
	Need float64
}

// NewRelaxation returns the relaxation, with some first cuts. gap returns the
// proven bound and the best length known.
func NewRelaxation(g *instance.Graph, separator *cuts.Separator, gap func() (lower, upper int), first []*cuts.Cut) *Relaxation {
	r := &Relaxation{g: g, separator: separator, gap: gap, router: NewRouter(g), known: map[uint64]bool{},
		price: make([]float64, g.Arcs()), load: make([]float64, g.Arcs()), average: make([]float64, g.Arcs())}
	r.add(first)
	return r
}

const (
	// patience is the number of iterations without gain after which μ is halved.
	patience = 30
	// memory is the share of the average flow that survives an iteration.
	memory = 0.9
	// Every few iterations, a few cliques are added. Flows below a faint share of
	// the bound are left out of that search.
	separateEvery, cliquesPerSearch = 5, 5
	faint                           = 0.003
)

// Options returns settings for the loop. It starts with the whole price on the
// first cut, which alone is often the bottleneck.
func (r *Relaxation) Options() subgradient.Options {
	return subgradient.Options{Start: []float64{1}[:min(1, len(r.cuts))], Patience: patience}
}

// Reason says why Bound holds.
func (r *Relaxation) Reason() string {
	if len(r.Priced) == 1 && r.Priced[0].IsClique() {
		idle := r.Priced[0].Idle
		reason := fmt.Sprintf("Whatever the routing, links that all interfere with each other must carry %d packets, one a slot", Slots(r.Bound)-idle)
		if idle > 0 {
			reason += fmt.Sprintf(", and getting packets to and from them takes %d more", idle)
		}
		return reason + "."
	}
	return fmt.Sprintf("Whatever the routing, links that interfere with each other need %d slots; prices on %d groups of such links show it.",
		Slots(r.Bound), len(r.Priced))
}

// Evaluate finds the cheapest-path tree under lambda.
func (r *Relaxation) Evaluate(_ context.Context, lambda []float64) (subgradient.Evaluation, error) {
	clear(r.price)
	sum, idle := 0.0, 0.0
	for k, l := range lambda {
		if c := r.cuts[k]; l > 0 {
			sum, idle = sum+l, idle+l*float64(c.Idle)
			for i, a := range c.Arcs {
				r.price[a] += l * c.Weights[i]
			}
		}
	}
	cost := r.router.Route(r.price) + idle
	if sum > 0 && cost/sum > r.Bound {
		r.Bound, r.Priced = cost/sum, Dearest(r.cuts, lambda)
	}
	lower, upper := r.gap()
	r.follow(max(float64(lower), r.Bound))

	slots := float64(lower)
	if sum > 1 {
		slots = float64(upper)
	}
	value := slots*(1-sum) + cost
	r.subgradient, r.Need = r.subgradient[:0], 0
	for k, c := range r.cuts {
		need := c.Slots(r.load)
		r.Need = max(r.Need, need)
		if need < slots && (k >= len(lambda) || lambda[k] == 0) {
			// This price stays at 0, and should not shorten the others' step.
			need = slots
		}
		r.subgradient = append(r.subgradient, need-slots)
	}
	return subgradient.Evaluation{Value: value, Subgradient: r.subgradient, Upper: float64(upper)}, nil
}

// follow takes the new tree into the average flow, and adds the cliques that
// the average loads beyond threshold.
func (r *Relaxation) follow(threshold float64) {
	r.router.loads(r.load)
	keep := min(memory, float64(r.evaluations)/float64(r.evaluations+1))
	r.used = r.used[:0]
	for a, load := range r.load {
		if r.average[a] = keep*r.average[a] + (1-keep)*load; r.average[a] > threshold*faint {
			r.used = append(r.used, instance.Arc(a))
		}
	}
	if r.evaluations%separateEvery == 0 {
		found, _ := r.separator.Cliques(r.used, r.average, threshold, cliquesPerSearch)
		r.add(found)
	}
	r.evaluations++
}

func (r *Relaxation) add(found []*cuts.Cut) {
	for _, c := range found {
		if !r.known[c.ID] {
			r.known[c.ID], r.cuts = true, append(r.cuts, c)
		}
	}
}

// Tree returns the last iterate.
func (r *Relaxation) Tree() mesh.Tree { return r.router.Tree() }

// Dearest returns the cuts that have a price, dearest first.
func Dearest(all []*cuts.Cut, price []float64) []*cuts.Cut {
	var order []int
	for k, p := range price {
		if p > 0 {
			order = append(order, k)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(price[b], price[a]) })
	dearest := make([]*cuts.Cut, len(order))
	for i, k := range order {
		dearest[i] = all[k]
	}
	return dearest
}
