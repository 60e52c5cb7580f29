// Package traffic measures what a schedule does to the queues and the packets.
package traffic

import "github.com/rps/rps/core/mesh"

// Stats describes one schedule. Its slices are indexed by node.
type Stats struct {
	// Sent is the number of packets that cross the link to each node's parent.
	Sent []int
	// PeakQueue is the most packets that each node holds at once, its own
	// included. It is 0 for a gateway.
	PeakQueue []int
	// Transmissions is the number of sends in all slots.
	Transmissions int
	// MeanDelay is the mean of the slots, counted from 1, in which the packets
	// reach a gateway. It is 0 if there are no packets.
	MeanDelay float64
}

// Measure replays a schedule that has passed [mesh.Verify].
func Measure(net *mesh.Network, schedule mesh.Schedule) Stats {
	s := Stats{Sent: make([]int, net.Len()), PeakQueue: make([]int, net.Len())}
	queue := make([]int, net.Len())
	for i := range queue {
		queue[i] = net.Node(i).Packets
	}
	copy(s.PeakQueue, queue)
	var delay float64
	for t, slot := range schedule {
		s.Transmissions += len(slot)
		for _, send := range slot {
			s.Sent[send.From]++
			queue[send.From]--
			if net.Hops(send.To) == 0 {
				delay += float64(t + 1)
				continue
			}
			queue[send.To]++
			s.PeakQueue[send.To] = max(s.PeakQueue[send.To], queue[send.To])
		}
	}
	if net.Packets() > 0 {
		s.MeanDelay = delay / float64(net.Packets())
	}
	return s
}
