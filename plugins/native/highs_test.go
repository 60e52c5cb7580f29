package native_test

import (
	"testing"

	"github.com/rps/rps/internal/testenv"
	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/highs"
	"github.com/rps/rps/plugins/native"
	"github.com/rps/rps/plugins/native/internal/modeltest"
)

func answer(t *testing.T, b backend.Backend, model *modelfmt.Model, opts backend.Options) backend.Result {
	t.Helper()
	session, err := b.Load(t.Context(), model)
	if err != nil {
		t.Fatal(err)
	}
	result, err := session.Solve(t.Context(), opts)
	if err != nil {
		t.Fatal(err)
	}
	if err := session.Close(); err != nil {
		t.Fatal(err)
	}
	return result
}

// The models are too large to enumerate. Every other one is badly scaled for
// native only, so that HiGHS's answer is beyond doubt.
func TestAgainstHiGHS(t *testing.T) {
	testenv.Program(t, "highs", "RPS_HIGHS")
	onOff := [...]string{"on", "off"}
	for seed := range modeltest.Seeds(24) {
		r := modeltest.Source(seed)
		model := modeltest.Random(r, modeltest.Shape{Integers: 20 * r.IntN(3), Continuous: r.IntN(50), Rows: r.IntN(40)})
		if seed%8 == 0 {
			model = modeltest.FixedCharge(r, 10, 30)
		}
		want := answer(t, highs.New(), model, backend.Options{Threads: 1})
		if seed%2 == 1 {
			model = modeltest.Distort(r, model, 2.5)
		}
		for k := range 4 {
			params := map[string]string{"presolve": onOff[k%2], "cuts": onOff[k/2]}
			got := answer(t, native.New(), model, backend.Options{Threads: 1, Seed: int64(k), Params: params})
			either := want.Status == backend.InfeasibleOrUnbounded && (got.Status == backend.Infeasible || got.Status == backend.Unbounded)
			if got.Status != want.Status && !either || got.Status == backend.Optimal && !modeltest.Close(got.Objective, want.Objective) {
				t.Errorf("seed %d, %v: got %s %v (%s), want %s %v", seed, params, got.Status, got.Objective, got.Reason, want.Status, want.Objective)
			}
		}
	}
}
