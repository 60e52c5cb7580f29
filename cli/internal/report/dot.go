package report

import (
	"strconv"
	"strings"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/modelfmt/display"
)

// dotSlots is the most slots that a link's label lists.
const dotSlots = 6

// writeDOT describes the routing tree to Graphviz, with the gateways on top.
func writeDOT(r *report) error {
	r.print("digraph routing {\n")
	r.printf("  graph [rankdir=BT, labelloc=t, fontname=Helvetica, label=%s];\n", dotLabel(r.status()+": "+r.verdict()))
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

	slots := r.sendingSlots(func(i int) bool { return r.stats.Sent[i] <= dotSlots })
	for i, parent := range r.res.Tree {
		if parent == mesh.NoParent {
			continue
		}
		r.printf("  %s -> %s [sent=%d, label=%s", names[i], names[parent], r.stats.Sent[i], dotLabel(linkLabel(r.stats.Sent[i], slots[i])))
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

// linkLabel lists a link's slots if they are given, and else counts its packets.
func linkLabel(sent int, slots []int) string {
	if len(slots) == 0 {
		return " " + count(sent, "packet")
	}
	numbers := make([]string, len(slots))
	for k, t := range slots {
		numbers[k] = strconv.Itoa(t)
	}
	if len(slots) == 1 {
		return " slot " + numbers[0]
	}
	return " slots " + strings.Join(numbers, ", ")
}

// dotName quotes an id. Backslashes are doubled before hidden characters are
// spelled out, so that two ids never share a name.
func dotName(id string) string {
	return `"` + strings.ReplaceAll(display.Line(strings.ReplaceAll(id, `\`, `\\`)), `"`, `\"`) + `"`
}

// dotLabel quotes text for a label, in which Graphviz also expands entities.
func dotLabel(text string) string { return dotName(strings.ReplaceAll(text, "&", "&amp;")) }
