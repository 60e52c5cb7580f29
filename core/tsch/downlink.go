package tsch

import (
	"slices"

	"github.com/rps/rps/core/internal/slotframe"
)

// downlink knows the way from a gateway to each node.
type downlink struct {
	// order lists the receivers of a frame's packets.
	order []int
	// place numbers the nodes so that each subtree is a run that starts with its root.
	place []int
	// children are in the order of their places.
	children [][]int
}

func newDownlink(f *slotframe.Frame) downlink {
	d := downlink{order: f.DownlinkOrder()}
	if d.order == nil {
		return d
	}
	d.place = make([]int, len(f.Nodes))
	d.children = make([][]int, len(f.Nodes))
	for i, node := range f.Nodes {
		if node.Parent != none {
			d.children[node.Parent] = append(d.children[node.Parent], i)
		}
	}
	next := 0
	var number func(i int)
	number = func(i int) {
		d.place[i] = next
		next++
		for _, child := range d.children[i] {
			number(child)
		}
	}
	for _, gateway := range f.Problem.Network().Gateways() {
		number(gateway)
	}
	return d
}

// towards returns the child of node i whose subtree holds the receiver.
func (d *downlink) towards(i, receiver int) int {
	k, isChild := slices.BinarySearchFunc(d.children[i], d.place[receiver], func(child, place int) int {
		return d.place[child] - place
	})
	if !isChild {
		k--
	}
	return d.children[i][k]
}

// passDown takes a packet from a gateway that has come to node i. It crosses wires at once.
func (s *simulator) passDown(i int, p packet) {
	if i == int(p.node) {
		s.arrive(p, true)
		return
	}
	st := &s.stations[i]
	next := s.downlink.towards(i, int(p.node))
	child := &s.stations[next]
	switch {
	case st.dead, child.fromParent.wired && child.dead:
		s.dropAfterTries(i, true)
	case child.fromParent.wired:
		s.passDown(next, p)
	case st.heldDown >= st.roomDown:
		s.outcome.Nodes[i].QueueDrops++
		s.outcome.Downlink.QueueDrops++
	default:
		child.down.packets = append(child.down.packets, p)
		st.heldDown++
		if !st.isGateway() {
			s.outcome.Nodes[i].notePeak(st.heldDown)
		}
	}
}
