package prices

import (
	"context"

	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/subgradient"
)

// Relaxation prices the clique rows T ≥ slots(K) for Algorithm 1:
//
//	Z(λ) = min T + Σ λ_K·(slots(K) − T)
//
// over all trees, and T between the proven bound and the best length known.
// It adds cliques as the average of its trees overloads them.
type Relaxation struct {
	*Router
	separator *cuts.Separator
	gap       func() (lower, upper int)

	cuts  []*cuts.Cut
	known map[uint64]bool
	// price, load and average are indexed by arc. The last two count cells.
	price, load, average []float64
	averagePackets       []float64
	used                 []instance.Arc
	subgradient          []float64
	evaluations          int

	// Bound is about the best bound so far, and Priced the cuts that it rests on, for Prove.
	Bound  float64
	Priced []cuts.Priced
	// Need is the slots that the last tree's worst known cut needs.
	Need float64
}

// NewRelaxation returns the relaxation. gap returns the proven bound and the best length known.
func NewRelaxation(separator *cuts.Separator, gap func() (lower, upper int)) *Relaxation {
	arcs := separator.Arcs()
	return &Relaxation{Router: NewRouter(separator.Instance), separator: separator, gap: gap, known: map[uint64]bool{},
		price: make([]float64, arcs), load: make([]float64, arcs), average: make([]float64, arcs),
		averagePackets: make([]float64, arcs)}
}

const (
	// Patience is the number of iterations without gain after which μ should be halved.
	Patience = 30
	// memory is the share of the average flow that survives an iteration.
	memory = 0.9
	// Every few iterations, a few cliques are added. Flows below a faint share of
	// the bound are left out of that search.
	separateEvery, cliquesPerSearch = 5, 5
	faint                           = 0.003
)

// Evaluate finds the cheapest-path tree under lambda.
func (r *Relaxation) Evaluate(_ context.Context, lambda []float64) (subgradient.Evaluation, error) {
	priced, sum := make([]cuts.Priced, len(lambda)), 0.0
	for k, l := range lambda {
		priced[k], sum = cuts.Priced{Cut: r.cuts[k], Price: l}, sum+l
	}
	priced = cuts.ByPrice(priced)
	idle := r.pricePackets(r.price, priced)
	cost := r.Route(r.price) + idle
	if sum > 0 && cost/sum > r.Bound {
		r.Bound, r.Priced = cost/sum, priced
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

// AverageTree returns a tree that follows the average of the recent trees' flows.
func (r *Relaxation) AverageTree() mesh.Tree {
	flow := NewRouting(r.Instance, r.used, r.averagePackets, nil, cuts.Whole(r.Bound), r.Priced)
	return flow.Tree()
}

// pricePackets sets what a packet costs on each arc, and returns the cost of the idle slots.
func (r *Router) pricePackets(price []float64, priced []cuts.Priced) (idle float64) {
	clear(price)
	for _, c := range priced {
		idle += c.Price * float64(c.Idle)
		perWeight := c.Price / float64(c.PerSlot())
		for i, a := range c.Arcs {
			price[a] += perWeight * float64(c.Weights[i])
		}
	}
	if !r.UnitRates() {
		for a := range price {
			price[a] *= r.RelayRate(instance.Arc(a)).Cost()
		}
	}
	return idle
}

// follow takes the new tree into the average flow, and adds the cliques that
// the average loads beyond threshold.
func (r *Relaxation) follow(threshold float64) {
	r.treeLoads(r.load)
	keep := min(memory, float64(r.evaluations)/float64(r.evaluations+1))
	r.used = r.used[:0]
	for a, packets := range r.load {
		cost := r.RelayRate(instance.Arc(a)).Cost()
		r.averagePackets[a] = keep*r.averagePackets[a] + (1-keep)*packets
		r.load[a] = packets * cost
		r.average[a] = r.averagePackets[a] * cost
		if r.average[a] > threshold*faint || cost == 0 && r.averagePackets[a] > threshold*faint {
			r.used = append(r.used, instance.Arc(a))
		}
	}
	if r.evaluations%separateEvery == 0 {
		found, _ := r.separator.Cliques(r.used, r.average, threshold, cliquesPerSearch)
		for _, c := range found {
			if !r.known[c.ID] {
				r.known[c.ID], r.cuts = true, append(r.cuts, c)
			}
		}
	}
	r.evaluations++
}
