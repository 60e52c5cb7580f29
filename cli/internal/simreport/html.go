package simreport

import (
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"strings"

	"github.com/rps/rps/cli/internal/chart"
	"github.com/rps/rps/cli/internal/display"
)

//go:embed page.html
var page string

// WriteHTML writes one page, with no script and nothing to fetch.
func (r Report) WriteHTML(w io.Writer) error {
	t, err := template.New("page").Parse(page)
	if err != nil {
		return err
	}
	var plots []template.HTML
	for _, c := range []chart.Chart{r.deliveryChart(), r.latencyChart(), r.dutyChart(), r.queueChart()} {
		var svg strings.Builder
		if err := c.Write(&svg); err != nil {
			return err
		}
		plots = append(plots, template.HTML(svg.String())) // package chart escapes its texts
	}
	return t.Execute(w, map[string]any{
		"Title": display.Line(r.Title), "Verdict": Verdict(r.Outcome), "Summary": r.summary(), "Plots": plots, "Tables": r.tables(true),
	})
}

const pointHint = "Each mark is a node. Point at one for its name."

func (r Report) deliveryChart() chart.Chart {
	delivered, inFrame := chart.Series{Label: "delivered"}, chart.Series{Label: "within their own frame"}
	for i, n := range r.Outcome.Nodes {
		if hops := float64(r.Frame.Uplinks[i].Hops); n.Generated > 0 {
			delivered.Marks = append(delivered.Marks, r.mark(i, hops, 100*n.Delivered(), percent(n.Delivered())))
			inFrame.Marks = append(inFrame.Marks, r.mark(i, hops, 100*n.InFrame(), percent(n.InFrame())))
		}
	}
	return chart.Chart{
		Title: "Delivery", Footnote: pointHint, Series: []chart.Series{inFrame, delivered},
		X: chart.Axis{Label: "hops to the gateway"}, Y: chart.Axis{Label: "% of the node's packets"},
	}
}

func (r Report) latencyChart() chart.Chart {
	arrivals := chart.Series{Label: "packets that arrive within this time", Joined: true}
	for p, latency := range r.Outcome.Percentiles() {
		tip := fmt.Sprintf("%d%% within %s", p, milliseconds(latency))
		arrivals.Marks = append(arrivals.Marks, chart.Mark{X: inMilliseconds(latency), Y: float64(p), Hollow: true, Tip: tip})
	}
	period, end := inMilliseconds(r.Frame.Period()), "the frame's end, "+milliseconds(r.Frame.Period())
	frame := chart.Series{Label: end, Joined: true, Marks: []chart.Mark{{X: period, Tip: end}, {X: period, Y: 100, Tip: end}}}
	return chart.Chart{
		Title: "Latency", Series: []chart.Series{arrivals, frame},
		X: chart.Axis{Label: "milliseconds"}, Y: chart.Axis{Label: "% of the delivered packets"},
	}
}

func (r Report) dutyChart() chart.Chart {
	return r.loadChart("Duty cycle", "% of the time with the radio on", func(i int) (float64, string) {
		duty := r.Outcome.Nodes[i].DutyCycle
		return 100 * duty, percent(duty)
	})
}

func (r Report) queueChart() chart.Chart {
	return r.loadChart("Peak queue", "packets", func(i int) (float64, string) {
		peak := r.Outcome.Nodes[i].PeakQueue
		return float64(peak), display.Count(peak, "packet")
	})
}

// loadChart plots a value of each sender against the packets that it carries.
func (r Report) loadChart(title, unit string, value func(i int) (float64, string)) chart.Chart {
	nodes := chart.Series{Label: "nodes other than gateways"}
	for i, u := range r.Frame.Uplinks {
		if !r.isGateway(i) {
			y, tip := value(i)
			nodes.Marks = append(nodes.Marks, r.mark(i, float64(u.Packets), y, tip))
		}
	}
	return chart.Chart{
		Title: title, Footnote: pointHint, Series: []chart.Series{nodes},
		X: chart.Axis{Label: "packets that the node carries in a frame"}, Y: chart.Axis{Label: unit},
	}
}

func (r Report) mark(i int, x, y float64, value string) chart.Mark {
	return chart.Mark{X: x, Y: y, Tip: "node " + r.name(i) + ": " + value}
}
