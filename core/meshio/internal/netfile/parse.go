// Package netfile tells network files apart, and parses them. Each format_*.go file knows one format, and
// feeds a [netgraph.Builder].
package netfile

import (
	"context"
	"errors"
	"io"

	"github.com/rps/rps/core/meshio/internal/netgraph"
	"github.com/rps/rps/core/meshio/internal/unpack"
)

// Parse reads a file of any known format. Unless there is an error, the graph has at
// least one node. With an error it still has the warnings.
func Parse(ctx context.Context, r io.Reader, opts netgraph.Options) (*netgraph.Graph, error) {
	b, err := netgraph.NewBuilder(ctx, opts)
	if err == nil {
		err = parse(b, r)
	}
	graph := b.Graph // a copy, which lets go of the builder
	return &graph, err
}

func parse(b *netgraph.Builder, r io.Reader) error {
	data, err := unpack.ReadAll(b.Ctx, r)
	if err != nil {
		return err
	}
	if err := read(b, data); err != nil {
		return err
	}
	if !b.Options.HasNodeTable() {
		return b.Finish(nil)
	}
	nodes, err := b.ReadNodeTable(func(nodes *netgraph.Builder) error {
		if b.Options.Nodes != nil {
			data, err = unpack.ReadAll(b.Ctx, b.Options.Nodes)
		} else if !unpack.IsZip(data) { // Otherwise the table is another sheet of the network's own workbook.
			err = errors.New("--nodes-sheet needs a workbook; give one as --nodes, or omit the flag")
		}
		if err != nil {
			return err
		}
		return read(nodes, data)
	})
	if err != nil {
		return err
	}
	return b.Finish(nodes)
}
