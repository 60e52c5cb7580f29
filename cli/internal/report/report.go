// Package report shows the result of a solve: as text for a terminal, as JSON
// and CSV for programs, and as DOT, SVG and HTML pictures.
//
// Node ids come from files that the user may not trust, so each format escapes
// them in its own way, and none lets them be anything but text.
package report

import (
	"bufio"
	"cmp"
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
)

// Formats lists the names that [Write] accepts, the default first.
func Formats() []string { return []string{"text", "json", "csv", "dot", "svg", "html"} }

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

// Prepare begins, in the background, what the format needs of the network alone. Call it
// before the solve, so that less is left to do after the time limit.
func (o *Options) Prepare(format string, net *mesh.Network) {
	if (format == "svg" || format == "html") && o.drawing == nil {
		o.drawing = sync.OnceValue(func() layout.Drawing { return layout.Of(net) })
		go o.drawing()
	}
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
	default:
		return fmt.Errorf("unknown format %q; use one of %s", format, strings.Join(Formats(), ", "))
	}
	opts.Prepare(format, res.Problem.Network())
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
	stats   traffic.Stats
	plan    mesh.Plan
	// Channels are shown if there are several, and cells apart from packets if a rate is not 1.
	showChannels, showCells bool
	// bottleneck marks the nodes whose link to their parent the proof names.
	bottleneck []bool
}

func newReport(w io.Writer, res *core.Result, opts Options) *report {
	problem, net := res.Problem, res.Problem.Network()
	r := &report{
		out:          bufio.NewWriterSize(w, bufferBytes),
		problem:      problem,
		net:          net,
		plan:         res.Plan(),
		showChannels: problem.Channels() > 1,
		showCells:    !problem.UnitRates(),
		res:          res,
		opts:         opts,
		stats:        traffic.Measure(problem, res.Schedule),
		bottleneck:   make([]bool, net.Len()),
	}
	for _, link := range res.Proof.Bottleneck {
		r.bottleneck[link.From] = true
	}
	return r
}

// printf and print leave errors to Flush, which returns the first.
func (r *report) printf(format string, args ...any) { _, _ = fmt.Fprintf(r.out, format, args...) }
func (r *report) print(s string)                    { _, _ = r.out.WriteString(s) }

// children lists each node's children in the tree, the busiest link first.
func (r *report) children() [][]int {
	children := make([][]int, r.net.Len())
	for i, parent := range r.res.Tree {
		if parent != mesh.NoParent {
			children[parent] = append(children[parent], i)
		}
	}
	for _, list := range children {
		slices.SortFunc(list, func(a, b int) int { return cmp.Or(r.stats.Sent[b]-r.stats.Sent[a], a-b) })
	}
	return children
}

// fullestNode is the first node with the highest peak queue.
func (r *report) fullestNode() int {
	return slices.Index(r.stats.PeakQueue, slices.Max(r.stats.PeakQueue))
}
