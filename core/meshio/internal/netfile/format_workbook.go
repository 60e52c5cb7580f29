package netfile

import (
	"fmt"

	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/netgraph"
	"github.com/rps/rps/core/meshio/internal/table"
	"github.com/rps/rps/core/meshio/internal/xlsx"
)

// workbookFormat is Excel's .xlsx. One sheet is read as a table, with its rows as the lines.
type workbookFormat struct{}

func (workbookFormat) matches(d *document) bool { return d.data != nil }

func (workbookFormat) read(b *netgraph.Builder, d *document) error {
	opts := xlsx.Options{Sheet: b.Options.Sheet, Flag: sheetFlag(b), Revise: b.Revise, Warnf: b.Warnf}
	if b.Options.Nodes == nil {
		opts.Skip = b.Options.NodesSheet
	}
	name, text, err := xlsx.ReadSheet(b.Ctx, d.data, opts)
	if err != nil {
		return err
	}
	b.Options.Separator = "tab"
	if err := table.Read(b, text); err != nil {
		return fmt.Errorf("sheet %s: %w", message.Quote(name), err)
	}
	return nil
}

func sheetFlag(b *netgraph.Builder) string {
	if b.IsNodeTable {
		return "--nodes-sheet"
	}
	return "--sheet"
}
