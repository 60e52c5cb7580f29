package report

import (
	"cmp"
	"slices"

	"github.com/rps/rps/cli/internal/display"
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
	hearingColour    = "#9a4fd0"
	backupColour     = "#d6247a"
	changedColour    = "#ffd92e"
)

// gradeStyles draw the links of each grade of quality, the weakest first.
var gradeStyles = [grades]struct{ colour, dashes string }{{"#d1344b", "2 3"}, {"#b08900", "7 3"}, {"#0f8b7d", "none"}}

// titleColumns is the most of a network's name that a picture shows.
const titleColumns = 60

func (r *report) title() string {
	return shorten(display.Line(cmp.Or(r.opts.Title, "Routing and schedule")), titleColumns)
}

// byImportance lists the nodes in the order in which they deserve a label or a
// row: gateways, the bottleneck's senders, then the rest, the busiest first.
func (r *report) byImportance() []int {
	nodes, rank := make([]int, r.net.Len()), slices.Repeat([]int{2}, r.net.Len())
	for i := range nodes {
		if nodes[i] = i; r.net.Node(i).Gateway {
			rank[i] = 0
		} else if r.bottleneck[i] {
			rank[i] = 1
		}
	}
	slices.SortFunc(nodes, func(a, b int) int {
		return cmp.Or(rank[a]-rank[b], r.links[b].airCells()-r.links[a].airCells(), a-b)
	})
	return nodes
}
