package tsch

import (
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/rps/rps/core/internal/slotframe"
	"github.com/rps/rps/core/mesh"
)

const none = slotframe.None

// packet is on its way to a gateway from its node, or to its node from a gateway.
type packet struct {
	// serial tells apart the copies that a lost acknowledgement leaves. It counts from 1.
	serial int
	frame  int
	node   int32
	// detours counts its hops to a backup.
	detours int32
}

// queue holds packets first in, first out.
type queue struct {
	packets []packet
	// failures counts the unacknowledged sends of the first packet, and passed tells whether one was heard.
	failures int
	passed   bool
}

func (q *queue) pop() {
	*q = queue{packets: q.packets[1:]}
}

// link is one direction between two nodes.
type link struct {
	from, to int
	wired    bool
	rate     mesh.Fraction
	pdr      float64
	// chances takes the place of pdr in a replay. It has an entry for each place in the hopping sequence.
	chances []chance
	// credit is the airtime, in sends times rate.Den, that earlier cells gave to the next send.
	credit    uint64
	busyCells int
	// lastHeard is the packet that the receiver got last. It ignores a repeat of that one.
	lastHeard packet
}

// station is the state of a node.
type station struct {
	dead bool
	// up holds the packets for a gateway. down holds those that wait at the parent for this node's subtree.
	up, down                       queue
	toParent, toBackup, fromParent link
	// heldDown counts the packets that wait here in the down queues of all children, and roomDown is their limit.
	heldDown, roomDown int
	// misses counts the sends to the parent since the last one that was acknowledged.
	misses int
	airtime
}

func (st *station) isGateway() bool { return st.toParent.to == none }

func (st *station) failedOver() bool {
	return st.toBackup.to != none && st.misses >= slotframe.FailoverMisses
}

func (st *station) empty() {
	st.up = queue{}
	st.down = queue{}
	st.heldDown = 0
	st.toParent.credit = 0
	st.toBackup.credit = 0
	st.fromParent.credit = 0
}

type simulator struct {
	*slotframe.Frame
	opts     Options
	random   *rand.Rand
	stations []station
	downlink downlink
	// replay is nil without a trace.
	replay *replay

	// frame and timeslot are the present.
	frame, timeslot int
	serial          int
	outcome         *Outcome
}

func newSimulator(f *slotframe.Frame, opts Options) *simulator {
	s := &simulator{
		Frame:    f,
		opts:     opts,
		random:   rand.New(rand.NewPCG(uint64(opts.Seed), 0)),
		stations: make([]station, len(f.Nodes)),
		downlink: newDownlink(f),
		outcome:  newOutcome(f, opts),
	}
	for i, node := range f.Nodes {
		s.stations[i] = station{
			toParent:   s.newLink(i, node.Parent),
			toBackup:   s.newLink(i, node.Backup),
			fromParent: s.newLink(node.Parent, i),
			roomDown:   opts.QueueSize,
		}
	}
	for _, i := range s.downlink.order {
		// A gateway's host keeps a frame's packets until the radio has room for them.
		s.stations[f.Nodes[i].Gateway].roomDown++
	}
	for _, i := range opts.Failed {
		s.stations[i].dead = true
	}
	for i := range s.stations {
		st := &s.stations[i]
		if st.toParent.wired && s.stations[st.toParent.to].dead {
			st.misses = slotframe.FailoverMisses // A wire needs no probes to tell that its end is dead.
		}
	}
	if opts.Trace != nil {
		s.replay = &replay{sweep: -1}
	}
	return s
}

func (s *simulator) newLink(from, to int) link {
	l := link{from: from, to: to}
	if from != none && to != none {
		l.wired = s.Problem.Wired(from, to)
		l.rate = s.Problem.Quality(from, to).Rate
		l.pdr = s.PDR(from, to)
	}
	return l
}

// maxQueued is the most packets that all queues together may hold. With room to grow, they take under 1 GB.
const maxQueued = 6_000_000

