package core

import (
	"errors"
	"flag"
	"testing"

	"github.com/rps/rps/core/internal/exhaustive"
	"github.com/rps/rps/plugins/native"
)

var wiredSeeds = flag.Uint64("wired", 120, "how many tiny networks with wires to solve")

func TestWiresAgainstExhaustiveSearch(t *testing.T) {
	certified := uint64(0)
	for seed := range *wiredSeeds {
		p, err := exhaustive.WiredProblem(seed, 7)
		if err != nil {
			t.Fatal(err)
		}
		best := exhaustive.Solve(p)
		if err := p.Verify(best); err != nil {
			t.Fatalf("seed %d: the oracle's plan: %v", seed, err)
		}
		methods := []Options{{}, {Method: ILP}, {Method: ILP, Formulation: RoutingFormulation}, {Method: Lagrangian, Relaxation: CliqueRelaxation}}
		for k, opts := range methods {
			if k > 1 && seed%8 != 0 {
				continue
			}
			opts.Threads = 1
			opts.TimeLimit = patience
			res, err := SolveProblem(t.Context(), p, native.New(), opts)
			if err == nil {
				err = audit(t.Context(), res, best.Slots())
			}
			if err == nil && k == 1 && !res.Optimal() {
				err = errors.New("the tight model proved nothing")
			}
			if err != nil {
				t.Fatalf("seed %d, method %d: %v", seed, k, err)
			}
			if k == 0 && res.CertifiedBound == res.Slots() {
				certified++
			}
		}
	}
	if certified < *wiredSeeds*9/10 {
		t.Errorf("only %d optima have a certificate", certified)
	}
}
