// Package netfile parses network files into what they state, before any
// default is applied. It holds everything that knows a format's syntax.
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
	MaxBytes   = 64 << 20 // after gunzip
	MaxNesting = 100
	MaxNodes   = 250_000
	MaxLinks   = 2_500_000
)

// Options are the parts of meshio.ReadOptions that steer parsing.
type Options struct {
	Encoding, Decimal, Separator, Header string
	Columns                              []string
	LinkTypes                            []string
	// Rate and PDR name attributes of links, and Parents and Extra those of nodes.
	Rate, PDR, Parents, Extra string
	// Measured says that distances will be measured, for links or for interference.
	Measured bool
	// Range, unless 0, says that links will be made from the positions.
	Range float64
	// HasNodeTable says that another file describes the nodes of this one.
	HasNodeTable bool
	// NodeTable says that the file describes the nodes of another file.
	NodeTable bool
}

// Parse reads a file of any known format. The graph has at least one node.
func Parse(ctx context.Context, r io.Reader, opts Options) (*Graph, error) {
	if err := opts.check(); err != nil {
		return nil, err
	}
	data, err := readAll(ctx, r)
	if err != nil {
		return nil, err
	}
	b := newBuilder(ctx, opts)
	text, err := decode(data, opts.Encoding, b.Warnf)
	if err != nil {
		return nil, err
	}
	if err := parseText(b, text); err != nil {
		return nil, err
	}
	return b.finish()
}

func parseText(b *builder, text string) error {
	start := strings.TrimSpace(text)
	switch {
	case start == "":
		return errors.New("the file is empty; it needs nodes and links")
	case jsonStart(text) >= 0:
		return parseJSON(b, text)
	case looksLikeXML(start):
		return parseGraphML(b, text)
	case graphOpening(start) == "{":
		return parseDOT(b, text)
	case graphOpening(start) == "[":
		return errors.New("this is GML, which is not read; export the network as GraphML or node-link JSON")
	default:
		return parseTable(b, text)
	}
}

func (o Options) check() error {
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
