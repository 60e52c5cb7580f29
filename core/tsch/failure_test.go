package tsch

import (
	"math"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/rps/rps/core/mesh"
)

// The nodes of [diamond].
const (
	gateway = iota
	left
	right
	leaf
)

// diamond has two relays between the gateway and a leaf. The leaf's parent is the left one, and its
// backup the right one. Every link has one cell for each packet, in each case.
func diamond(t *testing.T, wires ...mesh.Link) solved {
	t.Helper()
	nodes := []mesh.Node{
		{ID: "gateway", Gateway: true}, {ID: "left", Packets: 1}, {ID: "right", Packets: 1}, {ID: "leaf", Packets: 1},
	}
	links := []mesh.Link{{A: gateway, B: left}, {A: gateway, B: right}, {A: left, B: leaf}, {A: right, B: leaf}}
	p := must(mesh.NewProblem(t.Context(), must(mesh.New(nodes, links)), mesh.Radio{Wires: wires}))
	plan := mesh.Plan{Tree: mesh.Tree{none, gateway, gateway, left}, Backups: mesh.Tree{none, none, none, right}}
	for _, c := range []struct {
		from, to int
		spare    bool
	}{
		{leaf, left, false}, {left, gateway, false}, {left, gateway, false}, {right, gateway, false},
		{leaf, right, true}, {right, gateway, true},
	} {
		switch {
		case p.Wired(c.from, c.to):
		case c.spare:
			plan.Spare = append(plan.Spare, mesh.Cell{Slot: len(plan.Schedule), From: c.from, To: c.to})
			plan.Schedule = append(plan.Schedule, nil)
		default:
			plan.Schedule = append(plan.Schedule, []mesh.Transmission{{From: c.from, To: c.to}})
		}
	}
	return solved{p, plan}
}

func TestANodeFailsOverAfterFourMisses(t *testing.T) {
	s := diamond(t)
	o := s.simulate(t, Options{Frames: 100, Failed: []int{left}})
	// The fourth miss is in the fourth frame, so each packet is three frames late, and none is lost to the probes.
	late := 3*o.Period + 6*10*time.Millisecond
	if o.Generated != 200 || o.Arrived != 200 || o.Nodes[leaf].PeakQueue != 4 || o.Percentiles()[100] != late {
		t.Errorf("got %+v, a peak queue of %d and a latency of %v", o.Counts, o.Nodes[leaf].PeakQueue, o.Percentiles()[100])
	}
	if !o.Nodes[left].Failed || o.Nodes[left].Current != 0 || o.Nodes[leaf].Silenced || o.Short() {
		t.Errorf("got %+v", o.Nodes)
	}

	s.plan.Backups = nil
	s.plan.Spare = nil
	o = s.simulate(t, Options{Frames: 100, Failed: []int{left}})
	if advice := must(o.Advise(t.Context())); o.Delivered() != 0.5 || !o.Nodes[leaf].Silenced || advice != nil {
		t.Errorf("without backups, got %+v and the advice %v", o.Nodes, advice)
	}
}

func TestSpareCellsCostListeningWhileNothingFails(t *testing.T) {
	s := diamond(t)
	with := s.simulate(t, Options{Frames: 10, Period: time.Minute})
	s.plan.Spare = s.plan.Spare[1:]
	without := s.simulate(t, Options{Frames: 10, Period: time.Minute})
	extra := (with.Nodes[right].DutyCycle - without.Nodes[right].DutyCycle) * with.Period.Seconds()
	if math.Abs(extra-0.0022) > 1e-9 || with.InFrame() != 1 {
		t.Errorf("the backup listens %v s more in a frame, and %v arrive in it", extra, with.InFrame())
	}
}

func TestALoopOfBackupsEnds(t *testing.T) {
	s := diamond(t, mesh.Link{A: gateway, B: left}, mesh.Link{A: left, B: leaf})
	s.plan.Backups[left] = leaf
	o := s.simulate(t, Options{Frames: 10, Failed: []int{gateway}})
	if o.Arrived != 0 || o.Nodes[left].RetryDrops != 20 || !o.Nodes[leaf].Silenced {
		t.Errorf("got %+v", o.Nodes)
	}
}

