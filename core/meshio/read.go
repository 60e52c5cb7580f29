package meshio

import (
	"cmp"
	"context"
	"io"
	"strings"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio/internal/netfile"
	"github.com/rps/rps/core/meshio/internal/netgraph"
)

// ReadProblem reads a network and its radio from any format of docs/input.md,
// gzipped or not, and tells them apart by content. The problem has a [Source].
//
// The warnings say what was dropped, merged or assumed. They are returned with
// an error too, which they may explain. If ctx ends, its error is returned at
// once, though a call to r that is blocked stays so until r is closed.
func ReadProblem(ctx context.Context, r io.Reader, spec Spec) (problem *mesh.Problem, warnings []string, err error) {
	problem, _, warnings, err = ReadWithAttribute(ctx, r, spec, "")
	return problem, warnings, err
}

// ReadWithAttribute is [ReadProblem], and also gives the text of the node attribute
// or column key, by node index. It is "" for a node that has none.
func ReadWithAttribute(ctx context.Context, r io.Reader, spec Spec, key string) (
	problem *mesh.Problem, texts, warnings []string, err error,
) {
	result := await(ctx, func() reading { return read(ctx, r, spec, key) })
	return result.problem, result.texts, result.warnings, result.err
}

type reading struct {
	problem         *mesh.Problem
	texts, warnings []string
	err             error
}

// await does the work on another goroutine, so that ctx can end the wait for a pipe or a library.
func await(ctx context.Context, work func() reading) reading {
	done := make(chan reading, 1)
	go func() { done <- work() }()
	select {
	case <-ctx.Done():
		return reading{err: ctx.Err()}
	case result := <-done:
		return result
	}
}

func read(ctx context.Context, r io.Reader, spec Spec, key string) reading {
	graph, err := parse(ctx, r, spec, key)
	if err != nil {
		return reading{warnings: graph.Warnings, err: err}
	}
	a, problem, err := assemble(ctx, graph, spec)
	result := reading{problem: problem, warnings: a.Warnings, err: err}
	for k := 0; err == nil && key != "" && k < len(graph.Nodes); k++ {
		if a.index.node(k) >= 0 {
			result.texts = append(result.texts, strings.Clone(graph.Nodes[k].Text(netgraph.Extra)))
		}
	}
	return result
}

// parse returns what the file states. With an error, the graph still has the warnings.
func parse(ctx context.Context, r io.Reader, spec Spec, key string) (*netgraph.Graph, error) {
	if err := spec.check(); err != nil {
		return &netgraph.Graph{}, err
	}
	radio := spec.radio()
	return netfile.Parse(ctx, r, netgraph.Options{
		Encoding: spec.Encoding, Decimal: spec.Decimal, Separator: spec.Separator, Header: spec.Header,
		Columns: spec.Columns, Sheet: spec.Sheet, NodesSheet: spec.NodesSheet, Map: spec.Map, Nodes: spec.Nodes,
		LinkTypes: spec.linkTypes(), Gateways: spec.Gateways,
		Range: spec.Range, InterferenceRange: radio.InterferenceRange,
		Capacities: spec.Traffic.Capacity != "", Keep: spec.Keep, Wired: spec.Wired, Loads: spec.loadKeys(),
		Rate: cmp.Or(spec.Traffic.Capacity, radio.Rate), PDR: radio.PDR, Parents: radio.Parents, Extra: key,
		MinPDR: radio.MinPDR.Float(), Hopping: spec.HoppingSequence(),
		FirstReading: spec.Reading == FirstReading,
	})
}

// IsTrue reports whether an attribute's text says yes, as true, yes, 1 and x do.
func IsTrue(text string) bool { return netgraph.IsMark(text) }