var errBacklog = fmt.Errorf("the queues hold more than the %d packets that a simulation allows; "+
	"use a lower --queue-size, or fewer --packets", maxQueued)

// run plays the frames, and then some more without new packets. What is still queued after them counts as lost.
func (s *simulator) run(ctx context.Context) (*Outcome, error) {
	o := s.outcome
	for s.frame < s.opts.Frames && !o.Interrupted {
		if s.replay != nil {
			s.followTrace()
		}
		s.generate()
		s.playFrame()
		if s.queued() > maxQueued {
			return nil, errBacklog
		}
		if s.opts.Progress != nil {
			s.opts.Progress(s.frame, s.opts.Frames)
		}
		o.Interrupted = s.frame < s.opts.Frames && ctx.Err() != nil
	}
	o.Frames = s.frame
	s.measureRadios()
	for range slotframe.DrainFrames {
		s.playFrame()
	}
	s.sumUp()
	return o, nil
}

func (s *simulator) queued() int {
	packets := 0
	for i := range s.stations {
		packets += len(s.stations[i].up.packets) + s.stations[i].heldDown
	}
	return packets
}

// generate gives every living node its packets.
func (s *simulator) generate() {
	for i := range s.stations {
		if s.stations[i].dead {
			continue
		}
		for range s.Problem.Network().Node(i).Packets {
			s.passUp(i, s.newPacket(i))
		}
	}
	for _, i := range s.downlink.order {
		if gateway := s.Nodes[i].Gateway; !s.stations[i].dead {
			s.outcome.Downlink.Generated++
			s.passDown(gateway, s.newPacket(i))
		}
	}
}

func (s *simulator) newPacket(i int) packet {
	s.serial++
	s.outcome.Nodes[i].Generated++
	if s.replay != nil {
		s.outcome.Sweeps[s.replay.sweep].Generated++
	}
	return packet{serial: s.serial, frame: s.frame, node: int32(i)}
}

func (s *simulator) playFrame() {
	for _, c := range s.Cells {
		s.timeslot = c.Timeslot
		from := &s.stations[c.From]
		to := &s.stations[c.To]
		switch {
		case c.Down:
			s.use(c, &to.fromParent, &to.down)
		case c.To == from.toParent.to:
			s.use(c, &from.toParent, &from.up)
		case from.failedOver():
			s.use(c, &from.toBackup, &from.up)
		default:
			to.listenInVain()
		}
	}
	s.frame++
	s.timeslot = 0
}

// use makes the sends that a cell has room for.
func (s *simulator) use(c slotframe.Cell, l *link, q *queue) {
	if len(q.packets) == 0 {
		s.stations[c.To].listenInVain()
		return
	}
	l.busyCells++
	l.credit += uint64(l.rate.Num)
	heard := false
	for cost := uint64(l.rate.Den); l.credit >= cost && len(q.packets) > 0; l.credit -= cost {
		heard = s.send(c, l, q) || heard
	}
	if len(q.packets) == 0 {
		l.credit = 0
	}
	s.stations[c.From].sendData()
	if heard {
		s.stations[c.To].receiveData()
	} else {
		s.stations[c.To].listenInVain()
	}
}

// send tries the first packet of a queue once, and reports whether it was heard.
func (s *simulator) send(c slotframe.Cell, l *link, q *queue) bool {
	sender := &s.stations[c.From]
	first := q.packets[0]
	heard, acknowledged := s.draw(c, l)
	q.passed = q.passed || heard
	// A node that is failed over only probes its parent, at no cost to the packet.
	if !acknowledged && (l != &sender.toParent || !sender.failedOver()) {
		q.failures++
	}
	if acknowledged || q.failures >= s.opts.Tries {
		if !q.passed {
			s.dropAfterTries(c.From, c.Down)
		}
		q.pop()
		if c.Down {
			sender.heldDown--
		}
	}
	if heard && l.lastHeard != first {
		l.lastHeard = first
		s.receive(l, first, c.Down)
	}
	if l == &sender.toParent {
		s.countMiss(sender, acknowledged)
	}
	return heard
}

