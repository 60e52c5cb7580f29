package tsch

import (
	"context"
	"math/rand/v2"
	"time"

	"github.com/rps/rps/core/mesh"
)

// DrainFrames is the number of frames without new packets that end a simulation.
// What is still queued after them counts as lost.
const DrainFrames = 20

// How long a radio is on in a cell, by the standard's default timeslot template at
// 250 kbit/s. On average a frame begins halfway through the wait for it.
const (
	rxWait   = 2200 * time.Microsecond
	ackWait  = 400 * time.Microsecond
	byteTime = 32 * time.Microsecond
	// A data frame is taken to be 120 bytes and its ACK 17, each with 8 for the PHY and checksum.
	exchange  = (120 + 8 + 17 + 8) * byteTime
	sending   = exchange + ackWait/2
	receiving = exchange + rxWait/2
)

// Options describe one simulation.
type Options struct {
	MAC
	// Frames is the number of frames at whose start every node gets its packets.
	Frames int
	Seed   int64
	// Progress, if not nil, is told how many frames are done.
	Progress func(frames int)
}

// Frames is a length of run that suits the frame. A small plan has fewer links over which
// luck evens out, so it gets more frames, as long as TSCH-Sim can follow in seconds.
func (f *Slotframe) Frames() int {
	const step, mostSteps, cellBudget = 1000, 5, 1_500_000
	return step * min(max(cellBudget/step/max(f.Cells(), 1), 1), mostSteps)
}

// Simulate plays the frame over and over. Each send succeeds with its link's chance,
// whatever became of the others; one that fails is repeated in the link's next cell.
// If ctx ends, the outcome is that of the frames played so far, at least one.
func (f *Slotframe) Simulate(ctx context.Context, opts Options) *Outcome {
	s := newSimulator(f, opts)
	frame := 0
	for ; frame < opts.Frames && (frame == 0 || ctx.Err() == nil); frame++ {
		s.generate(frame)
		s.play(frame)
		if opts.Progress != nil {
			opts.Progress(frame + 1)
		}
	}
	s.outcome.Frames = frame
	for i, station := range s.stations {
		s.outcome.Nodes[i].DutyCycle = station.radioOn.Seconds() / f.Period().Seconds() / float64(frame)
		s.outcome.Nodes[i].Busy = share(station.busyCells, f.Uplinks[i].Cells*frame)
	}
	for k := range DrainFrames {
		s.play(frame + k)
	}
	for i, node := range s.outcome.Nodes {
		s.outcome.add(node.Counts)
		s.outcome.Queued += len(s.stations[i].queue)
	}
	return s.outcome
}

type packet struct{ origin, frame int }

// station is the state of a node and its uplink.
type station struct {
	Uplink
	isGateway bool
	queue     []packet
	// failures counts the failed sends of the queue's first packet.
	failures int
	// credit is the airtime, in sends times Rate.Den, that earlier cells gave to the next send.
	credit    uint64
	busyCells int
	radioOn   time.Duration
}

type simulator struct {
	frame    *Slotframe
	random   *rand.Rand
	stations []station
	outcome  *Outcome
}

func newSimulator(f *Slotframe, opts Options) *simulator {
	s := &simulator{
		frame:    f,
		random:   rand.New(rand.NewPCG(uint64(opts.Seed), 0)),
		stations: make([]station, len(f.Uplinks)),
		outcome:  &Outcome{MAC: opts.MAC, Seed: opts.Seed, Nodes: make([]NodeOutcome, len(f.Uplinks)), latencies: map[int]int{}},
	}
	for i, u := range f.Uplinks {
		s.stations[i] = station{Uplink: u, isGateway: f.Plan.Tree[i] == mesh.NoParent}
	}
	return s
}

// generate gives every node its packets, and lets it listen in the shared cell.
func (s *simulator) generate(frame int) {
	net := s.frame.Problem.Network()
	for i := range s.stations {
		s.stations[i].radioOn += rxWait
		packets := net.Node(i).Packets
		s.outcome.Nodes[i].Generated += packets
		for range packets {
			s.enqueue(i, packet{origin: i, frame: frame})
		}
	}
}

func (s *simulator) enqueue(i int, p packet) {
	station, node := &s.stations[i], &s.outcome.Nodes[i]
	if len(station.queue) >= s.outcome.QueueSize {
		node.QueueDrops++
		return
	}
	station.queue = append(station.queue, p)
	node.PeakQueue = max(node.PeakQueue, len(station.queue))
}

func (s *simulator) play(frame int) {
	for t, slot := range s.frame.Plan.Schedule {
		for _, cell := range slot {
			s.use(cell, frame, t+1)
		}
	}
}

// use makes the sends that a cell has room for.
func (s *simulator) use(cell mesh.Transmission, frame, timeslot int) {
	from, to := &s.stations[cell.From], &s.stations[cell.To]
	if len(from.queue) == 0 {
		to.radioOn += rxWait
		return
	}
	from.busyCells++
	from.radioOn += sending
	listening, cost := rxWait, uint64(from.Rate.Den)
	for from.credit += uint64(from.Rate.Num); from.credit >= cost && len(from.queue) > 0; from.credit -= cost {
		switch {
		case s.random.Float64() < from.PDR:
			listening = receiving
			s.receive(cell.To, from.queue[0], frame, timeslot)
		case from.failures < s.outcome.Retries:
			from.failures++
			continue
		default:
			s.outcome.Nodes[cell.From].RetryDrops++
		}
		from.queue, from.failures = from.queue[1:], 0
	}
	if len(from.queue) == 0 {
		from.credit = 0
	}
	to.radioOn += listening
}

func (s *simulator) receive(i int, p packet, frame, timeslot int) {
	if !s.stations[i].isGateway {
		s.enqueue(i, p)
		return
	}
	origin := &s.outcome.Nodes[p.origin]
	origin.Arrived++
	if p.frame == frame {
		origin.ArrivedInFrame++
	}
	s.outcome.latencies[(frame-p.frame)*s.frame.Length+timeslot]++
}
