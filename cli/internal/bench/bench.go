// Package bench runs methods and backends side by side on the same networks,
// checks their proofs against each other, and writes the comparison.
package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/rps/rps/core"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/traffic"
)

// Case is a named problem.
type Case struct {
	Name    string
	Problem *mesh.Problem
}

// Contender is one way to solve every case.
type Contender struct {
	Backend string
	Options core.Options
}

// method names the method with the settings that apply to it.
func (c Contender) method() string {
	o := c.Options
	switch {
	case o.Method == core.Auto:
		return string(o.Method)
	case o.Method == core.Lagrangian && o.Relaxation == core.CliqueRelaxation:
		return fmt.Sprintf("%s/%s", o.Method, o.Relaxation)
	}
	return fmt.Sprintf("%s/%s", o.Method, o.Formulation)
}

func (c Contender) setup() Setup {
	return Setup{Method: c.method(), Backend: c.Backend, Threads: cmp.Or(c.Options.Threads, runtime.GOMAXPROCS(0))}
}

// Setup identifies a contender in the output.
type Setup struct {
	Method  string `json:"method"`
	Backend string `json:"backend"`
	Threads int    `json:"threads"`
}

// Plan is every contender on every case.
type Plan struct {
	Cases []Case
	// Contenders with the same Setup run once. The first is the one that the
	// others are compared with.
	Contenders []Contender
	// Repeats is the number of runs behind each row; default 1.
	Repeats int
	// Solve makes one run on the named backend.
	Solve func(ctx context.Context, p *mesh.Problem, backend string, opts core.Options) (*core.Result, error)
	// OnRun, if set, is told of each run as it starts, counted from 1.
	OnRun func(run, runs int)
}

// Row is one contender on one case. Its times are medians, and the rest comes
// from the run of median time.
type Row struct {
	Network      string            `json:"network"`
	Nodes        int               `json:"nodes"`
	U            int               `json:"transmissions"`
	Interference mesh.Interference `json:"interference"`
	Channels     int               `json:"channels"`
	Setup
	Runs       int              `json:"runs"`
	Status     Status           `json:"status"`
	Slots      int              `json:"slots"`
	LowerBound int              `json:"lower_bound"`
	StoppedBy  *core.StopReason `json:"stopped_by"`
	// Finished says that the method ran to its own end, so that Seconds is its
	// time and not a limit's. A schedule may be proven shortest without that.
	Finished bool    `json:"finished"`
	Seconds  float64 `json:"seconds"`
	// FirstSeconds is the time to the first valid schedule.
	FirstSeconds  float64 `json:"first_schedule_seconds"`
	BackendSolves int     `json:"backend_solves"`
	// Cells and PeakQueue tell schedules of one length apart.
	Cells     int `json:"cells"`
	PeakQueue int `json:"peak_queue"`
	// Note holds the run's warnings, or why it was refused.
	Note string `json:"note,omitempty"`

	// caseIndex is the case's place in the plan, since names may repeat.
	caseIndex int
	// first is the Lagrangian loop's first iteration, if there was one.
	first core.Iteration
	// timedOut says that the run lasted until its time limit.
	timedOut bool
}

// Status is the outcome of a row.
type Status string

// The outcomes.
const (
	Optimal  Status = "optimal"
	Feasible Status = "feasible"
	Refused  Status = "refused" // the model would not fit in memory, or cannot express the radio
)

// ErrDisagree is wrapped by the error for a bound that another run's schedule beats.
var ErrDisagree = errors.New("two proofs disagree")

// Run carries out the plan, one run at a time. It always returns the rows that
// it finished. An interrupt ends it with ctx's error; a disagreement does not end
// it, but is returned too.
func Run(ctx context.Context, p Plan) ([]Row, error) {
	var contenders []Contender
	for _, c := range p.Contenders {
		if !slices.ContainsFunc(contenders, func(d Contender) bool { return d.setup() == c.setup() }) {
			contenders = append(contenders, c)
		}
	}
	repeats, started := max(p.Repeats, 1), 0
	var rows []Row
	var faults error
	for i := range p.Cases {
		var all []Row
		var err error
		for _, c := range contenders {
			var runs []Row
			for len(runs) < repeats && err == nil {
				if started++; p.OnRun != nil {
					p.OnRun(started, len(p.Cases)*len(contenders)*repeats)
				}
				var run Row
				if run, err = p.runOnce(ctx, i, c); err == nil {
					runs = append(runs, run)
				}
			}
			if len(runs) > 0 {
				rows, all = append(rows, median(runs)), append(all, runs...)
			}
		}
		if faults = errors.Join(faults, crossCheck(all)); err != nil {
			return rows, errors.Join(faults, err)
		}
	}
	return rows, faults
}

