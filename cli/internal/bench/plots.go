package bench

import (
	"fmt"
	"io"

	"github.com/rps/rps/cli/internal/chart"
	"github.com/rps/rps/cli/internal/display"
	"github.com/rps/rps/core"
)

// PlotTimes draws each contender's time to a proof against the number of nodes,
// as SVG. A hollow mark is a run that ended without one.
func PlotTimes(w io.Writer, rows []Row) error {
	c := chart.Chart{
		Title: "Time to a proof, by size",
		X:     chart.Axis{Label: "nodes", Log: true},
		Y:     chart.Axis{Label: "seconds", Log: true},
	}
	for _, group := range bySetup(rows) {
		s := chart.Series{Label: display.Line(group[0].label())}
		for _, r := range group {
			if r.Status == Refused {
				continue
			}
			proven := r.Status == Optimal && r.Finished
			if !proven {
				c.Footnote = "A hollow mark is a run that ended without a proof of its own."
			}
			s.Marks = append(s.Marks, chart.Mark{
				X: float64(r.Nodes), Y: max(r.Seconds, clockTick), Hollow: !proven,
				Tip: fmt.Sprintf("%s, %s: %s", display.Line(r.Network), r.Interference, r.time()),
			})
		}
		c.Series = append(c.Series, s)
	}
	return c.Write(w)
}

// PlotCurve draws Z against λ₂ as SVG: the counterpart of the paper's Figures 2 and 4.
func PlotCurve(w io.Writer, curve *Curve) error {
	z := chart.Series{Label: "Z(λ₂), the relaxation's bound", Joined: true}
	best := chart.Series{Label: fmt.Sprintf("the shortest schedule found, %d slots", curve.Slots), Joined: true}
	paper := chart.Series{Label: fmt.Sprintf("the paper's λ₂, %v", core.PaperLambda2)}
	for k, s := range curve.Samples {
		m := chart.Mark{X: s.Lambda2, Y: s.Value, Tip: fmt.Sprintf("Z(%v) = %.6g, s = %v", s.Lambda2, s.Value, s.Subgradient)}
		z.Marks = append(z.Marks, m)
		if s.Lambda2 == core.PaperLambda2 {
			paper.Marks = append(paper.Marks, m)
		}
		if k == 0 || k == len(curve.Samples)-1 {
			best.Marks = append(best.Marks, chart.Mark{X: s.Lambda2, Y: float64(curve.Slots), Tip: best.Label})
		}
	}
	return chart.Chart{
		Title:    "The relaxation (18) against its multiplier",
		Footnote: "Network: " + display.Line(curve.Network),
		X:        chart.Axis{Label: "λ₂"},
		Y:        chart.Axis{Label: "slots"},
		Series:   []chart.Series{z, best, paper},
	}.Write(w)
}
