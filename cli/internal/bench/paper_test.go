package bench

import (
	"io"
	"math"
	"testing"
	"time"

	"github.com/rps/rps/core"
	"github.com/rps/rps/core/generate"
)

func paperContenders() []Contender {
	return PaperContenders(core.Options{Lambda2: core.PaperLambda2, Threads: 1, TimeLimit: time.Minute}, []string{"native"})
}

func TestPaperTable(t *testing.T) {
	var complete []Case
	for nodes := 2; nodes <= 4; nodes++ {
		complete = append(complete, ideal("", generate.Options{Nodes: nodes, Degree: 9}))
	}
	rows := mustRun(t, plan(complete, paperContenders(), taking(0.01, 2, 5, 0.1, 60, 6, 1, 1, 1)))
	rows = rows[:len(rows)-2] // as if interrupted
	wantLines(t, written(t, func(w io.Writer) error { return WritePaperTable(w, rows, core.PaperLambda2) }),
		"Nodes 2 3 4",
		"Program, slots/U 1/1 ?/2 -",
		"Relaxation, slots/U 1/1 2/2 -",
		"Program, time 2.00 s >60.0 s -",
		"Time saved -150% >90% -",
		"auto, slots/U 1/1 2/2 3/3",
		"Program ÷ auto 200 >600 -")
}

// A line of 3 stations delivers in slots 1, 3 and 6, so s = 0 + 2 + 5 − 3·(6 − 1).
func TestCurve(t *testing.T) {
	curve, err := SampleCurve(t.Context(), plan([]Case{line(4)}, paperContenders(), nil))
	if err != nil || len(curve.Samples) != len(curveLambdas) || curve.Slots != 6 {
		t.Fatalf("got %+v, %v", curve, err)
	}
	for _, s := range curve.Samples {
		if math.Abs(s.Value-(1-8*s.Lambda2)) > 1e-9 {
			t.Errorf("got %+v, want Z = 1 − 8λ₂", s)
		}
	}
}
