package meshio

import (
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"time"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio/internal/netfile"
	"github.com/rps/rps/core/meshio/internal/netgraph"
)

// Trace is a K7 connectivity trace over time. It is a series of sweeps, counted from 0,
// in each of which the links are measured once on each channel.
type Trace struct {
	file  *netgraph.Trace
	index map[string]int
}

var errNoTrace = errors.New("this is no K7 trace, so it does not say how the links change; give a trace")

// ReadTrace reads a K7 trace, gzipped or not. [Source.Trace] gives that of a problem.
func ReadTrace(ctx context.Context, r io.Reader) (*Trace, error) {
	graph, err := netfile.Parse(ctx, r, netgraph.Options{})
	if err != nil {
		return nil, err
	}
	if graph.Trace == nil {
		return nil, errNoTrace
	}
	return newTrace(graph.Trace), nil
}

func newTrace(file *netgraph.Trace) *Trace {
	t := &Trace{file: file, index: make(map[string]int, len(file.IDs))}
	for i, id := range file.IDs {
		t.index[id] = i
	}
	return t
}

// Nodes lists the ids of the trace's nodes.
func (t *Trace) Nodes() []string { return slices.Clone(t.file.IDs) }

// Channels lists the channels that the trace measured, ascending. It is empty if its rows hold for all.
func (t *Trace) Channels() []int { return t.file.Channels() }

// Sweeps is the number of sweeps.
func (t *Trace) Sweeps() int { return len(t.file.Starts) }

// Start is the time of a sweep's first measurement.
func (t *Trace) Start(sweep int) time.Time { return t.file.Starts[sweep] }

// Ratio is the chance that a packet from one node reaches another, on a channel and during a sweep.
// An acknowledgement has the ratio of the other direction. A burst that no node logged keeps
// its earlier ratios, and a node or channel that the trace lacks has 0.
//
// A health report gives one figure for a packet and its acknowledgement together. Each
// direction then has its square root.
func (t *Trace) Ratio(sweep int, from, to string, channel int) float64 {
	i, hasFrom := t.index[from]
	j, hasTo := t.index[to]
	if !hasFrom || !hasTo {
		return 0
	}
	ratio, logged := t.file.Logged(sweep, i, j, channel)
	if !t.file.Reports {
		return ratio
	}
	if back, loggedBack := t.file.Logged(sweep, j, i, channel); loggedBack && (!logged || back < ratio) {
		ratio = back
	}
	return math.Sqrt(ratio)
}

// assemble makes the problem of a graph, and returns the assembly that did, with its warnings.
//
// A trace's links count as they are at their worst, which may cut off nodes whose links look usable
// on average. That is no fault of the user's, so such nodes are left out. If even then nothing can be
// planned, the averages serve.
func assemble(ctx context.Context, graph *netgraph.Graph, spec Spec) (*assembly, *mesh.Problem, error) {
	try := func(g netgraph.Graph, dropUnreachable bool) (*assembly, *mesh.Problem, error) {
		g.Warnings = slices.Clone(g.Warnings)
		a := &assembly{Graph: &g, opts: spec, radio: spec.radio(), drops: dropUnreachable}
		problem, err := a.problem(ctx)
		return a, problem, err
	}
	a, problem, err := try(*graph, spec.DropUnreachable)
	hasTrace := graph.Trace != nil || graph.NodeTableIsTrace
	if err == nil || !hasTrace || spec.Reading == FirstReading {
		return a, problem, err
	}
	averaged, averagedProblem, averagedErr := try(*graph.WithOverallRatios(), spec.DropUnreachable)
	if averagedErr != nil {
		return a, nil, err
	}
	a, problem, err = try(*graph, true)
	if err == nil {
		return a, problem, nil
	}
	averaged.Warnf("the links count by their mean over all times and channels, so expect heavy losses; "+
		"at their worst on the plan's channels, %v", err)
	return averaged, averagedProblem, nil
}

// allDead reports whether all these nodes died within the trace.
func (a *assembly) allDead(nodes []int) bool {
	return a.Trace != nil && !slices.ContainsFunc(nodes, func(i int) bool { return !a.Trace.Dead[a.nodes[i].ID] })
}
