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
	// Gateways (--gateway) are ids that replace the gateways the file marks.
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
	// Nodes (--nodes), unless nil, is a table of nodes whose loads, gateway marks
	// and positions override the file's.
	Nodes io.Reader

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
	graph, err := parse(ctx, r, opts, key)
	if graph == nil {
		return nil, nil, nil, err
	}
	if err == nil {
		problem, err = assemble(ctx, graph, opts)
	}
	if err != nil {
		return nil, nil, graph.Warnings, err
	}
	if key != "" {
		texts = make([]string, problem.Network().Len())
		for k := range graph.Nodes {
			if i, kept := problem.Network().Index(graph.Nodes[k].ID); kept {
				texts[i] = strings.Clone(graph.Nodes[k].Text(netfile.Extra))
			}
		}
	}
	return problem, texts, graph.Warnings, nil
}

// parse reads the network file, and lays the table of nodes over it.
func parse(ctx context.Context, r io.Reader, opts ReadOptions, extra string) (*netfile.Graph, error) {
	radio := opts.Radio.withDefaults()
	shared := netfile.Options{
		Encoding: opts.Encoding, Decimal: opts.Decimal, Range: opts.Range, Measured: opts.measured(),
		Rate: radio.Rate, PDR: radio.PDR, Parents: radio.Parents, Extra: extra,
	}
	own := shared
	own.Separator, own.Header, own.Columns = opts.Separator, opts.Header, opts.Columns
	own.LinkTypes, own.HasNodeTable = opts.linkTypes(), opts.Nodes != nil
	graph, err := netfile.Parse(ctx, r, own)
	if err != nil || opts.Nodes == nil {
		return graph, err
	}
	shared.NodeTable = true
	table, err := netfile.Parse(ctx, opts.Nodes, shared)
	if err == nil {
		err = graph.Overlay(table)
	}
	if err != nil {
		return graph, fmt.Errorf("in the --nodes file: %w", err)
	}
	return graph, nil
}

// measured reports whether distances matter.
func (o ReadOptions) measured() bool { return o.Range > 0 || o.Radio.InterferenceRange > 0 }

func (o ReadOptions) linkTypes() []string {
	return slices.DeleteFunc(append([]string{o.LinkType}, o.LinkTypes...), func(t string) bool { return t == "" })
}

func (o ReadOptions) check() error {
	if o.Packets != nil && *o.Packets < 0 {
		return fmt.Errorf("--packets is %d; use 0 or more", *o.Packets)
	}
	return cmp.Or(checkDistance("--range", o.Range), o.Radio.check())
}
