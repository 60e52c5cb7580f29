package bench

import (
	"fmt"
	"io"

	"github.com/rps/rps/core"
)

// PlotTimes draws each contender's time to a proof against the number of nodes,
// as SVG. A hollow mark is a run that ended without one.
func PlotTimes(w io.Writer, rows []Row) error {
	c := chart{
		title: "Time to a proof, by size",
		x:     axis{label: "nodes", log: true},
		y:     axis{label: "seconds", log: true},
	}
	for _, group := range bySetup(rows) {
		s := series{label: plain(group[0].label())}
		for _, r := range group {
			if r.Status == Refused {
				continue
			}
			proven := r.Status == Optimal && r.Finished
			if !proven {
				c.footnote = "A hollow mark is a run that ended without a proof of its own."
			}
			s.marks = append(s.marks, mark{
				x: float64(r.Nodes), y: max(r.Seconds, clockTick), hollow: !proven,
				tip: fmt.Sprintf("%s, %s: %s", plain(r.Network), r.Interference, r.time()),
			})
		}
		c.series = append(c.series, s)
	}
	return c.write(w)
}

// PlotCurve draws Z against λ₂ as SVG: the counterpart of the paper's Figures 2 and 4.
func PlotCurve(w io.Writer, curve *Curve) error {
	z := series{label: "Z(λ₂), the relaxation's bound", joined: true}
	best := series{label: fmt.Sprintf("the shortest schedule found, %d slots", curve.Slots), joined: true}
	paper := series{label: fmt.Sprintf("the paper's λ₂, %v", core.PaperLambda2)}
	for k, s := range curve.Samples {
		m := mark{x: s.Lambda2, y: s.Value, tip: fmt.Sprintf("Z(%v) = %.6g, s = %v", s.Lambda2, s.Value, s.Subgradient)}
		z.marks = append(z.marks, m)
		if s.Lambda2 == core.PaperLambda2 {
			paper.marks = append(paper.marks, m)
		}
		if k == 0 || k == len(curve.Samples)-1 {
			best.marks = append(best.marks, mark{x: s.Lambda2, y: float64(curve.Slots), tip: best.label})
		}
	}
	return chart{
		title:    "The relaxation (18) against its multiplier",
		footnote: "Network: " + plain(curve.Network),
		x:        axis{label: "λ₂"},
		y:        axis{label: "slots"},
		series:   []series{z, best, paper},
	}.write(w)
}
