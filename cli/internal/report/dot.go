package report

import (
	"slices"
	"strconv"
	"strings"

	"github.com/rps/rps/cli/internal/display"
	"github.com/rps/rps/core/mesh"
)

// dotSlots is the most slots of one kind that a link's label lists.
const dotSlots = 6

// dotGraph writes the routing tree and the backups.
type dotGraph struct {
	*report
	// ids are quoted.
	ids []string
	// cells has those of each node's cells that are few enough to list, and channels all that its tree link uses.
	cells    [][]placedCell
	channels [][]int
}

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

	g := &dotGraph{report: r, channels: make([][]int, r.net.Len())}
	g.cells = r.cellsByChild(func(c placedCell) bool {
		i := c.child()
		if r.showChannels && c.kind != backupCell && !slices.Contains(g.channels[i], c.channel) {
			g.channels[i] = append(g.channels[i], c.channel)
		}
		return r.links[i].cells[c.kind] <= dotSlots
	})
	g.nodes()
	for i, parent := range r.res.Tree {
		if parent != mesh.NoParent {
			g.treeLink(i, parent)
		}
	}
	for _, pair := range r.backupLinks() {
		g.backupLink(pair[0], pair[1])
	}
	r.print("}\n")
	return nil
}

func (g *dotGraph) nodes() {
	colours := g.colourTrees()
	nodes, meaning := g.ringed()
	ringed := g.marks(nodes)
	for i := range g.net.Len() {
		node := g.net.Node(i)
		g.ids = append(g.ids, dotName(node.ID))
		g.printf("  %s [label=%s, ", g.ids[i], dotLabel(g.label(i, unlimited)))
		if node.Gateway {
			g.print("gateway=true, shape=box, peripheries=2")
		} else {
			g.printf("packets=%d, peak_queue=%d", node.Packets, g.stats.PeakQueue[i])
		}
		if g.hasDownlink && !node.Gateway {
			g.printf(", packets_down=%d", g.packetsDown(i))
		}
		if colours != nil {
			g.printf(", color=%q", treeColours[colours[i]])
		}
		if ringed[i] {
			g.printf(", %s=true, style=filled, fillcolor=%q", meaning, changedColour)
		}
		g.print("];\n")
	}
}

func (g *dotGraph) treeLink(i, parent int) {
	link := g.links[i]
	channels := channelList(g.channels[i])
	label := []string{g.uplinkLabel(i, channels)}
	if link.cells[spareCell] > 0 {
		label = append(label, " spare: "+g.slotList(i, spareCell))
	}
	if link.cells[downlinkCell] > 0 {
		label = append(label, " down: "+g.slotList(i, downlinkCell))
	}
	g.printf("  %s -> %s [sent=%d, label=%s", g.ids[i], g.ids[parent], link.sent, dotLabel(label...))
	if g.showChannels && !link.wired {
		g.printf(", channels=%q", strings.Join(channels, ","))
	}
	if g.showCells && !link.wired {
		g.printf(", cells=%d, packets_per_cell=%s", link.cells[uplinkCell], decimal(g.problem.Rate(i, parent).Float()))
	}
	if link.cells[spareCell] > 0 {
		g.printf(", spare_cells=%d", link.cells[spareCell])
	}
	if g.hasDownlink {
		g.printf(", sent_down=%d, cells_down=%d", link.sentDown, link.cells[downlinkCell])
	}
	switch {
	case link.wired:
		g.printf(`, wire=true, color="%s:invis:%[1]s"`, inkColour)
	case g.bottleneck[i]:
		g.printf(", bottleneck=true, penwidth=3, color=%q", bottleneckColour)
	case link.sent+link.sentDown == 0:
		g.print(", style=dashed")
	}
	g.print("];\n")
}

// backupLink leaves the ranks to the tree.
func (g *dotGraph) backupLink(i, backup int) {
	cells := g.links[i].cells[backupCell]
	g.printf("  %s -> %s [backup=true, spare_cells=%d, ", g.ids[i], g.ids[backup], cells)
	label := "backup"
	if g.problem.Wired(i, backup) {
		g.print("wire=true, ")
		label += " by wire"
	} else if cells > 0 {
		label += ": " + g.slotList(i, backupCell)
	}
	g.printf("label=%s, constraint=false, style=dotted, color=%q, fontcolor=%[2]q];\n", dotLabel(label), backupColour)
}

// uplinkLabel lists the cells in which node i sends if they are few, and else counts them.
func (g *dotGraph) uplinkLabel(i int, channels []string) string {
	switch cells := g.links[i].cells[uplinkCell]; {
	case g.showChannels && cells > dotSlots:
		return " " + g.load(i) + " on " + display.Plural(len(channels), "channel") + " " + strings.Join(channels, ", ")
	case cells == 0 || cells > dotSlots:
		return " " + g.load(i)
	case g.showCells:
		return " " + count(g.links[i].sent, "packet") + " in " + g.slotList(i, uplinkCell)
	}
	return " " + g.slotList(i, uplinkCell)
}

// slotList lists node i's cells of one kind if they are few, and else counts them.
func (g *dotGraph) slotList(i int, kind cellKind) string {
	if cells := g.links[i].cells[kind]; cells > dotSlots {
		return count(cells, "cell")
	}
	var slots []string
	for _, c := range g.cells[i] {
		if c.kind != kind {
			continue
		}
		slot := strconv.Itoa(c.slot)
		if g.showChannels {
			slot += onChannel(c.channel)
		}
		slots = append(slots, slot)
	}
	return display.Plural(len(slots), "slot") + " " + strings.Join(slots, ", ")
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

// dotLabel quotes lines of text for a label, in which Graphviz also expands entities.
func dotLabel(lines ...string) string {
	escaped := make([]string, len(lines))
	for k, line := range lines {
		quoted := dotName(strings.ReplaceAll(line, "&", "&amp;"))
		escaped[k] = quoted[1 : len(quoted)-1]
	}
	return `"` + strings.Join(escaped, `\n`) + `"`
}
