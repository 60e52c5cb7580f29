package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/rps/rps/cli/internal/report/layout"
	"github.com/rps/rps/modelfmt/display"
)

// The colours of the still pictures, which page/style.css repeats. Each kind of
// mark also has its own shape or width, for those who cannot tell them apart.
const (
	inkColour        = "#17202e"
	mutedColour      = "#596579"
	linkColour       = "#dbe0e8"
	treeColour       = "#66748a"
	sendColour       = "#1560d4"
	bottleneckColour = "#c2570c"
	bandColour       = "#fbd9a5"
	stripeColour     = "#f4f6f9"
)

// titleColumns is the most of a network's name that a picture shows.
const titleColumns = 60

func (r *report) title() string {
	return shorten(display.Line(cmp.Or(r.opts.Title, "Routing and schedule")), titleColumns)
}

// placement says how far a drawing can be read as a map.
func placement(d layout.Drawing) string {
	switch missing := len(d.Points) - d.Surveyed; {
	case d.Surveyed == 0:
		return "Laid out from the links"
	case missing > 0:
		return fmt.Sprintf("Drawn by position; %s without one placed nearby", count(missing, "node"))
	default:
		return "Drawn by position"
	}
}

// byImportance lists the nodes in the order in which they deserve a label or a
// row: gateways, the bottleneck's senders, then the rest, the busiest first.
func (r *report) byImportance() []int {
	rank := func(i int) int {
		switch {
		case r.net.Node(i).Gateway:
			return 0
		case r.bottleneck[i]:
			return 1
		default:
			return 2
		}
	}
	nodes := make([]int, r.net.Len())
	for i := range nodes {
		nodes[i] = i
	}
	slices.SortStableFunc(nodes, func(a, b int) int { return cmp.Or(rank(a)-rank(b), r.stats.Sent[b]-r.stats.Sent[a]) })
	return nodes
}

// sendingSlots lists the slots, counted from 1, in which each wanted node sends.
func (r *report) sendingSlots(wanted func(node int) bool) [][]int {
	slots := make([][]int, r.net.Len())
	for t, slot := range r.res.Schedule {
		for _, send := range slot {
			if wanted(send.From) {
				slots[send.From] = append(slots[send.From], t+1)
			}
		}
	}
	return slots
}
