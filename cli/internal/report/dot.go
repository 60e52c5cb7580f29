package report

import (
	"slices"
	"strconv"
	"strings"

	"github.com/rps/rps/cli/internal/display"
	"github.com/rps/rps/core/mesh"
)

// dotSlots is the most slots that a link's label lists.
const dotSlots = 6

// writeDOT describes the routing tree to Graphviz, with the gateways on top.
func writeDOT(r *report) error {
	title := r.status() + ": " + r.verdict()
	if r.showChannels {
		title += " (cells are slot@channel)"
	}
	r.print("digraph routing {\n")
	r.printf("  graph [rankdir=BT, labelloc=t, fontname=Helvetica, label=%s];\n", dotLabel(title))
	r.printf("  node [fontname=Helvetica, color=%q];\n", inkColour)
	r.printf("  edge [fontname=Helvetica, fontsize=10, color=%q];\n", treeColour)

	names := make([]string, r.net.Len())
	for i := range names {
		node := r.net.Node(i)
		names[i] = dotName(node.ID)
		r.printf("  %s [label=%s, ", names[i], dotLabel(r.label(i, unlimited)))
		if node.Gateway {
			r.print("gateway=true, shape=box, peripheries=2];\n")
		} else {
			r.printf("packets=%d, peak_queue=%d];\n", node.Packets, r.stats.PeakQueue[i])
		}
	}

	// The same walk notes the channels that each link uses.
	used := make([][]int, r.net.Len())
	cells := r.cellsOf(func(i int, c cell) bool {
		if r.showChannels && !slices.Contains(used[i], c.channel) {
			used[i] = append(used[i], c.channel)
		}
		return r.stats.Cells[i] <= dotSlots
	})
	for i, parent := range r.res.Tree {
		if parent == mesh.NoParent {
			continue
		}
		channels := channelList(used[i])
		r.printf("  %s -> %s [sent=%d, label=%s", names[i], names[parent], r.stats.Sent[i], dotLabel(r.linkLabel(i, cells[i], channels)))
		if r.showChannels {
			r.printf(", channels=%q", strings.Join(channels, ","))
		}
		if r.showCells {
			r.printf(", cells=%d, packets_per_cell=%s", r.stats.Cells[i], decimal(r.problem.Rate(i, parent).Float()))
		}
		if r.bottleneck[i] {
			r.printf(", bottleneck=true, penwidth=3, color=%q", bottleneckColour)
		} else if r.stats.Sent[i] == 0 {
			r.print(", style=dashed")
		}
		r.print("];\n")
	}
	r.print("}\n")
	return nil
}

// linkLabel lists the cells of node i's link if they are few, and else counts them.
func (r *report) linkLabel(i int, cells []cell, channels []string) string {
	if r.showChannels && r.stats.Cells[i] > dotSlots {
		return " " + r.load(i) + " on " + display.Plural(len(channels), "channel") + " " + strings.Join(channels, ", ")
	}
	if len(cells) == 0 {
		return " " + r.load(i)
	}
	slots := make([]string, len(cells))
	for k, c := range cells {
		if slots[k] = strconv.Itoa(c.slot); r.showChannels {
			slots[k] += "@" + strconv.Itoa(c.channel)
		}
	}
	label := " " + display.Plural(len(slots), "slot") + " " + strings.Join(slots, ", ")
	if r.showCells {
		return " " + count(r.stats.Sent[i], "packet") + " in" + label
	}
	return label
}

// channelList sorts the channels, and spells them.
func channelList(channels []int) (list []string) {
	slices.Sort(channels)
	for _, channel := range channels {
		list = append(list, strconv.Itoa(channel))
	}
	return list
}

// dotName quotes an id. Backslashes are doubled before hidden characters are
// spelled out, so that two ids never share a name.
func dotName(id string) string {
	return `"` + strings.ReplaceAll(display.Line(strings.ReplaceAll(id, `\`, `\\`)), `"`, `\"`) + `"`
}

// dotLabel quotes text for a label, in which Graphviz also expands entities.
func dotLabel(text string) string { return dotName(strings.ReplaceAll(text, "&", "&amp;")) }
