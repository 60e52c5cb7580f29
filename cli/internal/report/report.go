// Package report shows the result of a solve: as text for a terminal, as JSON,
// CSV and GeoJSON for programs, and as DOT, SVG and HTML pictures.
//
// Node ids and names come from files that the user may not trust, so each format escapes
// them in its own way, and none lets them be anything but text.
package report

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"

	"github.com/rps/rps/cli/internal/report/layout"
	"github.com/rps/rps/core"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio"
	"github.com/rps/rps/core/traffic"
	"github.com/rps/rps/internal/fragility"
)

// Formats lists the names that [Write] accepts, the default first.
func Formats() []string { return []string{"text", "json", "csv", "dot", "svg", "html", "geojson"} }

// Options adjust a report. The zero value suits a pipe or a file.
type Options struct {
	// Title names the network in pictures; the input file's name will do.
	Title string
	// Color allows terminal colours in text.
	Color bool
	// Verbose makes text whole instead of abridged, and adds the iterations of
	// the Lagrangian method.
	Verbose bool
	// Width is the number of columns that text may fill; 0 means 80.
	Width int
	// InputWarnings go before the result's own, in JSON and on the page.
	InputWarnings []string

	// drawing, unless nil, waits for the layout that Prepare began.
	drawing func() layout.Drawing
}

// Prepare refuses a problem that the format cannot show. It also begins, in the background, what the format
// needs of the network alone. Call it before the solve, so that less is left to do after the time limit.
func (o *Options) Prepare(format string, p *mesh.Problem) error {
	if format == "geojson" {
		return checkOnEarth(p)
	}
	if (format == "svg" || format == "html") && o.drawing == nil {
		o.drawing = sync.OnceValue(func() layout.Drawing { return layout.Of(p.Network()) })
		go o.drawing()
	}
	return nil
}

// Write shows a result of the solver in one of the [Formats]. It takes time linear in
// the network and the schedule, so it needs no context.
func Write(w io.Writer, format string, res *core.Result, opts Options) error {
	var write func(*report) error
	switch format {
	case "json":
		whole := *res
		whole.Warnings = slices.Concat(opts.InputWarnings, res.Warnings)
		return meshio.WriteProblemResult(w, &whole, nil)
	case "text":
		write = writeText
	case "csv":
		write = writeCSV
	case "dot":
		write = writeDOT
	case "svg":
		write = writeSVG
	case "html":
		write = writeHTML
	case "geojson":
		write = writeGeoJSON
	default:
		return fmt.Errorf("unknown format %q; use one of %s", format, strings.Join(Formats(), ", "))
	}
	if err := opts.Prepare(format, res.Problem); err != nil {
		return err
	}
	r := newReport(w, res, opts)
	if err := write(r); err != nil {
		return err
	}
	return r.out.Flush()
}

// bufferBytes keeps system calls rare for a schedule of many megabytes.
const bufferBytes = 64 << 10

// report is a result, what the formats derive from it, and where it goes.
type report struct {
	out     *bufio.Writer
	problem *mesh.Problem
	net     *mesh.Network
	res     *core.Result
	opts    Options
	// stats describes the uplink.
	stats traffic.Stats
	// Channels are shown if there are several, and cells apart from packets if a rate is not 1.
	showChannels, showCells bool
	hasDownlink             bool
	// spare has the spare cells by slot.
	spare       []mesh.Cell
	leavesFirst []int

	// These are by node. bottleneck marks those whose link to their parent the proof names.
	names      []string
	links      []treeLink
	bottleneck []bool

	// These are worked out on first use.
	failures  func() []mesh.Failure
	worst     func() fragility.Ranking
	movedDown func() [][]int
}

func newReport(w io.Writer, res *core.Result, opts Options) *report {
	problem := res.Problem
	r := &report{
		out:          bufio.NewWriterSize(w, bufferBytes),
		problem:      problem,
		net:          problem.Network(),
		res:          res,
		opts:         opts,
		stats:        traffic.MeasurePlan(problem, res.Plan()),
		showChannels: problem.Channels() > 1,
		showCells:    !problem.UnitRates(),
		hasDownlink:  problem.Downlink() != nil,
		spare:        slices.SortedStableFunc(slices.Values(res.Spare), func(a, b mesh.Cell) int { return a.Slot - b.Slot }),
		leavesFirst:  leavesFirst(res.Tree),
		names:        Names(problem),
		bottleneck:   make([]bool, problem.Network().Len()),
	}
	r.links = r.measureLinks()
	if r.boundScope() != "" {
		// The bound is not what limits such a plan, so its links are no bottleneck.
		shown := *res
		shown.Proof.Bottleneck = nil
		r.res = &shown
	}
	for _, link := range r.res.Proof.Bottleneck {
		r.bottleneck[link.From] = true
	}
	r.failures = sync.OnceValue(func() []mesh.Failure { return problem.Failures(res.Plan()) })
	r.worst = sync.OnceValue(func() fragility.Ranking { return fragility.Rank(r.failures()) })
	r.movedDown = sync.OnceValue(r.playDownlink)
	return r
}

// printf and print leave errors to Flush, which returns the first.
func (r *report) printf(format string, args ...any) { _, _ = fmt.Fprintf(r.out, format, args...) }
func (r *report) print(s string)                    { _, _ = r.out.WriteString(s) }

// marks tells, for each node, whether it is one of these.
func (r *report) marks(nodes []int) []bool {
	marked := make([]bool, r.net.Len())
	for _, i := range nodes {
		marked[i] = true
	}
	return marked
}

// failuresByNode gives what the loss of each node costs, and the loss of its link to its parent.
func (r *report) failuresByNode() (ofNode, ofLink []mesh.Failure) {
	ofNode = make([]mesh.Failure, r.net.Len())
	ofLink = make([]mesh.Failure, r.net.Len())
	for _, f := range r.failures() {
		if f.Link {
			ofLink[f.Node] = f
		} else {
			ofNode[f.Node] = f
		}
	}
	return ofNode, ofLink
}

// fullestNode is the first node with the highest peak queue.
func (r *report) fullestNode() int {
	return slices.Index(r.stats.PeakQueue, slices.Max(r.stats.PeakQueue))
}
