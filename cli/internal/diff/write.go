package diff

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/rps/rps/cli/internal/display"
	"github.com/rps/rps/cli/internal/report"
	"github.com/rps/rps/core/mesh"
)

// Formats lists the names that [Diff.Write] accepts, the default first.
func Formats() []string { return []string{"text", "json", "csv", "html"} }

// Options adjust what [Diff.Write] shows.
type Options struct {
	// Title names the two plans on the page.
	Title string
	// Verbose lists every slot, where text and the page would count the rest.
	Verbose bool
	// Network, unless nil, lends the nodes its names and positions.
	Network *mesh.Problem
}

// listedSlots is how many slots a line names, unless it is verbose.
const listedSlots = 8

// writer shows a Diff. It leaves errors to Flush, which returns the first.
type writer struct {
	*Diff
	out   *bufio.Writer
	opts  Options
	names map[string]string
}

// Write shows the difference in one of the [Formats].
func (d *Diff) Write(to io.Writer, format string, opts Options) error {
	w := &writer{Diff: d, out: bufio.NewWriter(to), opts: opts, names: map[string]string{}}
	if opts.Network != nil {
		for i, name := range report.Names(opts.Network) {
			w.names[opts.Network.Network().Node(i).ID] = name
		}
	}
	var err error
	switch format {
	case "text":
		w.text()
	case "json":
		err = w.json()
	case "csv":
		w.csv()
	case "html":
		err = w.page()
	default:
		err = fmt.Errorf("unknown format %q; use one of %s", format, strings.Join(Formats(), ", "))
	}
	if err != nil {
		return err
	}
	return w.out.Flush()
}

func (w *writer) name(id string) string {
	if name, ok := w.names[id]; ok {
		return display.Line(name)
	}
	return display.Line(id)
}

// headline says how many nodes must be reprogrammed.
func (w *writer) headline() string {
	nodes := len(w.Nodes) - len(w.Left)
	if nodes == 0 && len(w.Left) == 0 {
		return "No node differs"
	}
	return fmt.Sprintf("%d of %s to reprogram", nodes, display.Count(nodes+w.Unchanged, "node"))
}

// summary has a sentence on the nodes, if any differ, and one on the frame.
func (w *writer) summary() []string {
	var lines []string
	if len(w.Nodes) > 0 {
		lines = append(lines, fmt.Sprintf("%d changed, %d affected, %d joined, %d left.",
			len(w.Changed), len(w.Affected), len(w.Joined), len(w.Left)))
	}
	if w.Old == w.New {
		return append(lines, "The frame keeps its "+w.New.String()+".")
	}
	return append(lines, fmt.Sprintf("The frame goes from %s to %s.", w.Old, w.New),
		"Unless both plans are deployed with one --period, that concerns every node.")
}

func (f Frame) String() string {
	if f.DownlinkSlots == 0 {
		return display.Count(f.Slots, "slot")
	}
	return fmt.Sprintf("%s (%d up, %d down)", display.Count(f.Slots, "slot"), f.Slots-f.DownlinkSlots, f.DownlinkSlots)
}

// legend explains the lines of details.
func (w *writer) legend() string {
	if w.showChannels {
		return "+ gained, - lost; cells are slot@channel, and * is spare"
	}
	return "+ gained, - lost; cells are slots, and * is spare"
}

// details describes a node's differences, one a line.
func (w *writer) details(node Node) []string {
	var lines []string
	if node.Parent.differs() {
		lines = append(lines, w.choice(node, "parent", node.Parent, "none (gateway)"))
	}
	if node.Backup.differs() {
		lines = append(lines, w.choice(node, "backup", node.Backup, "none"))
	}
	return append(w.cellLines(lines, "+", node.Gained), w.cellLines(nil, "-", node.Lost)...)
}

func (w *writer) choice(node Node, noun string, c Choice, none string) string {
	name := func(id *string) string {
		if id == nil {
			return none
		}
		return w.name(*id)
	}
	switch node.Status {
	case Joined:
		return noun + " " + name(c.New)
	case Left:
		return noun + " was " + name(c.Old)
	default:
		return noun + " " + name(c.New) + ", was " + name(c.Old)
	}
}

// cellLines appends a line for each run of cells with one role, peer and subframe.
func (w *writer) cellLines(lines []string, sign string, cells []Cell) []string {
	for len(cells) > 0 {
		first := cells[0]
		run := slices.IndexFunc(cells, func(c Cell) bool {
			return c.Role != first.Role || c.Peer != first.Peer || c.Subframe != first.Subframe
		})
		if run < 0 {
			run = len(cells)
		}
		what := "sends to " + w.name(first.Peer)
		if first.Role == receive {
			what = "receives from " + w.name(first.Peer)
		}
		if first.Subframe == downlink {
			what += " in the downlink"
		}
		lines = append(lines, sign+" "+what+": "+w.slotList(cells[:run]))
		cells = cells[run:]
	}
	return lines
}

func (w *writer) slotList(cells []Cell) string {
	var items []string
	for k, c := range cells {
		if k == listedSlots && !w.opts.Verbose {
			items = append(items, fmt.Sprintf("and %d more", len(cells)-k))
			break
		}
		item := strconv.Itoa(c.Slot)
		if w.showChannels {
			item += "@" + strconv.Itoa(c.Channel)
		}
		if c.Spare {
			item += "*"
		}
		items = append(items, item)
	}
	return strings.Join(items, ", ")
}

func (w *writer) text() {
	fmt.Fprintf(w.out, "%s.\n%s\n", w.headline(), strings.Join(w.summary(), "\n"))
	if len(w.Nodes) > 0 {
		fmt.Fprintf(w.out, "\nNodes (%s)\n", w.legend())
	}
	for _, node := range w.Nodes {
		fmt.Fprintf(w.out, "  %s: %s\n", w.name(node.ID), node.Status)
		for _, line := range w.details(node) {
			fmt.Fprintf(w.out, "    %s\n", line)
		}
	}
}

func (w *writer) json() error {
	text, err := display.JSON(w.Diff)
	w.out.Write(text)
	w.out.WriteByte('\n')
	return err
}

// csv has a row for each difference. One that concerns no cell leaves the cell's columns empty.
func (w *writer) csv() {
	w.out.WriteString("node,status,change,role,peer,subframe,slot,channel,spare\n")
	for _, node := range w.Nodes {
		start := report.CSVCell(node.ID) + "," + string(node.Status)
		choice := func(role string, c Choice) {
			if c.differs() && c.New != nil {
				fmt.Fprintf(w.out, "%s,gained,%s,%s,,,,\n", start, role, report.CSVCell(*c.New))
			}
			if c.differs() && c.Old != nil {
				fmt.Fprintf(w.out, "%s,lost,%s,%s,,,,\n", start, role, report.CSVCell(*c.Old))
			}
		}
		cells := func(change string, list []Cell) {
			for _, c := range list {
				fmt.Fprintf(w.out, "%s,%s,%s,%s,%s,%d,%d,%t\n",
					start, change, c.Role, report.CSVCell(c.Peer), c.Subframe, c.Slot, c.Channel, c.Spare)
			}
		}
		choice("parent", node.Parent)
		choice("backup", node.Backup)
		cells("gained", node.Gained)
		cells("lost", node.Lost)
		if !node.Parent.differs() && !node.Backup.differs() && len(node.Gained)+len(node.Lost) == 0 {
			w.out.WriteString(start + ",,,,,,,\n") // a gateway without cells, which joined or left
		}
	}
}