func (p Plan) runOnce(ctx context.Context, caseIndex int, c Contender) (Row, error) {
	on, opts := p.Cases[caseIndex], c.Options
	net := on.Problem.Network()
	row := Row{
		Network: on.Name, Nodes: net.Len(), U: net.Transmissions(),
		Interference: on.Problem.Interference(), Channels: on.Problem.Channels(),
		Setup: c.setup(), caseIndex: caseIndex,
	}
	runtime.GC() // One run's garbage is not the next one's cost.
	res, err := p.Solve(ctx, on.Problem, c.Backend, opts)
	switch {
	case ctx.Err() != nil:
		return row, ctx.Err()
	case errors.Is(err, core.ErrTooLarge), errors.Is(err, core.ErrUnsupported):
		row.Status, row.Note = Refused, err.Error()
		return row, nil
	case err != nil:
		return row, fmt.Errorf("%s on %s: %w", row.label(), on.Name, err)
	}
	row.record(res, opts.TimeLimit)
	return row, nil
}

func (r *Row) record(res *core.Result, limit time.Duration) {
	r.Status, r.Slots, r.LowerBound = Optimal, res.Slots(), res.LowerBound
	if !res.Optimal() {
		r.Status, r.StoppedBy = Feasible, new(res.StoppedBy)
	}
	r.Seconds, r.BackendSolves, r.Note = res.Elapsed.Seconds(), res.BackendSolves, strings.Join(res.Warnings, "; ")
	stats := traffic.MeasurePlan(res.Problem, res.Plan())
	r.Cells, r.PeakQueue = stats.Transmissions, slices.Max(stats.PeakQueue)
	r.timedOut = res.StoppedBy == core.StoppedByTimeLimit || limit > 0 && res.Elapsed >= limit
	r.Finished = !r.timedOut && r.Note == ""
	if len(res.History) > 0 {
		r.FirstSeconds = res.History[0].Elapsed.Seconds()
	}
	if len(res.Iterations) > 0 {
		r.first = res.Iterations[0]
	}
}

func (s Setup) label() string {
	if s.Threads == 1 {
		return fmt.Sprintf("%s with %s, 1 thread", s.Method, s.Backend)
	}
	return fmt.Sprintf("%s with %s, %d threads", s.Method, s.Backend, s.Threads)
}

// median merges the runs of one row. Of an even number, the slower of the middle
// two gives the outcome.
func median(runs []Row) Row {
	middle := func(of func(Row) float64) float64 {
		slices.SortStableFunc(runs, func(a, b Row) int { return cmp.Compare(of(a), of(b)) })
		return (of(runs[(len(runs)-1)/2]) + of(runs[len(runs)/2])) / 2
	}
	first := middle(func(r Row) float64 { return r.FirstSeconds })
	seconds := middle(func(r Row) float64 { return r.Seconds })
	row := runs[len(runs)/2]
	row.Runs, row.Seconds, row.FirstSeconds = len(runs), seconds, first
	return row
}

// crossCheck fails if, on one case, any run's bound is above any run's schedule.
func crossCheck(runs []Row) error {
	runs = slices.DeleteFunc(runs, func(r Row) bool { return r.Status == Refused })
	if len(runs) == 0 {
		return nil
	}
	shortest := slices.MinFunc(runs, func(a, b Row) int { return a.Slots - b.Slots })
	highest := slices.MaxFunc(runs, func(a, b Row) int { return a.LowerBound - b.LowerBound })
	if highest.LowerBound <= shortest.Slots {
		return nil
	}
	return fmt.Errorf("%w on %s under %s: %s, claims that %d slots are needed, but %s, has a verified schedule of %d",
		ErrDisagree, highest.Network, highest.Interference, highest.label(), highest.LowerBound, shortest.label(), shortest.Slots)
}
