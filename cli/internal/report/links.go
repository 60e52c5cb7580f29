package report

import (
	"cmp"
	"slices"

	"github.com/rps/rps/core/mesh"
)

// treeLink is what a plan does on the link from a node to its parent. A gateway's is zero.
type treeLink struct {
	// sent and sentDown are the packets that cross it in each direction.
	sent, sentDown int
	// cells counts them by their kind. The backupCell ones are on the node's link to its backup.
	cells [downlinkCell + 1]int
	wired bool
}

// airCells counts the cells that the link takes, in both directions and spare ones included.
func (l treeLink) airCells() int {
	return l.cells[uplinkCell] + l.cells[spareCell] + l.cells[downlinkCell]
}

// measureLinks describes each node's link to its parent.
func (r *report) measureLinks() []treeLink {
	links := make([]treeLink, r.net.Len())
	sent := subtreeSums(r, func(i int) int { return r.net.Node(i).Packets })
	sentDown := subtreeSums(r, r.packetsDown)
	for i, parent := range r.res.Tree {
		if parent != mesh.NoParent {
			links[i] = treeLink{sent: sent[i], sentDown: sentDown[i], wired: r.problem.Wired(i, parent)}
			links[i].cells[uplinkCell] = r.stats.Cells[i]
		}
	}
	for _, c := range r.spare {
		links[c.From].cells[r.kindOfSpare(c)]++
	}
	for _, slot := range r.res.Downlink {
		for _, send := range slot {
			links[send.To].cells[downlinkCell]++
		}
	}
	return links
}

// packetsDown is what node i receives from its gateway.
func (r *report) packetsDown(i int) int {
	if !r.hasDownlink {
		return 0
	}
	return r.problem.Downlink().Network().Node(i).Packets
}

// leavesFirst lists the nodes so that each comes before its parent.
func leavesFirst(tree mesh.Tree) []int {
	waiting := make([]int, len(tree))
	for _, parent := range tree {
		if parent != mesh.NoParent {
			waiting[parent]++
		}
	}
	order := make([]int, 0, len(tree))
	for i, children := range waiting {
		if children == 0 {
			order = append(order, i)
		}
	}
	for k := range tree {
		parent := tree[order[k]]
		if parent == mesh.NoParent {
			continue
		}
		waiting[parent]--
		if waiting[parent] == 0 {
			order = append(order, parent)
		}
	}
	return order
}

// subtreeSums gives each node the sum of own over itself and the nodes below it. A gateway's own is left out.
func subtreeSums[T int | float64](r *report, own func(i int) T) []T {
	sums := make([]T, r.net.Len())
	for _, i := range r.leavesFirst {
		if parent := r.res.Tree[i]; parent != mesh.NoParent {
			sums[i] += own(i)
			sums[parent] += sums[i]
		}
	}
	return sums
}

// children lists each node's children in the tree, the busiest link first.
func (r *report) children() [][]int {
	children := make([][]int, r.net.Len())
	for i, parent := range r.res.Tree {
		if parent != mesh.NoParent {
			children[parent] = append(children[parent], i)
		}
	}
	for _, list := range children {
		slices.SortFunc(list, func(a, b int) int { return cmp.Or(r.links[b].sent-r.links[a].sent, a-b) })
	}
	return children
}

// backupLinks lists the pairs of a node and its backup.
func (r *report) backupLinks() [][2]int {
	pairs := [][2]int{}
	for i, backup := range r.res.Backups {
		if backup != mesh.NoParent {
			pairs = append(pairs, [2]int{i, backup})
		}
	}
	return pairs
}

// backupLines is backupLinks with one pair for two nodes that back each other up. Drawn twice, dashes would close.
func (r *report) backupLines() [][2]int {
	return slices.DeleteFunc(r.backupLinks(), func(pair [2]int) bool {
		return pair[0] > pair[1] && r.res.Backups[pair[1]] == pair[0]
	})
}

// wires lists the links that are wires, in the tree or not.
func (r *report) wires() [][2]int {
	pairs := [][2]int{}
	if !r.problem.HasWires() {
		return pairs
	}
	for _, l := range r.net.Links() {
		if r.problem.Wired(l.A, l.B) {
			pairs = append(pairs, [2]int{l.A, l.B})
		}
	}
	return pairs
}

func (r *report) inTree(i, j int) bool { return r.res.Tree[i] == j || r.res.Tree[j] == i }

// airtime is the share of the frame that so many cells take.
func (r *report) airtime(cells int) float64 { return float64(cells) / float64(max(r.res.Slots(), 1)) }

// cellCount counts cells, which on the ideal radio are simply transmissions.
func (r *report) cellCount(n int) string {
	if r.showCells || r.showChannels || len(r.spare) > 0 {
		return count(n, "cell")
	}
	return count(n, "transmission")
}

// load says what node i sends to its parent.
func (r *report) load(i int) string {
	l := r.links[i]
	switch {
	case l.wired:
		return count(l.sent, "packet") + " by wire"
	case r.showCells:
		return count(l.sent, "packet") + " in " + count(l.cells[uplinkCell], "cell")
	}
	return count(l.sent, "packet")
}

// briefLoad is load without its nouns.
func (r *report) briefLoad(i int) string {
	l := r.links[i]
	switch {
	case l.wired:
		return number(l.sent) + " by wire"
	case r.showCells:
		return number(l.sent) + " in " + number(l.cells[uplinkCell])
	}
	return number(l.sent)
}

// otherLoads follows a load with the link's spare cells and the downlink's packets, if there are any.
func (r *report) otherLoads(i int) string {
	var text string
	if spare := r.links[i].cells[spareCell]; spare > 0 {
		text += "; " + number(spare) + " spare"
	}
	if r.hasDownlink {
		text += "; " + number(r.links[i].sentDown) + " down"
	}
	return text
}
