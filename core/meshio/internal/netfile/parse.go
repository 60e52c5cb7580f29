// Package netfile parses network files into what they state, before any default
// is applied. Each format_*.go file knows one syntax and feeds a builder. The
// check_*.go files then look for what may have been misunderstood, in any format.
package netfile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// Limits on a file. They lie well above real use and bound the memory that a
// file can claim.
const (
	MaxBytes   = 64 << 20 // unpacked
	MaxNesting = 100
	MaxNodes   = 250_000
	MaxLinks   = 2_500_000
)

// Options are the parts of meshio.Spec that steer parsing.
type Options struct {
	Encoding, Decimal, Separator, Header string
	Sheet, NodesSheet                    string
	Columns, LinkTypes, Gateways, Keep   []string
	Map                                  map[string]string
	// Rate and PDR name attributes of links, and Parents and Extra those of nodes.
	Rate, PDR, Parents, Extra string
	Range, InterferenceRange  float64
	// Wired are the types of the links that are wires.
	Wired []string
	Loads LoadKeys
	// MinPDR is the least delivery ratio of a link, and Hopping the channels that count in a trace.
	MinPDR  float64
	Hopping []int
	// FirstReading keeps the mistakes of the first releases, on which their results rest.
	FirstReading bool
	// Nodes, unless nil, is a second file that describes the nodes.
	Nodes io.Reader
}

// Measured reports whether distances matter.
func (o *Options) Measured() bool { return o.Range > 0 || o.InterferenceRange > 0 }

func (o *Options) hasNodeTable() bool { return o.Nodes != nil || o.NodesSheet != "" }

// Parse reads a file of any known format. Unless there is an error, the graph has at
// least one node. With an error it still has the warnings.
func Parse(ctx context.Context, r io.Reader, opts Options) (*Graph, error) {
	keys, err := newMapping(opts.Map)
	b := newBuilder(ctx, opts, keys)
	filters, errFilters := parseFilters(opts.Keep)
	b.filters = filters
	if err = errors.Join(err, errFilters, opts.check()); err == nil {
		err = b.parse(r)
	}
	graph := b.Graph // a copy, which lets go of the builder
	return &graph, err
}

func (b *builder) parse(r io.Reader) error {
	data, err := readAll(b.ctx, r)
	if err != nil {
		return err
	}
	if err := b.read(data); err != nil {
		return err
	}
	var table *builder
	if b.opts.hasNodeTable() {
		if table, err = b.parseNodeTable(data); err != nil {
			return fmt.Errorf("%s%w", inNodeTable, err)
		}
	}
	return b.finish(table)
}

const inNodeTable = "in the --nodes file: "

// parseNodeTable reads the --nodes file, or else another sheet of the network's own workbook.
func (b *builder) parseNodeTable(data []byte) (_ *builder, err error) {
	opts := b.opts
	opts.Separator, opts.Header, opts.Columns, opts.LinkTypes, opts.Sheet = "", "", nil, nil, opts.NodesSheet
	table := newBuilder(b.ctx, opts, b.mapping)
	table.isNodeTable = true
	table.filters = b.filters
	if opts.Nodes != nil {
		if data, err = readAll(b.ctx, opts.Nodes); err != nil {
			return nil, err
		}
	} else if !isZip(data) {
		return nil, errors.New("--nodes-sheet needs a workbook; give one as --nodes, or omit the flag")
	}
	table.idleStates = b.idleStates
	if err = table.read(data); err == nil {
		err = table.finish(nil)
	}
	for _, w := range table.Warnings {
		b.Warnf("%s%s", inNodeTable, w)
	}
	b.idleStates = table.idleStates
	b.Revised = b.Revised || table.Revised
	return table, err
}

func (o *Options) check() error {
	return errors.Join(
		checkChoice("--decimal", o.Decimal, "point", "comma"),
		checkChoice("--header", o.Header, "yes", "no"),
		checkChoice("--separator", o.Separator, "comma", "semicolon", "tab", "pipe", "space"),
	)
}

func checkChoice(flag, value string, choices ...string) error {
	if value == "" || slices.Contains(choices, value) {
		return nil
	}
	return fmt.Errorf("%s is %s; use one of: %s", flag, Quote(value), strings.Join(choices, ", "))
}

// revise is called where the file has something that the first releases misread.
// It reports whether to read it rightly.
func (b *builder) revise() bool {
	b.Revised = true
	return !b.opts.FirstReading
}
