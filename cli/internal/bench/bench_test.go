package bench

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/rps/rps/core"
	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/plugins/native"
)

func ideal(name string, o generate.Options) Case {
	problem, err := mesh.Ideal(generate.Must(o), mesh.Protocol)
	if err != nil {
		panic(err)
	}
	return Case{Name: name, Problem: problem}
}

func line(nodes int) Case {
	return ideal(fmt.Sprint("line ", nodes), generate.Options{Family: generate.Line, Nodes: nodes})
}

func ilpOn(backend string) Contender {
	return Contender{Backend: backend, Options: core.Options{Method: core.ILP, Formulation: core.TightFormulation, Threads: 1, TimeLimit: time.Minute}}
}

// plan solves for real, then lets edit, if set, alter the result of each run, counted from 0.
func plan(cases []Case, contenders []Contender, edit func(run int, res *core.Result) error) Plan {
	run := -1
	return Plan{Cases: cases, Contenders: contenders, Solve: func(ctx context.Context, p *mesh.Problem, _ string, opts core.Options) (*core.Result, error) {
		res, err := core.SolveProblem(ctx, p, native.New(), opts)
		if run++; err == nil && edit != nil {
			err = edit(run, res)
		}
		return res, err
	}}
}

func taking(seconds ...float64) func(int, *core.Result) error {
	return func(run int, res *core.Result) error {
		res.Elapsed = time.Duration(seconds[run] * float64(time.Second))
		res.History[0].Elapsed = res.Elapsed / 10
		return nil
	}
}

func mustRun(t *testing.T, p Plan) []Row {
	t.Helper()
	rows, err := Run(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func TestMedians(t *testing.T) {
	for want, seconds := range map[float64][]float64{2: {9, 1, 2}, 3: {4, 9, 1, 2}} {
		p := plan([]Case{line(4)}, []Contender{ilpOn("a"), ilpOn("a")}, taking(seconds...))
		p.Repeats = len(seconds)
		rows := mustRun(t, p)
		if r := rows[0]; len(rows) != 1 || r.Seconds != want || digits(r.FirstSeconds) != digits(want/10) || r.Runs != len(seconds) || r.Slots != 6 || !r.Finished {
			t.Errorf("%v gave %+v", seconds, rows)
		}
	}
}

func TestInterruptKeepsFinishedRows(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	rows, err := Run(ctx, plan([]Case{line(3), line(4), line(5)}, []Contender{ilpOn("a"), ilpOn("b")}, func(run int, _ *core.Result) error {
		if run == 3 {
			cancel()
		}
		return nil
	}))
	if !errors.Is(err, context.Canceled) || len(rows) != 3 {
		t.Errorf("got %d rows and %v", len(rows), err)
	}
}

// The false proof is in a repeat that is not the median, so no row shows it.
func TestDisagreementFailsButKeepsAllRows(t *testing.T) {
	p := plan([]Case{line(4), line(3)}, []Contender{ilpOn("honest"), ilpOn("liar")}, func(run int, res *core.Result) error {
		if run == 4 {
			res.Schedule, res.LowerBound, res.Elapsed = append(res.Schedule, nil), res.LowerBound+1, time.Hour
		}
		return nil
	})
	p.Repeats = 3
	rows, err := Run(t.Context(), p)
	if !errors.Is(err, ErrDisagree) || !strings.Contains(err.Error(), "liar, 1 thread, claims that 7") || len(rows) != 4 {
		t.Errorf("got %d rows and %v", len(rows), err)
	}
}

func TestRefusalIsARow(t *testing.T) {
	rows := mustRun(t, plan([]Case{line(2000)}, []Contender{ilpOn("a")}, nil))
	if len(rows) != 1 || rows[0].Status != Refused || !strings.Contains(rows[0].Note, "too large") {
		t.Errorf("got %+v", rows)
	}
}
