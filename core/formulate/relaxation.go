package formulate

import (
	"context"
	"math"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/modelfmt"
)

// Relaxation is the paper's (18). As in the paper's proofs, (8) stays a
// constraint, so λ₁ drops out, and (9) is priced with the one multiplier λ₂:
//
//	Z(λ₂) = min Σ t·Yₜ + λ₂·s    where    s = Σ [Aₜ − A₀(1 − Yₜ)] = Σ Aₜ − A₀(U − 1)
//
// The model is built for λ₂ = 0, and only its costs depend on λ₂.
type Relaxation struct {
	*Program
	undelivered []modelfmt.Var
}

// RelaxPaper returns [Paper] without (9).
func RelaxPaper(ctx context.Context, net *mesh.Network, o Options) (*Relaxation, error) {
	w, err := newPaperWriter(ctx, "paper_relaxed", net, o)
	if err != nil {
		return nil, err
	}
	return w.relax(ctx, w.undelivered)
}

// RelaxTight returns (18) over the rows of [TightProblem], with the horizon U. Unlike
// those of [RelaxPaper], all its points deliver every packet. So the two give the
// same Z whenever some schedule with the least waiting ends by slot U.
func RelaxTight(ctx context.Context, net *mesh.Network, o Options) (*Relaxation, error) {
	base, err := newIdealWriter("tight_relaxed", net, o)
	if err != nil {
		return nil, err
	}
	// With the lower bound at the horizon, the length is fixed and there is no y.
	u := net.Transmissions()
	w := &tightWriter{writer: base, Search: Search{Horizon: u, LowerBound: u}}
	if err := w.write(ctx); err != nil {
		return nil, err
	}
	w.SetCost(w.length, 0)
	var waiting []modelfmt.Var
	for t := 1; t <= u; t++ {
		a, before := w.counter(name("A", t), net.Packets(), undelivered, 0, t), net.Packets()
		w.row = append(w.row[:0], a.Times(1))
		if t > 1 {
			w.row, before = append(w.row, waiting[t-2].Times(-1)), 0
		}
		for _, g := range net.Gateways() {
			w.row = w.appendSlot(w.row, 1, link.send, w.graph.In(g), t)
		}
		w.Equal(name("eq7", t), float64(before), w.row...)
		waiting = append(waiting, a)
	}
	return w.relax(ctx, waiting)
}

func (w *writer) relax(ctx context.Context, undelivered []modelfmt.Var) (*Relaxation, error) {
	w.addLastSlot(isFirstSlot)
	p, err := w.finish(ctx)
	if err != nil {
		return nil, err
	}
	return &Relaxation{Program: p, undelivered: undelivered}, nil
}

// Price returns the change of costs that sets the multiplier.
func (r *Relaxation) Price(lambda2 float64) modelfmt.Change {
	costs := make([]modelfmt.Term, len(r.undelivered))
	for t, a := range r.undelivered {
		costs[t] = a.Times(lambda2)
	}
	return modelfmt.Change{Costs: costs}
}

// Value turns the priced model's objective, or a bound on it, into Z or a bound
// on Z. The model leaves out the constant −λ₂·A₀(U − 1), which is not a cost.
func (r *Relaxation) Value(lambda2, objective float64) float64 {
	return objective - lambda2*r.allowance()
}

// Subgradient returns s at a feasible point.
func (r *Relaxation) Subgradient(x []float64) float64 {
	waiting := 0.0
	for _, a := range r.undelivered {
		waiting += math.Round(x[a])
	}
	return waiting - r.allowance()
}

// allowance is A₀(U − 1): the most waiting that (9) allows.
func (r *Relaxation) allowance() float64 {
	return float64(r.net.Packets()) * float64(max(r.horizon-1, 0))
}
