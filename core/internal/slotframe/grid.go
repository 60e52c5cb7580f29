package slotframe

import (
	"cmp"
	"fmt"
	"slices"
	"time"
)

// StandardSlot is the length of a timeslot in the standard's default template.
const StandardSlot = 10 * time.Millisecond

// The limits of a [Timing].
const (
	minSlot   = time.Millisecond
	maxSlot   = time.Second
	maxPeriod = 24 * time.Hour
)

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

const (
	// beaconInterval is the time between a node's beacons. Two clocks that are 40 ppm apart leave the
	// guard time of 1.1 ms after 27 s, so a node may miss five in a row. It is also half of the
	// longest sleep that the CC2538 and CC26xx allow.
	beaconInterval = 4 * time.Second
	// blockShare makes one timeslot in so many a beacon timeslot.
	blockShare = 20
	// minSharedOdds keeps the beacons of neighbours from meeting in the shared cell too often.
	minSharedOdds = 4
)

// KeepAlive is how long a node goes without news of the time before it asks its time source. It does so
// only in a frame without beacon blocks.
const KeepAlive = 8 * time.Second

// Timing is what the user chooses of a frame. Each zero value stands for a default.
type Timing struct {
	Hopping            []int
	Period, SlotLength time.Duration
}

// Grid is the timeslots of a frame. Timeslot 0 is a shared cell. Each full cycle of timeslots ends with
// a block for beacons, so a frame that is shorter than a cycle has none. The plan's slots fill the
// other timeslots in order.
type Grid struct {
	// Hopping is the sequence of channels. It is nil if the plan has more channels than the band.
	Hopping    []int
	SlotLength time.Duration
	// Length is the number of timeslots. It is coprime with the number of channels, so that each
	// cell visits every one. Shortest is what it would be without a period.
	Length, Shortest int
	// Cycle and Block are in timeslots.
	Cycle, Block int
}

func newGrid(timing Timing, slots, channels int) (Grid, error) {
	hopping, err := chooseHopping(timing.Hopping, channels)
	if err != nil {
		return Grid{}, err
	}
	g := Grid{Hopping: slices.Clone(hopping), SlotLength: cmp.Or(timing.SlotLength, StandardSlot)}
	if g.SlotLength < minSlot || g.SlotLength > maxSlot || g.SlotLength%time.Microsecond != 0 {
		return Grid{}, fmt.Errorf("--slot-length cannot be %v; use whole microseconds from %v to %v, such as 15ms",
			g.SlotLength, minSlot, maxSlot)
	}
	g.Cycle = max(int(beaconInterval/g.SlotLength), blockShare)
	g.Block = g.Cycle / blockShare
	channels = max(channels, len(hopping))
	g.Shortest = coprimeFrom(g.timeslot(slots-1)+1, channels)
	g.Length = g.Shortest
	switch period := timing.Period; {
	case period == 0:
	case period < g.Period():
		return Grid{}, fmt.Errorf("--period %v is shorter than the schedule; the shortest that fits is %v",
			period, g.Period())
	case period > maxPeriod:
		return Grid{}, fmt.Errorf("--period cannot be %v; use at most %v", period, maxPeriod)
	default:
		g.Length = coprimeFrom(int((period+g.SlotLength-1)/g.SlotLength), channels)
	}
	return g, nil
}

// Period is the time from the start of one frame to the next.
func (g Grid) Period() time.Duration { return time.Duration(g.Length) * g.SlotLength }

// Blocks is the number of beacon blocks in a frame.
func (g Grid) Blocks() int { return g.Length / g.Cycle }

// SharedOdds makes a node send its beacon in one of so many shared cells.
func (g Grid) SharedOdds() int { return max(g.Cycle/g.Length, minSharedOdds) }

// timeslot returns where a slot, counted from 0, lies.
func (g Grid) timeslot(slot int) int {
	place := slot + 1 // after the shared cell
	return place + place/(g.Cycle-g.Block)*g.Block
}

// room is the number of slots that fit into the frame.
func (g Grid) room() int {
	free := g.Cycle - g.Block
	return g.Blocks()*free + min(g.Length%g.Cycle, free) - 1
}

func chooseHopping(hopping []int, channels int) ([]int, error) {
	switch {
	case len(hopping) > 0:
		return hopping, checkHopping(hopping, channels)
	case channels <= len(hopping4):
		return hopping4, nil
	case channels <= len(hopping16):
		return hopping16, nil
	}
	return nil, nil
}

func checkHopping(hopping []int, channels int) error {
	for k, c := range hopping {
		if c < FirstChannel || c > LastChannel {
			return fmt.Errorf("--hopping has channel %d; use %d to %d", c, FirstChannel, LastChannel)
		}
		if slices.Contains(hopping[:k], c) {
			return fmt.Errorf("--hopping has channel %d twice, so cells with different offsets would collide; "+
				"list each once", c)
		}
	}
	if len(hopping) < channels {
		return fmt.Errorf("the plan has %d channels and --hopping only %d; list more, or solve with --channels %[2]d",
			channels, len(hopping))
	}
	return nil
}

// coprimeFrom is the least number from n on that has no factor in common with m.
func coprimeFrom(n, m int) int {
	for gcd(n, m) != 1 {
		n++
	}
	return n
}

func gcd(a, b int) int {
	if b == 0 {
		return a
	}
	return gcd(b, a%b)
}
