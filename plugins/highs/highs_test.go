package highs_test

import (
	"strings"
	"testing"
	"time"

	"github.com/rps/rps/internal/testenv"
	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/modelfmt/lp"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/conformance"
	"github.com/rps/rps/plugins/highs"
	"github.com/rps/rps/plugins/native"
)

func TestConformance(t *testing.T) {
	testenv.Program(t, "highs", "RPS_HIGHS")
	conformance.Test(t, highs.New())
}

// HiGHS 1.15.1 never ends on these models when it is given their bounds.
func TestBoundsNearTheLargestInt32(t *testing.T) {
	testenv.Program(t, "highs", "RPS_HIGHS")
	const bounds = `
Bounds
 -2147483646 <= x <= 2147483646
 -2147483646 <= y <= 2147483646
 -2147483646 <= z <= 2147483646
General
 x y z
End`
	for _, text := range []string{
		"Minimize\n 5 x + 7 y + 9 z\nSubject To\n 2 x + 7 y + z >= -19\n 5 x + 5 y + 2 z <= 88",
		"Minimize\n x + 9 y + 2 z\nSubject To\n x + 6 y + z = 29\n -5 x - 7 y + 5 z >= 47",
	} {
		model, err := lp.Read(t.Context(), strings.NewReader(text+bounds))
		if err != nil {
			t.Fatal(err)
		}
		got := solve(t, highs.New(), model)
		want := solve(t, native.New(), model)
		if got.Status != backend.Optimal || got.Objective != want.Objective {
			t.Errorf("%s\ngave %s %v, and native %s %v", text, got.Status, got.Objective, want.Status, want.Objective)
		}
	}
}

func solve(t *testing.T, b backend.Backend, model *modelfmt.Model) backend.Result {
	t.Helper()
	session, err := b.Load(t.Context(), model)
	if err != nil {
		t.Fatal(err)
	}
	defer session.Close()
	res, err := session.Solve(t.Context(), backend.Options{TimeLimit: 20 * time.Second, Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	return res
}
