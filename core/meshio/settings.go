package meshio

import (
	"slices"

	"github.com/rps/rps/core/mesh"
)

// Settings lists the settings of a [Spec] that have a flag, and that a result records.
func Settings() []Setting { return slices.Clone(settings) }

const (
	inputGroup   = "Input"
	radioGroup   = "Radio"
	trafficGroup = "Traffic"
)

// settings is the one list from which rpsctl and the Nextmv app take their flags.
var settings = []Setting{
	{
		Name: "gateway", Group: inputGroup, Form: Repeated,
		Usage: "make the node with this `id` or name a gateway, in place of the file's; repeatable",
		value: func(s *Spec) textValue { return listOf(&s.Gateways) },
	},
	{
		Name: "packets", Group: inputGroup,
		Usage: "the load `n` of each node that states none (default 1)",
		value: func(s *Spec) textValue { return countOf(&s.Packets) },
	},
	{
		Name: "range", Group: inputGroup,
		Usage: "link nodes at most this `distance` apart; metres for latitude and longitude",
		value: func(s *Spec) textValue { return amountOf(&s.Range, "a distance") },
	},
	{
		Name: "link-type", Group: inputGroup, Form: Repeated,
		Usage: "keep only the links of this `type`; repeatable",
		value: func(s *Spec) textValue { return listOf(&s.LinkTypes) },
	},
	{
		Name: "keep", Group: inputGroup, Form: Repeated,
		Usage: "keep only the links and nodes that meet a `condition` such as status!=planned; repeatable",
		value: func(s *Spec) textValue { return listOf(&s.Keep) },
	},
	{
		Name: "drop-unreachable", Group: inputGroup, Form: Switch,
		Usage: "leave out nodes that cannot reach a gateway",
		value: func(s *Spec) textValue { return switchOf(&s.DropUnreachable) },
	},
	{
		Name: "nodes", Group: inputGroup,
		Usage: "add loads, gateways, positions or parents from the table in this `file`",
		value: func(s *Spec) textValue { return textOf(&s.NodesFile) },
	},
	{
		Name: "map", Group: inputGroup, Form: List,
		Usage: "the file's own keys or columns, as a `list` such as id=name,packets=demand",
		value: func(s *Spec) textValue { return pairsOf(&s.Map) },
	},
	{
		Name: "sheet", Group: inputGroup,
		Usage: "the `name` of a workbook's sheet (default: the first)",
		value: func(s *Spec) textValue { return textOf(&s.Sheet) },
	},
	{
		Name: "nodes-sheet", Group: inputGroup,
		Usage: "the `name` of the sheet of nodes, in the --nodes workbook or else in the network's",
		value: func(s *Spec) textValue { return textOf(&s.NodesSheet) },
	},
	{
		Name: "encoding", Group: inputGroup,
		Usage: "the `name` of the text's encoding, such as windows-1250 (default: detected)",
		value: func(s *Spec) textValue { return textOf(&s.Encoding) },
	},
	{
		Name: "separator", Group: inputGroup,
		Usage:   "a table's separator, by `name`: comma, semicolon, tab, pipe or space (default: detected)",
		Choices: []string{"comma", "semicolon", "tab", "pipe", "space"},
		value:   func(s *Spec) textValue { return textOf(&s.Separator) },
	},
	{
		Name: "decimal", Group: inputGroup,
		Usage:   "the decimal `mark`: point or comma (default: detected)",
		Choices: []string{"point", "comma"},
		value:   func(s *Spec) textValue { return textOf(&s.Decimal) },
	},
	{
		Name: "header", Group: inputGroup,
		Usage:   "a table has a header: `yes|no` (default: detected)",
		Choices: []string{"yes", "no"},
		value:   func(s *Spec) textValue { return textOf(&s.Header) },
	},
	{
		Name: "columns", Group: inputGroup, Form: List,
		Usage: "a table's columns in order, as a `list` such as id,lat,lon; - skips one",
		value: func(s *Spec) textValue { return listOf(&s.Columns) },
	},
	{
		Name: "reading", Group: inputGroup,
		Usage:   "the `version` of the rules for reading: 2, or 1 for those of the first releases",
		Choices: []string{"1", "2"},
		value:   func(s *Spec) textValue { return positiveOf(&s.Reading) },
	},
	{
		Name: "radio", Group: radioGroup,
		Usage:   "a preset for the flags below, by `name`: tsch",
		Choices: []string{PresetTSCH},
		value:   func(s *Spec) textValue { return choiceOf(&s.Radio.Preset, "use tsch", PresetTSCH) },
	},
	{
		Name: "interference", Group: radioGroup,
		Usage:   "the conflict `rule`: protocol, bidirectional or primary (default protocol)",
		Choices: []string{string(mesh.Protocol), string(mesh.Bidirectional), string(mesh.Primary)},
		value: func(s *Spec) textValue {
			const remedy = "use protocol, bidirectional or primary"
			return choiceOf(&s.Radio.Interference, remedy, mesh.Protocol, mesh.Bidirectional, mesh.Primary)
		},
	},
	{
		Name: "channels", Group: radioGroup,
		Usage: "the number `n` of channels (default 1)",
		value: func(s *Spec) textValue { return positiveOf(&s.Radio.Channels) },
	},
	{
		Name: "hopping", Group: radioGroup, Form: List,
		Usage: "the hopping sequence, as a `list` of channels (default: 15,25,26,20, or all 16 if need be)",
		value: func(s *Spec) textValue { return numbersOf(&s.Hopping) },
	},
	{
		Name: "rate", Group: radioGroup,
		Usage: "the link attribute or column, by `key`, that gives packets a slot",
		value: func(s *Spec) textValue { return textOf(&s.Radio.Rate) },
	},
	{
		Name: "pdr", Group: radioGroup,
		Usage: "the `key` that gives a link's delivery ratio; KEY/100 for percent, 1/KEY for ETX",
		value: func(s *Spec) textValue { return textOf(&s.Radio.PDR) },
	},
	{
		Name: "min-pdr", Group: radioGroup,
		Usage: "pairs with a lower delivery `ratio` only interfere (default 0.25)",
		value: func(s *Spec) textValue { return fractionOf(&s.Radio.MinPDR) },
	},
	{
		Name: "headroom", Group: radioGroup,
		Usage: "give each link this `multiple` of the cells that it needs (default 1)",
		value: func(s *Spec) textValue { return fractionOf(&s.Radio.Headroom) },
	},
	{
		Name: "interference-range", Group: radioGroup,
		Usage: "nodes at most this `distance` apart hear each other",
		value: func(s *Spec) textValue { return amountOf(&s.Radio.InterferenceRange, "a distance") },
	},
	{
		Name: "interference-hops", Group: radioGroup,
		Usage: "nodes at most `n` links apart hear each other (default 1)",
		value: func(s *Spec) textValue { return positiveOf(&s.Radio.InterferenceHops) },
	},
	{
		Name: "queue-limit", Group: radioGroup,
		Usage: "a node may hold at most `n` packets after it receives one (default none)",
		value: func(s *Spec) textValue { return queueLimitOf(&s.Radio.QueueLimit) },
	},
	{
		Name: "parents", Group: radioGroup,
		Usage: "the node attribute or column, by `key`, that fixes a node's parent",
		value: func(s *Spec) textValue { return textOf(&s.Radio.Parents) },
	},
	{
		Name: "wired", Group: radioGroup, Form: Repeated,
		Usage: "the links of this `type` are wires, which take no cells; repeatable",
		value: func(s *Spec) textValue { return listOf(&s.Wired) },
	},
	{
		Name: "downlink", Group: trafficGroup, Form: Switch,
		Usage: "also plan the packets from the gateways to the nodes, on the same tree",
		value: func(s *Spec) textValue { return switchOf(&s.Downlink) },
	},
	{
		Name: "packets-down", Group: trafficGroup,
		Usage: "the packets `n` that each node receives, unless it states packets_down (default 1)",
		value: func(s *Spec) textValue { return countOf(&s.PacketsDown) },
	},
	{
		Name: "capacity", Group: trafficGroup,
		Usage: "the link attribute or column, by `key`, that gives a speed such as Mbit/s",
		value: func(s *Spec) textValue { return textOf(&s.Traffic.Capacity) },
	},
	{
		Name: "demand", Group: trafficGroup,
		Usage: "each node's traffic in the unit of --capacity, as a number or by `key` (default 1)",
		value: func(s *Spec) textValue { return textOf(&s.Traffic.Demand) },
	},
	{
		Name: "demand-down", Group: trafficGroup,
		Usage: "the same for --downlink, as a number or by `key` (default: as --demand)",
		value: func(s *Spec) textValue { return textOf(&s.Traffic.DemandDown) },
	},
	{
		Name: "demand-unit", Group: trafficGroup,
		Usage: "the `demand` that one packet a frame stands for (default: chosen)",
		value: func(s *Spec) textValue { return fractionOf(&s.Traffic.DemandUnit) },
	},
	{
		Name: "capacity-unit", Group: trafficGroup,
		Usage: "the `capacity` that moves one packet in a cell (default: chosen)",
		value: func(s *Spec) textValue { return fractionOf(&s.Traffic.CapacityUnit) },
	},
}
