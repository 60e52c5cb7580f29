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
	charts := []chart.Chart{r.deliveryChart(), r.latencyChart(), r.currentChart(), r.queueChart()}
	if r.Outcome.Sweeps != nil {
		charts = append([]chart.Chart{r.replayChart()}, charts...)
	}
	for _, c := range charts {
		var svg strings.Builder
		if err := c.Write(&svg); err != nil {
			return err
		}
		plots = append(plots, template.HTML(svg.String())) // package chart escapes its texts
	}
	return t.Execute(w, map[string]any{
		"Title": display.Line(r.Title), "Verdict": Verdict(r.Outcome),
		"Summary": r.summary(), "Plots": plots, "Tables": r.tables(true),
	})
}

const pointHint = "Each mark is a node. Point at one for its name."

func (r Report) deliveryChart() chart.Chart {
	delivered := chart.Series{Label: "delivered"}
	inFrame := chart.Series{Label: "within their own frame"}
	for i, n := range r.Outcome.Nodes {
		if hops := float64(n.Uplink.Hops); n.Generated > 0 {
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
		mark := chart.Mark{X: inMilliseconds(latency), Y: float64(p), Hollow: true, Tip: tip}
		arrivals.Marks = append(arrivals.Marks, mark)
	}
	period := inMilliseconds(r.Outcome.Period)
	end := "the frame's end, " + milliseconds(r.Outcome.Period)
	frame := chart.Series{Label: end, Joined: true}
	frame.Marks = []chart.Mark{{X: period, Tip: end}, {X: period, Y: 100, Tip: end}}
	return chart.Chart{
		Title: "Latency", Series: []chart.Series{arrivals, frame},
		X: chart.Axis{Label: "milliseconds"}, Y: chart.Axis{Label: "% of the delivered packets"},
	}
}

func (r Report) currentChart() chart.Chart {
	return r.loadChart("Mean current", "µA", func(i int) (float64, string) {
		return r.microamperes(i), r.current(i) + ", " + r.life(i)
	})
}

func (r Report) replayChart() chart.Chart {
	delivered := chart.Series{Label: "packets that began in each sweep", Joined: true}
	for k, sweep := range r.Outcome.Sweeps {
		tip := strings.Join(append([]string{r.when(k) + ": " + percent(sweep.Delivered())}, r.changes(k)...), "; ")
		hours := sweep.Start.Sub(r.Outcome.Sweeps[0].Start).Hours()
		delivered.Marks = append(delivered.Marks, chart.Mark{X: hours, Y: 100 * sweep.Delivered(), Tip: tip})
	}
	return chart.Chart{
		Title: "Delivery over time", Series: []chart.Series{delivered},
		X: chart.Axis{Label: "hours from the trace's start"}, Y: chart.Axis{Label: "% delivered"},
	}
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
	for i, n := range r.Outcome.Nodes {
		if r.onBattery(i) {
			y, tip := value(i)
			nodes.Marks = append(nodes.Marks, r.mark(i, float64(n.Uplink.Packets), y, tip))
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
