package bench

import (
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/rps/rps/cli/internal/chart"
)

type drawnMark struct {
	Path string `xml:"d,attr"`
	Fill string `xml:"fill,attr"`
	Tip  string `xml:"title"`
}

// marks parses the SVG and returns the marks whose tip starts with prefix.
func marks(t *testing.T, prefix string, write func(io.Writer) error) []drawnMark {
	t.Helper()
	var svg struct {
		Paths []drawnMark `xml:"path"`
	}
	text := written(t, write)
	if err := xml.Unmarshal([]byte(text), &svg); err != nil || strings.Contains(text, "NaN") {
		t.Fatalf("%v in:\n%s", err, text)
	}
	return slices.DeleteFunc(svg.Paths, func(m drawnMark) bool { return !strings.HasPrefix(m.Tip, prefix) })
}

func (m drawnMark) at(x, y int) bool {
	return strings.HasPrefix(m.Path, fmt.Sprintf("M%d.0 %d.0m", x, y))
}

func TestPlotTimes(t *testing.T) {
	rows := []Row{
		{Network: "<a>", Nodes: 10, Seconds: 0.01, Status: Optimal, Finished: true},
		{Network: "<b>", Nodes: 1000, Seconds: 100, Status: Feasible},
		{Network: "<c>", Nodes: 5000, Status: Refused},
	}
	got := marks(t, "<", func(w io.Writer) error { return PlotTimes(w, rows) })
	if len(got) != 2 || !got[0].at(chart.Left, chart.Bottom) || !got[1].at(chart.Right, chart.Top) || got[0].Fill == "none" || got[1].Fill != "none" {
		t.Errorf("got %+v", got)
	}
	for _, few := range [][]Row{rows[:1], rows[2:]} {
		if got := marks(t, "<", func(w io.Writer) error { return PlotTimes(w, few) }); len(got) != count(few[0].Status != Refused) {
			t.Errorf("%+v gave %+v", few, got)
		}
	}
}

func TestPlotCurve(t *testing.T) {
	curve := &Curve{Network: "</svg>", Slots: 1, Samples: []Sample{{0, 1, -10}, {0.5, -4, -10}}}
	got := marks(t, "Z(0", func(w io.Writer) error { return PlotCurve(w, curve) })
	if len(got) != 2 || !got[0].at(chart.Left, chart.Top) || !got[1].at(chart.Right, chart.Bottom) {
		t.Errorf("got %+v", got)
	}
}
