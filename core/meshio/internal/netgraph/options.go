package netgraph

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/rps/rps/core/meshio/internal/message"
)

// Limits on a network. They lie well above real use, and bound the memory that a file can claim.
const (
	MaxNodes = 250_000
	MaxLinks = 2_500_000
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
	// Capacities says that Rate names speeds, and not packets a slot.
	Capacities bool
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

// HasNodeTable reports whether a second file or sheet describes the nodes.
func (o *Options) HasNodeTable() bool { return o.Nodes != nil || o.NodesSheet != "" }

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
	return fmt.Errorf("%s is %s; use one of: %s", flag, message.Quote(value), strings.Join(choices, ", "))
}

// Revise is called where the file has something that the first releases misread.
// It reports whether to read it rightly.
func (b *Builder) Revise() bool {
	b.Revised = true
	return !b.Options.FirstReading
}
