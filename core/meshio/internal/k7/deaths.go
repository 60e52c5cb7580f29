package k7

import (
	"slices"
	"time"
)

const (
	// goodRatio is the least ratio at which a node that then hears nothing has clearly missed a burst.
	goodRatio = 0.5
	// deafChannels is on how many channels a node must miss bursts to be deaf. Interference takes one or two.
	deafChannels = 3
	// wholeSweep is the share of the usual time that the last sweep must take, to count as not cut off.
	wholeSweep = 0.9
	// missedTurns is for how many of its longest gaps a node must be silent.
	missedTurns = 2
)

// Death says that a node worked at first, and stopped for the rest of the trace.
type Death struct {
	Node int
	// Last is when it last worked.
	Last time.Time
}

// activity is when a node last did something. A sweep of -1 is never.
type activity struct {
	sweep int
	time  int64
	// longestGap is the most sweeps from one that it was active in to the next.
	longestGap int
}

func (a *activity) note(sweep int, r Row) {
	if a.sweep >= 0 {
		a.longestGap = max(a.longestGap, sweep-a.sweep)
	}
	a.sweep = sweep
	a.time = r.Time
}

// Deaths lists the nodes that stop hearing, or being heard, in ascending order.
func (t *Trace) Deaths() (deaths []Death) {
	sent := slices.Repeat([]activity{{sweep: -1}}, t.nodes)
	received := slices.Clone(sent)
	seen := slices.Clone(sent)
	for sweep, rows := range t.sweeps {
		for _, r := range rows {
			if r.Ratio > 0 {
				sent[r.From].note(sweep, r)
				received[r.To].note(sweep, r)
				seen[r.From].note(sweep, r)
				seen[r.To].note(sweep, r)
			}
		}
	}
	deaf := t.deafNodes(received)
	last := len(t.sweeps) - 1
	lastIsWhole := t.lastSweepIsWhole()
	for i, a := range seen {
		var dead bool
		switch {
		case a.sweep < 0:
		case t.Reports:
			dead = a.longestGap > 0 && last-a.sweep >= missedTurns*a.longestGap
		case deaf[i]:
			dead = true
			a = received[i]
		case sent[i].sweep >= 0 && last-sent[i].sweep >= missedTurns*max(sent[i].longestGap, 1):
			dead = true
			a = sent[i]
		default:
			dead = a.sweep < last && a.longestGap <= 1 && lastIsWhole
		}
		if dead {
			deaths = append(deaths, Death{i, time.UnixMicro(a.time).UTC()})
		}
	}
	return deaths
}

// deafNodes marks those that, since they last received anything, have missed bursts
// on several channels that they heard well the time before.
func (t *Trace) deafNodes(received []activity) []bool {
	if t.Reports {
		return nil
	}
	lastBurst := map[source]int64{}
	for _, r := range t.rows {
		lastBurst[r.arc().source] = r.Time
	}
	missed := make([][]int32, t.nodes) // the channels
	deaf := make([]bool, t.nodes)
	enough := min(deafChannels, len(t.Channels()))
	for d, list := range t.series {
		for _, s := range list {
			n := len(s.steps)
			fell := n > 1 && s.steps[n-1].ratio == 0 && s.steps[n-2].ratio >= goodRatio
			since := lastBurst[source{d.from, s.channel}] > received[d.to].time
			if fell && since && !deaf[d.to] && !slices.Contains(missed[d.to], s.channel) {
				missed[d.to] = append(missed[d.to], s.channel)
				deaf[d.to] = len(missed[d.to]) >= enough || s.channel == AllChannels
			}
		}
	}
	return deaf
}

// lastSweepIsWhole reports whether it takes as long, and has as many channels, as the one before.
func (t *Trace) lastSweepIsWhole() bool {
	if len(t.sweeps) < 2 {
		return false
	}
	measure := func(rows []Row) (duration float64, channels int) {
		return float64(rows[len(rows)-1].Time - rows[0].Time), len((&Trace{rows: rows}).Channels())
	}
	usualDuration, usualChannels := measure(t.sweeps[len(t.sweeps)-2])
	duration, channels := measure(t.sweeps[len(t.sweeps)-1])
	return duration >= wholeSweep*usualDuration && channels >= usualChannels
}
