package bench

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rps/rps/cli/internal/display"
	"github.com/rps/rps/core"
)

// PaperContenders returns auto, the paper's program, and one solve of its
// relaxation at base.Lambda2, on each backend.
func PaperContenders(base core.Options, backends []string) []Contender {
	base.Formulation, base.Relaxation, base.MaxIterations = core.PaperFormulation, core.PaperRelaxation, 1
	var contenders []Contender
	for _, backend := range backends {
		for _, method := range paperMethods {
			base.Method = method
			contenders = append(contenders, Contender{Backend: backend, Options: base})
		}
	}
	return contenders
}

var paperMethods = []core.Method{core.Auto, core.ILP, core.Lagrangian}

// WritePaperTable writes the rows of [PaperContenders] as the paper's Table 1 is
// laid out, with a column for each network and a table for each backend.
func WritePaperTable(w io.Writer, rows []Row, lambda2 float64) error {
	table := newTable(w)
	for groups := range slices.Chunk(bySetup(rows), len(paperMethods)) {
		lines := [][]string{
			{"Nodes"}, {"Program, slots/U"}, {"Relaxation, slots/U"}, {"Program, time"}, {"Relaxation, time"},
			{"Time saved"}, {"auto, slots/U"}, {"auto, time"}, {"Program ÷ auto"},
		}
		// An interrupt may have left a network without its later rows.
		groups = append(groups, nil, nil)
		for _, auto := range groups[0] {
			program, _ := find(groups[1], auto.caseIndex)
			relaxation, _ := find(groups[2], auto.caseIndex)
			for k, cell := range paperColumn(auto, program, relaxation) {
				lines[k] = append(lines[k], cell)
			}
		}
		fmt.Fprintf(table, "Table 1 with %s, under %s interference, at λ₂ = %v\n\n", display.Line(groups[0][0].Backend), groups[0][0].Interference, lambda2)
		for _, line := range lines {
			fmt.Fprintln(table, strings.Join(line, "\t"))
		}
		fmt.Fprintln(table)
	}
	fmt.Fprintln(table, "The relaxation's slots are those of its own schedule, which it does not prove shortest.")
	if slices.ContainsFunc(rows, func(r Row) bool { return !r.Finished }) {
		fmt.Fprintln(table, "A run that did not finish has ? for its slots, and a figure that rests on it has > or <.")
	}
	// A run that merely met its time limit is explained above.
	writeNotes(table, slices.DeleteFunc(slices.Clone(rows), func(r Row) bool { return r.timedOut }))
	return table.Flush()
}

func paperColumn(auto, program, relaxation Row) []string {
	ran := func(r Row) bool { return r.Runs > 0 && r.Status != Refused }
	describe := func(r Row, slots int) (length, time string) {
		switch {
		case !ran(r):
			return "-", "-"
		case !r.Finished:
			return fmt.Sprintf("?/%d", r.U), r.time()
		}
		return fmt.Sprintf("%d/%d", slots, r.U), r.time()
	}
	programSlots, programTime := describe(program, program.Slots)
	relaxedSlots, relaxedTime := describe(relaxation, relaxation.first.Slots)
	autoSlots, autoTime := describe(auto, auto.Slots)
	saved, speedup := "-", "-"
	if ran(program) && ran(relaxation) && (program.Finished || relaxation.Finished) {
		saved = hedge(strconv.Itoa(int(math.Round(100*(1-timeRatio(relaxation, program)))))+"%", !program.Finished, !relaxation.Finished)
	}
	if ran(program) {
		speedup = hedge(digits(timeRatio(program, auto)), !program.Finished, !auto.Finished)
	}
	return []string{strconv.Itoa(auto.Nodes), programSlots, relaxedSlots, programTime, relaxedTime, saved, autoSlots, autoTime, speedup}
}

// Curve is Z against λ₂ on one network.
type Curve struct {
	Network string `json:"network"`
	// Slots is the length of the shortest schedule seen, which Z is to bound.
	Slots   int      `json:"slots"`
	Samples []Sample `json:"samples"`
}

// Sample is the relaxation (18) solved to optimality at one multiplier.
type Sample struct {
	Lambda2     float64 `json:"lambda2"`
	Value       float64 `json:"value"`
	Subgradient float64 `json:"subgradient"`
}

// curveLambdas run from 0 to about twice the paper's multiplier.
var curveLambdas = []float64{0, 0.015, 0.03, 0.045, core.PaperLambda2, 0.075, 0.09, 0.105, 0.12}

// SampleCurve solves the relaxation on the plan's first case and backend. It uses
// the tight formulation, which is faster, and stops at the first subproblem that
// is cut short, since that gives no value of Z.
func SampleCurve(ctx context.Context, p Plan) (*Curve, error) {
	c := p.Contenders[0]
	c.Options.Method, c.Options.Formulation = core.Lagrangian, core.TightFormulation
	c.Options.Relaxation, c.Options.MaxIterations = core.PaperRelaxation, 1
	curve := &Curve{Network: p.Cases[0].Name, Slots: p.Cases[0].Problem.Network().Transmissions(), Samples: []Sample{}}
	for _, lambda2 := range curveLambdas {
		c.Options.Lambda2 = lambda2
		row, err := p.runOnce(ctx, 0, c)
		if err != nil || !row.Finished {
			return curve, err
		}
		curve.Slots = min(curve.Slots, row.Slots)
		curve.Samples = append(curve.Samples, Sample{Lambda2: lambda2, Value: row.first.Value, Subgradient: row.first.Subgradient})
	}
	return curve, nil
}
