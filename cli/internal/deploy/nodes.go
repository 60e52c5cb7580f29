package deploy

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/rps/rps/cli/internal/report"
	"github.com/rps/rps/cli/internal/tsch"
	"github.com/rps/rps/core/mesh"
)

// maxNumber is the largest id in either target. The two above it mean beacons and broadcast.
const maxNumber = 0xfffd

// node is a node as the targets see it.
type node struct {
	mesh.Node
	// Index is its place in the network, and Number its id in the target.
	Index, Number int
	// Parent is nil for a gateway, which is its own Root.
	Parent, Root *node
	// Cells are those in which it sends.
	Cells []cell
	// MAC and Coordinator are set for Contiki-NG only.
	MAC         eui64
	Coordinator bool
}

type cell struct{ Timeslot, Offset int }

// layOut gives every node its number, its route and its cells.
func layOut(f *tsch.Slotframe, target Target) ([]node, error) {
	net := f.Problem.Network()
	if net.Len() > maxNumber {
		return nil, fmt.Errorf("the network has %d nodes, and %s counts to %d; split it", net.Len(), target, maxNumber)
	}
	numbers := ownNumbers(net, target)
	if numbers == nil {
		numbers = newNumbers(net)
	}
	nodes := make([]node, net.Len())
	for i, parent := range f.Plan.Tree {
		nodes[i] = node{Node: net.Node(i), Index: i, Number: numbers[i], Root: &nodes[i]}
		if parent != mesh.NoParent {
			nodes[i].Parent, nodes[i].Root = &nodes[parent], &nodes[f.Uplinks[i].Gateway]
		}
	}
	spreader := newSpreader(f)
	for t, slot := range f.Plan.Schedule {
		offsets, err := spreader.spread(t)
		if err != nil {
			return nil, err
		}
		for k, s := range slot {
			nodes[s.From].Cells = append(nodes[s.From].Cells, cell{Timeslot: t + 1, Offset: offsets[k]})
		}
	}
	return nodes, nil
}

// ownNumbers returns the ids as numbers if the target can use them all, so that a
// network from one of its files keeps them. TSCH-Sim's run from 1, which is its root.
func ownNumbers(net *mesh.Network, target Target) []int {
	most := maxNumber
	if target == TSCHSim {
		most = net.Len()
	}
	numbers := make([]int, net.Len())
	for i := range numbers {
		node := net.Node(i)
		n, _ := strconv.Atoi(node.ID)
		if n < 1 || n > most || strconv.Itoa(n) != node.ID || target == TSCHSim && n == 1 && !node.Gateway {
			return nil
		}
		numbers[i] = n
	}
	return numbers
}

// newNumbers makes the first gateway 1, and counts on through the others in order.
func newNumbers(net *mesh.Network) []int {
	numbers := make([]int, net.Len()-1)
	for i := range numbers {
		numbers[i] = i + 2
	}
	return slices.Insert(numbers, net.Gateways()[0], 1)
}

// nodeTable is the table from our ids to the target's.
func nodeTable(nodes []node) File {
	var table strings.Builder
	table.WriteString("id,number,parent,gateway,mac\n")
	for _, n := range nodes {
		parent, mac := "", ""
		if n.Parent != nil {
			parent = report.CSVCell(n.Parent.ID)
		}
		if n.MAC != (eui64{}) {
			mac = n.MAC.String()
		}
		fmt.Fprintf(&table, "%s,%d,%s,%s,%s\n", report.CSVCell(n.ID), n.Number, parent, report.CSVCell(n.Root.ID), mac)
	}
	return File{Name: "rps-nodes.csv", Text: table.String()}
}