func TestPacketsCrossWiresAtOnce(t *testing.T) {
	o := diamond(t, mesh.Link{A: gateway, B: left}).simulate(t, Options{Frames: 10})
	latencies := o.Percentiles()
	if o.InFrame() != 1 || latencies[0] != 0 || latencies[50] != 10*time.Millisecond || o.Nodes[left].PeakQueue != 0 {
		t.Errorf("got %+v with the latencies %v", o.Nodes, latencies)
	}
	for _, wire := range []mesh.Link{{A: left, B: leaf}, {A: right, B: leaf}} {
		if o := diamond(t, wire).simulate(t, Options{Frames: 10, Failed: []int{left}}); o.Delivered() != 1 {
			t.Errorf("with the wire %v and a dead parent, got %+v", wire, o.Counts)
		}
	}
}

func TestTheDownlinkArrivesWithinItsFrame(t *testing.T) {
	s := diamond(t)
	s.Problem = must(s.With(t.Context(), mesh.WithDownlink([]int{0, 1, 1, 1})))
	// The leaf's packet must be the first to leave for the left relay, though that comes first in the network.
	s.plan.Downlink = mesh.Schedule{
		{{From: gateway, To: left}}, {{From: left, To: leaf}}, {{From: gateway, To: left}}, {{From: gateway, To: right}},
	}
	for _, period := range []time.Duration{0, time.Minute} {
		o := s.simulate(t, Options{Frames: 10, Period: period})
		if o.Downlink != (Counts{Generated: 30, Arrived: 30, ArrivedInFrame: 30}) || o.Generated != 60 || o.Short() {
			t.Errorf("got %+v, of which down %+v", o.Counts, o.Downlink)
		}
	}
	o := s.simulate(t, Options{Frames: 10, Failed: []int{left}})
	if o.Downlink.Generated != 20 || o.Downlink.Arrived != 10 || o.Arrived != 30 {
		t.Errorf("with a dead relay, got %+v, of which down %+v", o.Counts, o.Downlink)
	}
}

// script is a trace of hourly sweeps. Each gives a ratio.
type script []func(from, to string, channel int) float64

func (s script) Sweeps() int               { return len(s) }
func (s script) Start(sweep int) time.Time { return time.Unix(int64(3600*sweep), 0) }

func (s script) Ratio(sweep int, from, to string, channel int) float64 {
	return s[sweep](from, to, channel)
}

// deaf lets a node hear nothing from one sender, or from any if that is empty.
func deaf(node, sender string) func(from, to string, channel int) float64 {
	return func(from, to string, _ int) float64 {
		if to == node && (sender == "" || from == sender) {
			return 0
		}
		return 1
	}
}

func TestAReplayNamesWhatFailedAndWhen(t *testing.T) {
	s := diamond(t)
	s.plan.Backups = nil
	s.plan.Spare = nil
	trace := script{deaf("", ""), deaf("left", ""), deaf("", ""), deaf("gateway", "right")}
	o := s.simulate(t, Options{Frames: 4000, Trace: trace})
	want := [][]Change{nil, {{Node: left}}, {{Node: left, Recovered: true}}, {{Node: right, Link: true}}}
	// A deaf relay's own packets still arrive, but each takes all its tries.
	shares := []float64{1, 0.25/3 + 1.0/3, 1, 2.0 / 3}
	for k, sweep := range o.Sweeps {
		if !reflect.DeepEqual(sweep.Changes, want[k]) || math.Abs(sweep.Delivered()-shares[k]) > 0.02 ||
			sweep.Start.Unix() != int64(3600*k) {
			t.Errorf("sweep %d is %+v; want %v and %v", k, sweep, want[k], shares[k])
		}
	}
	if len(o.Sweeps) != len(want) {
		t.Errorf("got %d sweeps", len(o.Sweeps))
	}
}

func TestAReplayHopsOverTheChannels(t *testing.T) {
	only := func(_, _ string, channel int) float64 { return float64(slices.Index([]int{26}, channel) + 1) }
	s := line(t, 1, mesh.Quality{}, mesh.Radio{})
	for want, hopping := range map[float64][]int{0.25: nil, 0.5: {11, 26}, 0: {11}} {
		o := s.simulate(t, Options{Frames: 400, Tries: 1, Hopping: hopping, Trace: script{only}})
		if o.Delivered() != want {
			t.Errorf("on the channels %v, got %+v; want %v", hopping, o.Counts, want)
		}
	}
}

func TestACopyCountsOnce(t *testing.T) {
	// The parent hears every packet, and the leaf none of its acknowledgements.
	o := diamond(t).simulate(t, Options{Frames: 100, Trace: script{deaf("leaf", "left")}})
	if n := o.Nodes[leaf]; n.Arrived != 100 || n.RetryDrops != 0 || o.Nodes[right].PeakQueue == 0 {
		t.Errorf("got %+v", o.Nodes)
	}
}
