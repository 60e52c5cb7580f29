package meshio

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio/internal/netfile"
)

// ReadOptions say how a file becomes a network. The zero value takes the file
// as it is. Messages call each option by its rpsctl flag, given here.
type ReadOptions struct {
	// Gateways (--gateway) are ids, or names, that replace the gateways the file marks.
	Gateways []string
	// Packets (--packets) is the load of each node that states none; nil means 1.
	Packets *int
	// Range (--range), unless 0, links nodes that are at most this far apart: in
	// the file's own unit, or in metres if it gives latitude and longitude.
	Range float64
	// LinkType (--link-type), unless empty, keeps only the file's links of this type.
	LinkType string
	// LinkTypes (--link-type, repeated) are more types to keep.
	LinkTypes []string
	// DropUnreachable (--drop-unreachable) leaves out nodes that cannot reach a
	// gateway, which are otherwise an error.
	DropUnreachable bool
	// Nodes (--nodes), unless nil, is a table of nodes whose loads, gateway marks,
	// positions and parents override the file's.
	Nodes io.Reader

	// Sheet (--sheet) names a workbook's sheet; the default is the first. NodesSheet
	// (--nodes-sheet) names that of Nodes, or without Nodes one of the same workbook.
	Sheet, NodesSheet string
	// Map (--map) gives the keys or columns that hold fields, where the file has its own
	// names for them, such as {"id": "name", "packets": "demand"}. It applies to Nodes too.
	Map map[string]string
	// Radio says what the links can carry and what disturbs them.
	Radio RadioOptions

	// The rest are detected when empty. Encoding and Decimal apply to Nodes too.

	// Encoding (--encoding) names the text encoding, such as "windows-1250".
	Encoding string
	// Decimal (--decimal) is the decimal mark: "point" or "comma".
	Decimal string
	// Separator (--separator) parts a table's cells: "comma", "semicolon", "tab",
	// "pipe" or "space".
	Separator string
	// Header (--header) says whether a table starts with a header: "yes" or "no".
	Header string
	// Columns (--columns) name a table's columns in order, such as id, lat, lon.
	// The name "-" skips a column.
	Columns []string
}

// Read is [ReadProblem] for the network alone.
func Read(ctx context.Context, r io.Reader, opts ReadOptions) (net *mesh.Network, warnings []string, err error) {
	problem, warnings, err := ReadProblem(ctx, r, opts)
	if err != nil {
		return nil, warnings, err
	}
	return problem.Network(), warnings, nil
}

// ReadProblem reads a network and its radio from any format of docs/input.md,
// gzipped or not, and tells them apart by content.
//
// The warnings say what was dropped, merged or assumed. They are returned with
// an error too, which they may explain. If ctx ends, its error is returned at
// once, though a call to r that is blocked stays so until r is closed.
func ReadProblem(ctx context.Context, r io.Reader, opts ReadOptions) (problem *mesh.Problem, warnings []string, err error) {
	problem, _, warnings, err = ReadWithAttribute(ctx, r, opts, "")
	return problem, warnings, err
}

// ReadWithAttribute is [ReadProblem], and also gives the text of the node attribute
// or column key, by node index. It is "" for a node that has none.
func ReadWithAttribute(ctx context.Context, r io.Reader, opts ReadOptions, key string) (
	problem *mesh.Problem, texts, warnings []string, err error,
) {
	if err := opts.check(); err != nil {
		return nil, nil, nil, err
	}
	// The work runs on another goroutine, so that ctx can end the wait for a pipe or a library.
	done := make(chan reading, 1)
	go func() { done <- read(ctx, r, opts, key) }()
	select {
	case <-ctx.Done():
		return nil, nil, nil, ctx.Err()
	case result := <-done:
		return result.problem, result.texts, result.warnings, result.err
	}
}

type reading struct {
	problem         *mesh.Problem
	texts, warnings []string
	err             error
}

func read(ctx context.Context, r io.Reader, opts ReadOptions, key string) reading {
	radio := opts.Radio.withDefaults()
	graph, err := netfile.Parse(ctx, r, netfile.Options{
		Encoding: opts.Encoding, Decimal: opts.Decimal, Separator: opts.Separator, Header: opts.Header, Columns: opts.Columns,
		Sheet: opts.Sheet, NodesSheet: opts.NodesSheet, Map: opts.Map, Nodes: opts.Nodes,
		LinkTypes: opts.linkTypes(), Gateways: opts.Gateways, Range: opts.Range, InterferenceRange: radio.InterferenceRange,
		Rate: radio.Rate, PDR: radio.PDR, Parents: radio.Parents, Extra: key,
	})
	if err != nil {
		return reading{warnings: graph.Warnings, err: err}
	}
	a := assembly{Graph: graph, opts: opts, radio: radio}
	problem, err := a.problem(ctx)
	result := reading{problem: problem, warnings: graph.Warnings, err: err}
	for k := 0; err == nil && key != "" && k < len(graph.Nodes); k++ {
		if a.index.node(k) >= 0 {
			result.texts = append(result.texts, strings.Clone(graph.Nodes[k].Text(netfile.Extra)))
		}
	}
	return result
}

func (o ReadOptions) linkTypes() []string {
	return slices.DeleteFunc(append([]string{o.LinkType}, o.LinkTypes...), func(t string) bool { return t == "" })
}

func (o ReadOptions) check() error {
	if o.Packets != nil && *o.Packets < 0 {
		return fmt.Errorf("--packets is %d; use 0 or more", *o.Packets)
	}
	return cmp.Or(checkDistance("--range", o.Range), o.Radio.check())
}
