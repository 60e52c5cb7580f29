package meshio

import (
	"context"
	"fmt"
	"io"
	"math"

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
	// DropUnreachable (--drop-unreachable) leaves out nodes that cannot reach a
	// gateway, which are otherwise an error.
	DropUnreachable bool
	// Nodes (--nodes), unless nil, is a table of nodes whose loads, gateway marks
	// and positions override the file's.
	Nodes io.Reader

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

// Read reads a network from node-link JSON (NetJSON and meshviewer included),
// GraphML, DOT, an edge list or a position table, gzipped or not, and tells
// them apart by content.
//
// The warnings say what was dropped, merged or assumed. They are returned with
// an error too, which they may explain. If ctx ends, Read returns its error at
// once, though a call to r that is blocked stays so until r is closed.
func Read(ctx context.Context, r io.Reader, opts ReadOptions) (net *mesh.Network, warnings []string, err error) {
	if err := opts.check(); err != nil {
		return nil, nil, err
	}
	graph, err := netfile.Parse(ctx, r, netfile.Options{
		Encoding: opts.Encoding, Decimal: opts.Decimal, Separator: opts.Separator,
		Header: opts.Header, Columns: opts.Columns,
		LinkType: opts.LinkType, Range: opts.Range, HasNodeTable: opts.Nodes != nil,
	})
	if err != nil {
		return nil, nil, err
	}
	if opts.Nodes != nil {
		table, err := netfile.Parse(ctx, opts.Nodes, netfile.Options{
			Encoding: opts.Encoding, Decimal: opts.Decimal, NodeTable: true, Range: opts.Range,
		})
		if err == nil {
			err = graph.Overlay(table)
		}
		if err != nil {
			return nil, graph.Warnings, fmt.Errorf("in the --nodes file: %w", err)
		}
	}
	net, err = assemble(ctx, graph, opts)
	return net, graph.Warnings, err
}

func (o ReadOptions) check() error {
	if o.Packets != nil && *o.Packets < 0 {
		return fmt.Errorf("--packets is %d; use 0 or more", *o.Packets)
	}
	if o.Range < 0 || math.IsNaN(o.Range) || math.IsInf(o.Range, 0) {
		return fmt.Errorf("--range is %v; use a distance above 0", o.Range)
	}
	return nil
}
