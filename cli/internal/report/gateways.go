package report

import (
	"math/bits"
	"slices"
	"strconv"

	"github.com/rps/rps/core/mesh"
)

// treeColours tell the gateways' trees apart. page/style.css repeats them. They leave blue to the
// transmissions and orange to the bottleneck.
var treeColours = [...]string{"#00876c", "#5b4bc4", "#8a7400", "#0e8aa8", "#cf3a3a", "#8c5a3c", "#5f8a12", "#b5359c"}

// gatewayOf gives each node the root of its tree.
func (r *report) gatewayOf() []int {
	roots := make([]int, r.net.Len())
	for _, i := range slices.Backward(r.leavesFirst) {
		roots[i] = i
		if parent := r.res.Tree[i]; parent != mesh.NoParent {
			roots[i] = roots[parent]
		}
	}
	return roots
}

// colourTrees gives each node its tree's index in treeColours, or returns nil if there is one gateway.
// Where colours must repeat, trees that touch get different ones as long as any is free.
func (r *report) colourTrees() []int {
	gateways := r.net.Gateways()
	if len(gateways) == 1 {
		return nil
	}
	roots := r.gatewayOf()
	touching := make([][]int, r.net.Len())
	for i, root := range roots {
		for _, j := range r.net.Neighbours(i) {
			if roots[j] < root {
				touching[root] = append(touching[root], roots[j])
			}
		}
	}
	colours := make([]int, r.net.Len())
	for k, gateway := range gateways {
		var taken uint
		for _, earlier := range touching[gateway] {
			taken |= 1 << colours[earlier]
		}
		colour := k % len(treeColours)
		for bits.OnesCount(taken) < len(treeColours) && taken&(1<<colour) != 0 {
			colour = (colour + 1) % len(treeColours)
		}
		colours[gateway] = colour
	}
	for i, root := range roots {
		colours[i] = colours[root]
	}
	return colours
}

// gatewayTable has a row for each of the gateways with the most nodes.
type gatewayTable struct {
	// Header names the columns of the figures.
	Header []string
	Rows   []gatewayRow
	// Rest counts the gateways that are left out, or is "".
	Rest string
}

type gatewayRow struct {
	Node    int
	Name    string
	Figures []string
}

// gatewayTable gives each gateway's nodes and load, and the share of the slots in which its own radio is busy.
// With capacities the load is the demand, since the packets then have no meaning to the user.
func (r *report) gatewayTable(mostRows, nameWidth int) gatewayTable {
	nodes := subtreeSums(r, func(int) int { return 1 })
	gateways := slices.Clone(r.net.Gateways())
	slices.SortStableFunc(gateways, func(a, b int) int { return nodes[b] - nodes[a] })
	if len(gateways) == mostRows+1 {
		mostRows++ // Counting the last would take a line too.
	}
	var table gatewayTable
	for _, i := range gateways[:min(len(gateways), mostRows)] {
		table.Rows = append(table.Rows, gatewayRow{Node: i, Name: r.label(i, nameWidth)})
	}
	if len(gateways) > mostRows {
		table.Rest = count(len(gateways)-mostRows, "more gateway")
	}
	column := func(name string, figure func(gateway int) string) {
		table.Header = append(table.Header, name)
		for k, row := range table.Rows {
			table.Rows[k].Figures = append(table.Rows[k].Figures, figure(row.Node))
		}
	}

	column("nodes", func(i int) string { return number(nodes[i]) })
	noun := "packets"
	up := subtreeSums(r, func(i int) float64 { return float64(r.net.Node(i).Packets) })
	down := subtreeSums(r, func(i int) float64 { return float64(r.packetsDown(i)) })
	if r.hasCapacities() {
		noun = "demand"
		up, down = r.demandsThrough()
	}
	if r.hasDownlink {
		column(noun+" up", func(i int) string { return amount(up[i]) })
		column(noun+" down", func(i int) string { return amount(down[i]) })
	} else {
		column(noun, func(i int) string { return amount(up[i]) })
	}
	cells := r.cellsAt()
	column("airtime", func(i int) string { return strconv.FormatFloat(100*r.airtime(cells[i]), 'f', 0, 64) + "%" })
	return table
}

// cellsAt counts the cells in which each node sends or receives.
func (r *report) cellsAt() []int {
	cells := make([]int, r.net.Len())
	for i, parent := range r.res.Tree {
		if parent != mesh.NoParent {
			cells[i] += r.links[i].airCells()
			cells[parent] += r.links[i].airCells()
		}
	}
	for _, pair := range r.backupLinks() {
		for _, end := range pair {
			cells[end] += r.links[pair[0]].cells[backupCell]
		}
	}
	return cells
}
