package proof_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rps/rps/core/internal/exhaustive"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/proof"
)

// prover draws the parts of certificates for a small problem.
type prover struct {
	*reference
	*rand.Rand
	plan mesh.Plan
}

func smallProblem(t testing.TB, seed uint64, size int) *mesh.Problem {
	t.Helper()
	p, err := exhaustive.Problem(seed, size)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// eachProver visits seeded problems that have packets, each with a certificate that has its
// optimum as the bound, boundary slots and true cuts, but no steps.
func eachProver(t *testing.T, seeds uint64, size int, visit func(p *prover)) {
	t.Helper()
	for seed := range seeds {
		problem := smallProblem(t, seed, size)
		if problem.Network().Packets() == 0 {
			continue
		}
		if visit(newProver(problem, seed)); t.Failed() {
			t.Fatalf("on the problem of seed %d and size %d", seed, size)
		}
	}
}

func newProver(problem *mesh.Problem, seed uint64) *prover {
	plan := exhaustive.Solve(problem)
	p := &prover{newReference(problem, len(plan.Schedule)), rand.New(rand.NewPCG(seed, 2)), plan}
	p.cert.FirstSlots = p.IntN(min(4, p.cert.Bound))
	p.cert.LastSlots = p.IntN(min(4, p.cert.Bound-p.cert.FirstSlots))
	for range 4 {
		p.cert.Cuts = append(p.cert.Cuts, p.drawCut())
	}
	return p
}

func pick[T any](rng *rand.Rand, values []T) T { return values[rng.IntN(len(values))] }

func (p *prover) drawCut() proof.Cut {
	cut, weighted := proof.Cut{PerChannel: p.IntN(3) > 0}, p.IntN(2) == 0
	for _, k := range p.Perm(len(p.arcs))[:1+p.IntN(len(p.arcs))] {
		if cut.Arcs = append(cut.Arcs, p.arcs[k]); weighted {
			cut.Weights = append(cut.Weights, 1+p.Int64N(5))
		}
	}
	cut.Capacity = p.heaviest(cut, 0, nil)
	return cut
}

// drawPrices has that many rows, but fewer if there are no boundary slots.
func (p *prover) drawPrices(rows int) *proof.Prices {
	prices := &proof.Prices{}
	for range p.IntN(len(p.packets) + 4) {
		prices.Potentials = append(prices.Potentials, p.Int64N(30)-5)
	}
	for range rows {
		cut, a, multiplier := p.Int64N(int64(len(p.cert.Cuts))), pick(p.Rand, p.arcs), p.Int64N(40)
		from, to := int64(a[0]), int64(a[1])
		switch kind := p.IntN(8); {
		case kind < 2:
			prices.Whole = append(prices.Whole, [2]int64{cut, multiplier})
		case kind == 2:
			prices.Middle = append(prices.Middle, [2]int64{cut, multiplier})
		case kind == 3:
			prices.Cells = append(prices.Cells, [3]int64{from, to, multiplier})
		case kind == 4:
			prices.Packets = append(prices.Packets, [3]int64{from, to, multiplier})
		case len(p.boundary()) == 0:
		case kind == 5:
			prices.Slot = append(prices.Slot, [3]int64{cut, int64(pick(p.Rand, p.boundary())), multiplier})
		default:
			prices.Queue = append(prices.Queue, [3]int64{from, int64(pick(p.Rand, p.boundary())), multiplier})
		}
	}
	return prices
}

func (p *prover) drawSplit() *proof.Split {
	if len(p.boundary()) > 0 && p.IntN(2) == 0 {
		return &proof.Split{Arc: pick(p.Rand, p.arcs), Slot: pick(p.Rand, p.boundary())}
	}
	return &proof.Split{Arc: pick(p.Rand, p.arcs), AtMost: p.IntN(2) * p.IntN(int(p.total)+1)}
}

// drawSearch has all the case's forced arcs.
func (p *prover) drawSearch(l limits) proof.Step {
	search := &proof.Search{Arcs: p.forced(l), Cuts: p.Perm(len(p.cert.Cuts))[:p.IntN(len(p.cert.Cuts))]}
	for _, a := range search.Arcs {
		search.Loads = append(search.Loads, 1+p.IntN(int(l.lo[loadOf(a)])))
	}
	return proof.Step{Search: search}
}

// provenStep is a step and its case.
type provenStep struct {
	proof.Step
	limits
}

// prove refutes a case by trying every tree, after up to that many needless splits. It
// returns nil if it cannot.
func (p *prover) prove(l limits, needless int) []provenStep {
	both := func(s *proof.Split, needless int) []provenStep {
		steps := []provenStep{{proof.Step{Split: s}, l}}
		for _, side := range l.sides(s) {
			rest := p.prove(side, needless)
			if rest == nil {
				return nil
			}
			steps = append(steps, rest...)
		}
		return steps
	}
	if needless > 0 && p.IntN(2) == 0 {
		if steps := both(p.drawSplit(), needless-1); steps != nil {
			return steps
		}
	}
	// Packets are stuck at the nodes from which no allowed arcs lead to a gateway.
	stuck := slices.Repeat([]int64{1}, len(p.packets))
	forced := p.forced(l)
	sends := func(v int) bool { return slices.ContainsFunc(forced, func(a proof.Arc) bool { return a[0] == v }) }
	var open []proof.Arc
	for _, a := range slices.Repeat(p.arcs, len(p.packets)) {
		undecided := !sends(a[0]) && l.allow(loadOf(a), 1)
		if (undecided || l.lo[loadOf(a)] > 0) && (p.gateway(a[1]) || stuck[a[1]] == 0) {
			stuck[a[0]] = 0
		}
		if undecided && (p.packets[a[0]] > 0 || slices.ContainsFunc(forced, func(b proof.Arc) bool { return b[1] == a[0] })) {
			open = append(open, a)
		}
	}
	for _, leaf := range []proof.Step{{Prices: &proof.Prices{Potentials: stuck}}, p.drawSearch(l)} {
		if p.verdict(leaf, l) == "" {
			return []provenStep{{leaf, l}}
		}
	}
	if len(open) == 0 {
		return nil
	}
	return both(&proof.Split{Arc: pick(p.Rand, open)}, needless)
}

// proveOptimum fills in the certificate's steps.
func (p *prover) proveOptimum(t testing.TB) []provenStep {
	t.Helper()
	steps := p.prove(limits{}, 3)
	if steps == nil {
		t.Fatalf("the rules cannot prove the optimum of %d", p.cert.Bound)
	}
	for _, s := range steps {
		p.cert.Steps = append(p.cert.Steps, s.Step)
	}
	return steps
}