func (s *simulator) draw(c slotframe.Cell, l *link) (heard, acknowledged bool) {
	if s.stations[l.to].dead {
		return false, false
	}
	if l.chances == nil {
		heard = s.random.Float64() < l.pdr
		return heard, heard
	}
	asn := s.frame*s.Length + c.Timeslot
	on := l.chances[(asn+c.Offset)%len(l.chances)]
	heard = s.random.Float64() < on.data
	return heard, heard && s.random.Float64() < on.ack
}

func (s *simulator) countMiss(st *station, acknowledged bool) {
	if acknowledged {
		st.misses = 0
		return
	}
	st.misses++
	if !st.failedOver() || !st.toBackup.wired || s.stations[st.toBackup.to].dead {
		return
	}
	// A wire to the backup takes at once what has waited for this probe.
	waiting := st.up.packets
	st.up = queue{}
	for _, p := range waiting {
		s.receive(&st.toBackup, p, false)
	}
}

// maxDetours ends a packet that goes round in a loop of backups, as its hop limit would.
const maxDetours = 127

// receive takes a packet that has crossed a link.
func (s *simulator) receive(l *link, p packet, down bool) {
	if down {
		s.passDown(l.to, p)
		return
	}
	if l == &s.stations[l.from].toBackup {
		p.detours++
	}
	if p.detours > maxDetours {
		s.dropAfterTries(l.from, false)
		return
	}
	s.passUp(l.to, p)
}

// passUp takes a packet for a gateway that has come to node i. It crosses wires at once.
func (s *simulator) passUp(i int, p packet) {
	st := &s.stations[i]
	next := &st.toParent
	if next.wired && st.failedOver() {
		next = &st.toBackup
	}
	switch {
	case st.isGateway():
		s.arrive(p, false)
	case next.wired && s.stations[next.to].dead:
		s.dropAfterTries(i, false)
	case next.wired:
		s.receive(next, p, false)
	case len(st.up.packets) >= s.opts.QueueSize:
		s.outcome.Nodes[i].QueueDrops++
	default:
		st.up.packets = append(st.up.packets, p)
		s.outcome.Nodes[i].notePeak(len(st.up.packets))
	}
}

func (s *simulator) dropAfterTries(i int, down bool) {
	s.outcome.Nodes[i].RetryDrops++
	if down {
		s.outcome.Downlink.RetryDrops++
	}
}

func (s *simulator) arrive(p packet, down bool) {
	o := s.outcome
	inFrame := p.frame == s.frame
	if s.replay != nil {
		if s.replay.isCopy(p) {
			return
		}
		o.Sweeps[s.sweepOf(p.frame)].countArrival(inFrame)
	}
	o.Nodes[p.node].countArrival(inFrame)
	if down {
		o.Downlink.countArrival(inFrame)
	}
	o.latencies[(s.frame-p.frame)*s.Length+s.timeslot]++
}

func (s *simulator) sumUp() {
	o := s.outcome
	for i := range o.Nodes {
		node := &o.Nodes[i]
		st := &s.stations[i]
		node.Failed = st.dead
		node.Silenced = !st.dead && !s.hasRoute(i)
		o.add(node.Counts)
	}
	o.Queued = s.queued()
}

// hasRoute reports whether parents and backups lead from node i to a gateway, past the failed nodes.
func (s *simulator) hasRoute(i int) bool {
	for detours := 0; i != none && !s.stations[i].dead && detours <= maxDetours; {
		switch node := s.Nodes[i]; {
		case node.Parent == none:
			return true
		case s.stations[node.Parent].dead:
			i = node.Backup
			detours++
		default:
			i = node.Parent
		}
	}
	return false
}
