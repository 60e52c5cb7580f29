package tsch

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/traffic"
)

// solved is a problem with a plan.
type solved struct {
	*mesh.Problem
	plan mesh.Plan
}

func (s solved) simulate(t testing.TB, opts Options) *Outcome {
	t.Helper()
	o, err := Simulate(t.Context(), s.Problem, s.plan, opts)
	if err != nil {
		t.Fatal(err)
	}
	return o
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// line has the gateway at one end, one packet at each other node, and equal links. Its
// plan serves one link after another, from the far end.
func line(t testing.TB, senders int, quality mesh.Quality, radio mesh.Radio) solved {
	t.Helper()
	nodes := []mesh.Node{{ID: "0", Gateway: true}}
	var links []mesh.Link
	radio.Links = map[mesh.Link]mesh.Quality{}
	for i := 1; i <= senders; i++ {
		nodes = append(nodes, mesh.Node{ID: strconv.Itoa(i), Packets: 1})
		links = append(links, mesh.Link{A: i - 1, B: i})
		radio.Links[links[i-1]] = quality
	}
	net, err := mesh.New(nodes, links)
	if err != nil {
		t.Fatal(err)
	}
	p, err := mesh.NewProblem(t.Context(), net, radio)
	if err != nil {
		t.Fatal(err)
	}
	plan := mesh.Plan{Tree: net.FewestHopsTree()}
	for i := senders; i > 0; i-- {
		rate := p.Rate(i, i-1)
		for range (int64(senders-i+1)*rate.Den + rate.Num - 1) / rate.Num {
			plan.Schedule = append(plan.Schedule, []mesh.Transmission{{From: i, To: i - 1}})
		}
	}
	if err := p.Verify(plan); err != nil {
		t.Fatal(err)
	}
	return solved{p, plan}
}

func hundredths(n int64) mesh.Fraction { return mesh.Fraction{Num: n, Den: 100} }

func lossy(percent int64) mesh.Quality { return mesh.Quality{PDR: hundredths(percent)} }

func TestPerfectLinksFollowThePlan(t *testing.T) {
	for _, rate := range []int64{100, 50, 75, 150, 300} {
		s := line(t, 6, mesh.Quality{Rate: hundredths(rate)}, mesh.Radio{})
		o := s.simulate(t, Options{Frames: 3})
		planned := traffic.MeasurePlan(s.Problem, s.plan)
		if o.Generated != 18 || o.InFrame() != 1 || math.Abs(o.MeanLatency().Seconds()-planned.MeanDelay/100) > 1e-6 ||
			o.Percentiles()[100] != time.Duration(len(s.plan.Schedule))*10*time.Millisecond {
			t.Errorf("at rate %d%%, got %+v for a mean delay of %v", rate, o, planned.MeanDelay)
		}
		for i, node := range o.Nodes {
			if node.PeakQueue != planned.PeakQueue[i] {
				t.Errorf("at rate %d%%, node %d peaks at %d; want %d", rate, i, node.PeakQueue, planned.PeakQueue[i])
			}
		}
	}
}

// With a cell for every try, a packet crosses a link unless all its tries fail.
func TestDeliveryMatchesTheClosedForm(t *testing.T) {
	s := line(t, 2, lossy(50), mesh.Radio{Headroom: hundredths(150)})
	for tries := 1; tries <= 3; tries++ {
		o := s.simulate(t, Options{Tries: tries, QueueSize: 2, Frames: 20000})
		hop := 1 - math.Pow(0.5, float64(tries))
		for i, want := range map[int]float64{1: hop, 2: hop * hop} {
			if n := o.Nodes[i]; math.Abs(n.Delivered()-want) > 0.015 || n.InFrame() != n.Delivered() || n.QueueDrops > 0 {
				t.Errorf("with %d tries, node %d has %+v; want a share of %v", tries, i, n, want)
			}
		}
	}
}

func TestSevenRetriesAreTheDefaultOnAnyLink(t *testing.T) {
	o := line(t, 1, lossy(10), mesh.Radio{}).simulate(t, Options{Frames: 20000})
	if want := 1 - math.Pow(0.9, 8); o.Tries != 8 || math.Abs(o.Delivered()-want) > 0.015 {
		t.Errorf("%d tries deliver %v; want %v", o.Tries, o.Delivered(), want)
	}
}

func TestEveryPacketIsAccountedFor(t *testing.T) {
	s := line(t, 5, lossy(50), mesh.Radio{Headroom: hundredths(5)})
	o := s.simulate(t, Options{Tries: 3, QueueSize: 40, Frames: 200})
	if min(o.Arrived, o.QueueDrops, o.RetryDrops, o.Queued) == 0 || o.PeakQueue() != 40 ||
		o.Arrived+o.QueueDrops+o.RetryDrops+o.Queued != 1000 {
		t.Errorf("got %+v with %d queued and a peak of %d", o.Counts, o.Queued, o.PeakQueue())
	}
}

func TestDutyCycleAndCurrent(t *testing.T) {
	// A frame of 60.01 s has the shared cell, a cell in use, a spare one and 15 beacon blocks. The gateway sends a
	// beacon of 1.376 ms in each block and in a quarter of the shared cells, and the node listens to it.
	s := line(t, 1, mesh.Quality{}, mesh.Radio{Headroom: hundredths(200)})
	o := s.simulate(t, Options{Frames: 10, Period: time.Minute, Currents: Currents{Send: 20, Listen: 10, Sleep: 0.001}})
	const frame, beacons, data, ack = 60010, 15.25, 4.096, 0.8 // all but the beacons in milliseconds
	for i, want := range []struct{ sending, listening float64 }{
		{beacons*1.376 + ack, 0.75*2.2 + (1.1 + data) + 2.2},
		{data, 0.75*2.2 + beacons*(1.1+1.376) + (0.2 + ack)},
	} {
		on := want.sending + want.listening
		current := (20*want.sending + 10*want.listening + 0.001*(frame-on)) / frame
		if n := o.Nodes[i]; math.Abs(n.DutyCycle-on/frame) > 1e-12 || math.Abs(n.Current-current) > 1e-12 {
			t.Errorf("node %d is on for %v and draws %v; want %v and %v", i, n.DutyCycle, n.Current, on/frame, current)
		}
	}
	if busy := o.Nodes[1].Uplink.Busy; busy != 0.5 {
		t.Errorf("the link is busy in %v of its cells; want half", busy)
	}
}

func TestPercentiles(t *testing.T) {
	o := line(t, 1, mesh.Quality{}, mesh.Radio{}).simulate(t, Options{Frames: 200})
	o.latencies = map[int]int{1: 100, 5: 98, 7: 1, 9: 1}
	p := o.Percentiles()
	got := []time.Duration{p[0], p[50], p[51], p[99], p[100]}
	if !slices.Equal(got, []time.Duration{1e7, 1e7, 5e7, 5e7, 9e7}) {
		t.Errorf("got %v", got)
	}
}

func TestTheSeedDecides(t *testing.T) {
	s := line(t, 4, lossy(70), mesh.Radio{})
	run := func(seed int64) []Node { return s.simulate(t, Options{Frames: 50, Seed: seed}).Nodes }
	if !reflect.DeepEqual(run(1), run(1)) || reflect.DeepEqual(run(1), run(2)) {
		t.Errorf("one seed gave %+v and %+v, and another %+v", run(1), run(1), run(2))
	}
}

func TestAnInterruptKeepsTheFramesPlayedAndAdvisesNothing(t *testing.T) {
	s := line(t, 8, lossy(50), mesh.Radio{})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	o, err := Simulate(ctx, s.Problem, s.plan, Options{Frames: math.MaxInt, Progress: func(done, _ int) {
		if done == 70 {
			cancel()
		}
	}})
	if err != nil || o.Frames != 70 || o.Generated != 560 || !o.Interrupted || !o.Short() {
		t.Fatalf("got %+v, %v", o, err)
	}
	if advice := must(o.Advise(t.Context())); advice != nil {
		t.Errorf("got the advice %+v", advice)
	}
	if _, err := s.simulate(t, Options{Frames: 70}).Advise(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("an interrupted search for advice gave %v", err)
	}
}

func TestBadOptionsAreRefused(t *testing.T) {
	s := line(t, 2, mesh.Quality{}, mesh.Radio{})
	for want, opts := range map[string]Options{
		"use 0 to 254":    {Tries: 256},
		"below 0":         {QueueSize: -1},
		"run from 0 to 2": {Failed: []int{3}},
		"from 0 up":       {Currents: Currents{Send: math.NaN()}},
		"no measurement":  {Trace: script{}},
	} {
		if _, err := Simulate(t.Context(), s.Problem, s.plan, opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v; want %q", err, want)
		}
	}
	if _, err := Simulate(t.Context(), s.Problem, mesh.Plan{}, Options{}); err == nil {
		t.Error("a plan without a tree was played")
	}
}

func TestFollowingTheAdviceHelps(t *testing.T) {
	opts := Options{Frames: 1000, Tries: 15, Seed: 1}
	advice := must(line(t, 8, lossy(50), mesh.Radio{}).simulate(t, opts).Advise(t.Context()))
	if advice == nil || advice.Headroom <= 1 || advice.Tries+advice.QueueSize != 0 {
		t.Fatalf("with no headroom, the advice is %+v", advice)
	}
	s := line(t, 8, lossy(50), mesh.Radio{Headroom: hundredths(int64(100 * advice.Headroom))})
	o := s.simulate(t, opts)
	if o.Short() || must(o.Advise(t.Context())) != nil {
		t.Errorf("a headroom of %v gives %+v", advice.Headroom, o.Counts)
	}
	tight := s.simulate(t, Options{Tries: 2, QueueSize: 2, Frames: 1000, Seed: 1})
	advice = must(tight.Advise(t.Context()))
	if advice == nil || *advice != (Advice{Tries: 15, QueueSize: o.QueueSize}) {
		t.Errorf("with few tries and short queues, the advice is %+v", advice)
	}
}

func BenchmarkSimulate(b *testing.B) {
	s := line(b, 100, lossy(80), mesh.Radio{Headroom: hundredths(150)})
	cells := 0
	for b.Loop() {
		o := s.simulate(b, Options{Frames: 200, QueueSize: 255})
		cells += o.Frames * o.Cells
	}
	b.ReportMetric(float64(cells)/b.Elapsed().Seconds(), "cells/s")
}
