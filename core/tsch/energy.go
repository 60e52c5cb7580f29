package tsch

import (
	"fmt"
	"math"
	"time"

	"github.com/rps/rps/core/internal/slotframe"
)

// Currents are what a node draws, in amperes, while its radio sends, while it listens, and while it is off.
type Currents struct {
	Send, Listen, Sleep float64
}

// CC2650 returns the currents in the data sheet of Texas Instruments' CC2650: sending at 0 dBm,
// receiving, and standby with the clock running.
func CC2650() Currents { return Currents{Send: 6.1e-3, Listen: 5.9e-3, Sleep: 1e-6} }

func (c Currents) check() error {
	for _, current := range []float64{c.Send, c.Listen, c.Sleep} {
		if current < 0 || math.IsNaN(current) || math.IsInf(current, 0) {
			return fmt.Errorf("a current is %v A; use a number from 0 up", current)
		}
	}
	return nil
}

// How long a radio is on, by the standard's default timeslot template at 250 kbit/s. On average a frame
// begins halfway through the wait for it.
const (
	rxWait   = 2200 * time.Microsecond
	ackWait  = 400 * time.Microsecond
	byteTime = 32 * time.Microsecond
	// overhead is the bytes of the PHY and the checksum.
	overhead      = 8
	dataTime      = (120 + overhead) * byteTime
	ackTime       = (17 + overhead) * byteTime
	beaconTime    = (35 + overhead) * byteTime
	keepAliveTime = (21 + overhead) * byteTime
)

// airtime is how long a node's radio has been on.
type airtime struct{ sending, listening time.Duration }

func (a *airtime) listenInVain() { a.listening += rxWait }

func (a *airtime) sendData() {
	a.sending += dataTime
	a.listening += ackWait/2 + ackTime
}

func (a *airtime) receiveData() {
	a.listening += rxWait/2 + dataTime
	a.sending += ackTime
}

// timekeeping returns the seconds of each frame in which a node sends and listens, on average, for the
// shared cell, the beacons and its keep-alives.
func (s *simulator) timekeeping(node slotframe.Node) (sending, listening float64) {
	blocks := float64(s.Blocks())
	inShared := 1 / float64(s.SharedOdds())
	listening = rxWait.Seconds()
	if node.Beacons {
		sending += (blocks + inShared) * beaconTime.Seconds()
		listening -= inShared * rxWait.Seconds()
	}
	if node.TimeSource == none {
		return sending, listening
	}
	listening += (blocks+inShared)*(rxWait/2+beaconTime).Seconds() - inShared*rxWait.Seconds()
	if blocks == 0 && node.Up.Packets == 0 {
		keepAlives := s.Period().Seconds() / slotframe.KeepAlive.Seconds()
		sending += keepAlives * keepAliveTime.Seconds()
		listening += keepAlives * (ackWait/2 + ackTime).Seconds()
	}
	return sending, listening
}

// measureRadios works out each node's duty cycle and current over the frames played so far. The times are
// those of a standard timeslot, and are taken to grow with a longer one.
func (s *simulator) measureRadios() {
	frames := float64(s.frame)
	period := float64(s.Length) * slotframe.StandardSlot.Seconds()
	currents := s.opts.Currents
	for i := range s.stations {
		st := &s.stations[i]
		if st.dead {
			continue
		}
		sending, listening := s.timekeeping(s.Nodes[i])
		sending = (sending + st.sending.Seconds()/frames) / period
		listening = (listening + st.listening.Seconds()/frames) / period
		node := &s.outcome.Nodes[i]
		node.DutyCycle = sending + listening
		node.Current = sending*currents.Send + listening*currents.Listen + (1-node.DutyCycle)*currents.Sleep
		node.Uplink.Busy = share(st.toParent.busyCells, node.Uplink.Cells*s.frame)
	}
}
