// Package tsch turns a plan into an IEEE 802.15.4 TSCH slotframe, and simulates it
// on lossy links.
package tsch

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"time"

	"github.com/rps/rps/core/mesh"
)

// SlotDuration is the length of a timeslot in the standard's default template.
const SlotDuration = 10 * time.Millisecond

// The channels of the 2.4 GHz band.
const (
	FirstChannel = 11
	LastChannel  = 26
)

// The hopping sequences that TSCH-Sim and Contiki-NG call 4_4, their default, and 16_16.
var (
	hopping4  = []int{15, 25, 26, 20}
	hopping16 = []int{16, 17, 23, 18, 26, 15, 25, 22, 19, 11, 12, 13, 24, 14, 20, 21}
)

// Slotframe is a plan that repeats. Timeslot 0 is a shared cell for beacons and
// joining, and the plan's slots follow it.
type Slotframe struct {
	Problem *mesh.Problem
	Plan    mesh.Plan
	// Hopping is the sequence of channels. It is nil if the plan has more channels than the band.
	Hopping []int
	// Length is the number of timeslots. It is coprime with the number of channels,
	// so that each cell visits every one.
	Length int
	// Uplinks is indexed by node. A gateway's is zero.
	Uplinks []Uplink
}

// Uplink is a node's link to its parent.
type Uplink struct {
	// Cells and Packets are what it has and what it must carry in each frame.
	Cells, Packets int
	// Rate is the sends that a cell has room for, and PDR the chance that one succeeds.
	Rate mesh.Fraction
	PDR  float64
	// Gateway is the root of the node's tree, and Hops the distance to it.
	Gateway, Hops int
}

// NewSlotframe lays out a plan whose tree is valid and whose cells do not conflict.
// An empty hopping sequence stands for a usual one with enough channels.
func NewSlotframe(p *mesh.Problem, plan mesh.Plan, hopping []int) (*Slotframe, error) {
	if p.Network().Packets() == 0 {
		return nil, errors.New("no node has a packet to send; solve with --packets 1")
	}
	switch {
	case len(hopping) > 0:
		if err := checkHopping(hopping, p.Channels()); err != nil {
			return nil, err
		}
	case p.Channels() <= len(hopping4):
		hopping = hopping4
	case p.Channels() <= len(hopping16):
		hopping = hopping16
	}
	return &Slotframe{
		Problem: p, Plan: plan, Hopping: slices.Clone(hopping),
		Length:  coprimeAbove(len(plan.Schedule), max(len(hopping), p.Channels())),
		Uplinks: uplinks(p, plan),
	}, nil
}

// Period is the time from the start of one frame to the next.
func (f *Slotframe) Period() time.Duration { return time.Duration(f.Length) * SlotDuration }

// Cells is the number of planned cells in a frame.
func (f *Slotframe) Cells() (cells int) {
	for _, u := range f.Uplinks {
		cells += u.Cells
	}
	return cells
}

// LeastPDR is the chance of the worst link that carries packets.
func (f *Slotframe) LeastPDR() float64 {
	least := 1.0
	for _, u := range f.Uplinks {
		if u.Packets > 0 {
			least = min(least, u.PDR)
		}
	}
	return least
}

func checkHopping(hopping []int, channels int) error {
	for k, c := range hopping {
		if c < FirstChannel || c > LastChannel {
			return fmt.Errorf("--hopping has channel %d; use %d to %d", c, FirstChannel, LastChannel)
		}
		if slices.Contains(hopping[:k], c) {
			return fmt.Errorf("--hopping has channel %d twice, so cells with different offsets would collide; list each once", c)
		}
	}
	if len(hopping) < channels {
		return fmt.Errorf("the plan has %d channels and --hopping only %d; list more, or solve with --channels %[2]d", channels, len(hopping))
	}
	return nil
}

// coprimeAbove is the least number above n that has no factor in common with m.
func coprimeAbove(n, m int) int {
	for n++; new(big.Int).GCD(nil, nil, big.NewInt(int64(n)), big.NewInt(int64(m))).Int64() != 1; {
		n++
	}
	return n
}

func uplinks(p *mesh.Problem, plan mesh.Plan) []Uplink {
	net := p.Network()
	links := make([]Uplink, net.Len())
	for i, parent := range plan.Tree {
		if parent == mesh.NoParent {
			continue
		}
		q := p.Quality(i, parent)
		links[i].Rate, links[i].PDR = q.Rate, q.PDR.Float()
		j := i
		for ; plan.Tree[j] != mesh.NoParent; j = plan.Tree[j] {
			links[j].Packets += net.Node(i).Packets
			links[i].Hops++
		}
		links[i].Gateway = j
	}
	for _, slot := range plan.Schedule {
		for _, cell := range slot {
			links[cell.From].Cells++
		}
	}
	return links
}
