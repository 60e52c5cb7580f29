package tsch

import (
	"errors"
	"slices"
	"time"
)

// Trace tells how the links change with time and channel. A *meshio.Trace is one.
type Trace interface {
	// Sweeps is the number of stretches of time, in each of which the links stay as they are.
	Sweeps() int
	// Start is when a sweep began.
	Start(sweep int) time.Time
	// Ratio is the chance that a packet or an acknowledgement from one node reaches another.
	Ratio(sweep int, from, to string, channel int) float64
}

var errEmptyTrace = errors.New("the trace has no measurement to replay")

// Sweep is one stretch of a replay. Its counts are the packets that began in it, and their arrivals.
type Sweep struct {
	Start time.Time
	Counts
	// Changes lists what stopped working with this sweep, and what began to work again.
	Changes []Change
}

// Change tells that a node failed or recovered, or that its link to its parent did. A node has failed
// when it has no working link to any other. The links of such a node are not listed beside it.
type Change struct {
	Node      int
	Link      bool
	Recovered bool
}

// workingRatio is the least delivery ratio of a link that counts as working. Below it, seven retries lose
// a tenth of the packets.
const workingRatio = 0.25

// chance is that of a send being heard, and that of its acknowledgement being heard in turn.
type chance struct{ data, ack float64 }

// replay is what a simulator keeps while it follows a trace.
type replay struct {
	sweep int
	// nodeDown and linkDown are indexed by node, and hold what has been reported so far.
	nodeDown, linkDown []bool
	// arrived has a bit for each serial.
	arrived []uint64
}

// isCopy reports whether the packet has arrived before, and notes that it has now.
func (r *replay) isCopy(p packet) bool {
	word := p.serial / 64
	bit := uint64(1) << (p.serial % 64)
	if word >= len(r.arrived) {
		r.arrived = append(r.arrived, make([]uint64, word+1-len(r.arrived))...)
	}
	seen := r.arrived[word]&bit != 0
	r.arrived[word] |= bit
	return seen
}

func (s *simulator) sweepOf(frame int) int { return frame * s.opts.Trace.Sweeps() / s.opts.Frames }

// followTrace gives the links the ratios of the present frame's sweep.
func (s *simulator) followTrace() {
	sweep := s.sweepOf(s.frame)
	if sweep == s.replay.sweep {
		return
	}
	s.replay.sweep = sweep
	for i := range s.stations {
		st := &s.stations[i]
		for _, l := range []*link{&st.toParent, &st.toBackup, &st.fromParent} {
			if l.from != none && l.to != none {
				l.chances = s.chances(l.from, l.to)
			}
		}
	}
	s.outcome.Sweeps = append(s.outcome.Sweeps, Sweep{Start: s.opts.Trace.Start(sweep), Changes: s.changes()})
}

func (s *simulator) chances(from, to int) []chance {
	chances := make([]chance, len(s.Hopping))
	for k, channel := range s.Hopping {
		chances[k] = chance{
			data: s.opts.Trace.Ratio(s.replay.sweep, s.ID(from), s.ID(to), channel),
			ack:  s.opts.Trace.Ratio(s.replay.sweep, s.ID(to), s.ID(from), channel),
		}
	}
	return chances
}

// works reports whether the present sweep has a working link between two nodes.
func (s *simulator) works(i, j int) bool {
	sum := 0.0
	for _, c := range s.chances(i, j) {
		sum += c.data * c.ack
	}
	return sum >= workingRatio*float64(len(s.Hopping)) || s.Problem.Wired(i, j)
}

// changes compares the present sweep with the one before, or the first with a network in which all works.
func (s *simulator) changes() []Change {
	r := s.replay
	if r.nodeDown == nil {
		r.nodeDown = make([]bool, len(s.Nodes))
		r.linkDown = make([]bool, len(s.Nodes))
	}
	var changes []Change
	for i := range s.Nodes {
		if down := s.isIsolated(i); down != r.nodeDown[i] {
			r.nodeDown[i] = down
			changes = append(changes, Change{Node: i, Recovered: !down})
		}
	}
	for i, node := range s.Nodes {
		if node.Parent == none || r.nodeDown[i] || r.nodeDown[node.Parent] {
			continue
		}
		if down := !s.works(i, node.Parent); down != r.linkDown[i] {
			r.linkDown[i] = down
			changes = append(changes, Change{Node: i, Link: true, Recovered: !down})
		}
	}
	return changes
}

func (s *simulator) isIsolated(i int) bool {
	working := func(j int) bool { return j != i && s.works(i, j) }
	// The problem's links are the likeliest to work, but the trace may have others.
	if slices.ContainsFunc(s.Problem.Network().Neighbours(i), working) {
		return false
	}
	for j := range s.Nodes {
		if working(j) {
			return false
		}
	}
	return true
}
