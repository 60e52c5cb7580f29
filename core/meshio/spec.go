package meshio

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/rps/rps/core/mesh"
)

// The values of [Spec.Reading].
const (
	// FirstReading reads files as the first releases did, so that their results still verify.
	// docs/input.md lists what it gets wrong.
	FirstReading = 1
	// LatestReading is the default.
	LatestReading = 2
)

// Spec says how a file becomes a problem: how to read it, and what its radio is. The zero
// value takes the file as it is. Every result records the spec of its problem, as [Flags].
// Messages call each setting by its rpsctl flag, given here.
type Spec struct {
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
	// Keep (--keep) has conditions such as "status=active" or "status!=planned,dead". A node or link that has the
	// attribute and fails one is left out. The prefix "nodes." or "links." limits a condition to those.
	Keep []string
	// DropUnreachable (--drop-unreachable) leaves out nodes that cannot reach a
	// gateway, which are otherwise an error.
	DropUnreachable bool
	// ProvisionalGateways lets a network have no gateway, for a caller that chooses them itself.
	// Each connected part then gets one, which [Source.ProvisionalGateways] lists. No result records this.
	ProvisionalGateways bool
	// Nodes (--nodes), unless nil, is a table of nodes whose loads, gateway marks,
	// positions and parents override the file's.
	Nodes io.Reader
	// NodesFile is the name by which a result records Nodes. This package never opens it.
	NodesFile string

	// Sheet (--sheet) names a workbook's sheet; the default is the first. NodesSheet
	// (--nodes-sheet) names that of Nodes, or without Nodes one of the same workbook.
	Sheet, NodesSheet string
	// Map (--map) gives the keys or columns that hold fields, where the file has its own
	// names for them, such as {"id": "name", "packets": "demand"}. It applies to Nodes too.
	Map map[string]string
	// Radio says what the links can carry and what disturbs them.
	Radio RadioOptions
	// Wired (--wired) are the types of the links that are wires. Those are kept whatever LinkTypes says.
	Wired []string
	// Downlink (--downlink) makes each node also receive packets: as many as its attribute packets_down
	// says, or else PacketsDown (--packets-down), for which nil means 1.
	Downlink    bool
	PacketsDown *int
	// Traffic gives speeds and demands in place of rates and packets.
	Traffic TrafficOptions
	// Hopping (--hopping) is the sequence of IEEE 802.15.4 channels that the plan hops over.
	// Only those count in a trace. See [Spec.HoppingSequence] for the default.
	Hopping []int
	// Reading (--reading) is [FirstReading] or [LatestReading]; 0 means the latest.
	Reading int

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

// ReadOptions is another name for [Spec].
type ReadOptions = Spec

// The channels of IEEE 802.15.4 at 2.4 GHz.
const (
	firstChannel = 11
	lastChannel  = 26
)

// HoppingSequence returns Hopping, or else the usual sequence of TSCH-Sim and Contiki-NG: 15, 25, 26
// and 20 for up to 4 channels, and all 16 for more. It is nil for more channels than the band has.
func (s Spec) HoppingSequence() []int {
	switch channels := s.radio().Channels; {
	case len(s.Hopping) > 0:
		return slices.Clone(s.Hopping)
	case channels <= 4:
		return []int{15, 25, 26, 20}
	case channels <= 16:
		return []int{16, 17, 23, 18, 26, 15, 25, 22, 19, 11, 12, 13, 24, 14, 20, 21}
	}
	return nil
}

// radio is Radio with its preset and defaults filled in.
func (s Spec) radio() RadioOptions {
	o := s.Radio
	if o.Preset == PresetTSCH {
		o.Interference = cmp.Or(o.Interference, mesh.Bidirectional)
		o.Channels = cmp.Or(o.Channels, 4)
		if s.Traffic.Capacity == "" {
			o.QueueLimit = cmp.Or(o.QueueLimit, 4)
		}
		o.Headroom = cmp.Or(o.Headroom, mesh.Fraction{Num: 3, Den: 2})
		o.PDR = cmp.Or(o.PDR, "pdr")
	}
	o.MinPDR = cmp.Or(o.MinPDR, mesh.Fraction{Num: 1, Den: 4})
	return o
}

func (s Spec) linkTypes() []string {
	return slices.DeleteFunc(append([]string{s.LinkType}, s.LinkTypes...), func(t string) bool { return t == "" })
}

func (s Spec) check() error {
	switch {
	case s.Packets != nil && *s.Packets < 0:
		return fmt.Errorf("--packets is %d; use 0 or more", *s.Packets)
	case s.Reading < 0 || s.Reading > LatestReading:
		return fmt.Errorf("--reading is %d; use %d or %d, or a newer rpsctl", s.Reading, FirstReading, LatestReading)
	}
	return cmp.Or(checkDistance("--range", s.Range), s.Radio.check(), s.checkHopping(), s.checkTraffic())
}

func (s Spec) checkHopping() error {
	for k, c := range s.Hopping {
		if c < firstChannel || c > lastChannel {
			return fmt.Errorf("--hopping has channel %d; use %d to %d", c, firstChannel, lastChannel)
		}
		if slices.Contains(s.Hopping[:k], c) {
			return fmt.Errorf("--hopping has channel %d twice, so cells with different offsets would collide; "+
				"list each once", c)
		}
	}
	if channels := s.radio().Channels; len(s.Hopping) > 0 && len(s.Hopping) < channels {
		return fmt.Errorf("the plan has %d channels and --hopping only %d; list more, or solve with --channels %[2]d",
			channels, len(s.Hopping))
	}
	return nil
}
