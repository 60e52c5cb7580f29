package tsch

import (
	"context"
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

// line has the gateway at one end, one packet at each other node, and equal links. Its
// plan serves one link after another, from the far end.
func line(t testing.TB, senders int, quality mesh.Quality, radio mesh.Radio) *Slotframe {
	t.Helper()
	nodes, links := []mesh.Node{{ID: "0", Gateway: true}}, []mesh.Link{}
	radio.Links = map[mesh.Link]mesh.Quality{}
	for i := 1; i <= senders; i++ {
		nodes, links = append(nodes, mesh.Node{ID: strconv.Itoa(i), Packets: 1}), append(links, mesh.Link{A: i - 1, B: i})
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
	f, err := NewSlotframe(p, plan, nil)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func hundredths(n int64) mesh.Fraction { return mesh.Fraction{Num: n, Den: 100} }

func lossy(percent int64) mesh.Quality { return mesh.Quality{PDR: hundredths(percent)} }

func suited(t testing.TB, f *Slotframe, frames int) Options {
	t.Helper()
	size, err := f.QueueSize(t.Context(), f.Retries())
	if err != nil {
		t.Fatal(err)
	}
	return Options{MAC: MAC{Retries: f.Retries(), QueueSize: size}, Frames: frames, Seed: 1}
}

func TestFrameLengthAndHopping(t *testing.T) {
	for _, c := range []struct {
		senders, channels int
		hopping           []int
		length, sequence  int
		err               string
	}{
		{senders: 2, channels: 1, length: 5, sequence: 4},
		{senders: 3, channels: 4, length: 7, sequence: 4},
		{senders: 2, channels: 5, length: 5, sequence: 16},
		{senders: 2, channels: 20, length: 7},
		{senders: 2, channels: 1, hopping: []int{26}, length: 4, sequence: 1},
		{senders: 6, channels: 2, hopping: []int{11, 12, 13, 14, 15, 16}, length: 23, sequence: 6},
		{senders: 2, channels: 3, hopping: []int{15, 20}, err: "--channels 2"},
		{senders: 2, channels: 1, hopping: []int{15, 20, 15}, err: "twice"},
		{senders: 2, channels: 1, hopping: []int{27}, err: "11 to 26"},
	} {
		base := line(t, c.senders, mesh.Quality{}, mesh.Radio{Channels: c.channels})
		f, err := NewSlotframe(base.Problem, base.Plan, c.hopping)
		if err != nil && (c.err == "" || !strings.Contains(err.Error(), c.err)) || err == nil && (f.Length != c.length || len(f.Hopping) != c.sequence) {
			t.Errorf("%+v gave %+v, %v", c, f, err)
		}
	}
}

func TestPerfectLinksFollowThePlan(t *testing.T) {
	for _, rate := range []int64{100, 50, 75, 150, 300} {
		f := line(t, 6, mesh.Quality{Rate: hundredths(rate)}, mesh.Radio{})
		o, planned := f.Simulate(t.Context(), suited(t, f, 3)), traffic.Measure(f.Problem, f.Plan.Schedule)
		if o.Generated != 18 || o.InFrame() != 1 || math.Abs(o.MeanLatency().Seconds()-planned.MeanDelay/100) > 1e-6 ||
			o.Percentiles()[100] != time.Duration(len(f.Plan.Schedule))*SlotDuration {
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
	f := line(t, 2, lossy(50), mesh.Radio{Headroom: hundredths(150)})
	for retries := range 3 {
		o := f.Simulate(t.Context(), Options{MAC: MAC{Retries: retries, QueueSize: 2}, Frames: 20000})
		hop := 1 - math.Pow(0.5, float64(retries+1))
		for i, want := range map[int]float64{1: hop, 2: hop * hop} {
			if n := o.Nodes[i]; math.Abs(n.Delivered()-want) > 0.015 || n.InFrame() != n.Delivered() || n.QueueDrops > 0 {
				t.Errorf("with %d retries, node %d has %+v; want a share of %v", retries, i, n, want)
			}
		}
	}
}

func TestEveryPacketIsAccountedFor(t *testing.T) {
	f := line(t, 5, lossy(50), mesh.Radio{Headroom: hundredths(5)})
	o := f.Simulate(t.Context(), Options{MAC: MAC{Retries: 2, QueueSize: 40}, Frames: 200})
	if min(o.Arrived, o.QueueDrops, o.RetryDrops, o.Queued) == 0 || o.Arrived+o.QueueDrops+o.RetryDrops+o.Queued != 1000 || o.PeakQueue() != 40 {
		t.Errorf("got %+v with %d queued and a peak of %d", o.Counts, o.Queued, o.PeakQueue())
	}
}

func TestDutyCycle(t *testing.T) {
	// A frame of 30 ms has the shared cell, a cell in use and a spare one.
	f := line(t, 1, mesh.Quality{}, mesh.Radio{Headroom: hundredths(200)})
	o := f.Simulate(t.Context(), suited(t, f, 10))
	for i, milliseconds := range []float64{2.2 + (1.1 + 4.896) + 2.2, 2.2 + (4.896 + 0.2)} {
		if got := o.Nodes[i].DutyCycle; math.Abs(got-milliseconds/30) > 1e-9 {
			t.Errorf("node %d is on for %v; want %v", i, got, milliseconds/30)
		}
	}
	if busy := o.Nodes[1].Busy; busy != 0.5 {
		t.Errorf("the link is busy in %v of its cells; want half", busy)
	}
}

func TestPercentiles(t *testing.T) {
	o := Outcome{Counts: Counts{Arrived: 200}, latencies: map[int]int{1: 100, 5: 98, 7: 1, 9: 1}}
	p := o.Percentiles()
	if got := []time.Duration{p[0], p[50], p[51], p[99], p[100]}; !slices.Equal(got, []time.Duration{1e7, 1e7, 5e7, 5e7, 9e7}) {
		t.Errorf("got %v", got)
	}
}

func TestTheSeedDecides(t *testing.T) {
	f := line(t, 4, lossy(70), mesh.Radio{})
	opts := suited(t, f, 50)
	a, b := f.Simulate(t.Context(), opts), f.Simulate(t.Context(), opts)
	opts.Seed++
	if c := f.Simulate(t.Context(), opts); !reflect.DeepEqual(a, b) || reflect.DeepEqual(a.Nodes, c.Nodes) {
		t.Errorf("one seed gave %+v and %+v, and another %+v", a, b, c)
	}
}

func TestAnInterruptKeepsTheFramesPlayed(t *testing.T) {
	f := line(t, 4, mesh.Quality{}, mesh.Radio{})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	opts := suited(t, f, math.MaxInt)
	opts.Progress = func(frames int) {
		if frames == 7 {
			cancel()
		}
	}
	if o := f.Simulate(ctx, opts); o.Frames != 7 || o.Arrived != 28 {
		t.Errorf("got %+v", o)
	}
}

func TestSettingsSuitAWeakLink(t *testing.T) {
	for percent, want := range map[int64]int{100: 7, 90: 7, 50: 14, 10: 93, 1: MaxRetries} {
		if got := line(t, 1, lossy(percent), mesh.Radio{}).Retries(); got != want {
			t.Errorf("at %d%%, %d retries; want %d", percent, got, want)
		}
	}
	f := line(t, 8, lossy(15), mesh.Radio{Headroom: hundredths(150)})
	if o := f.Simulate(t.Context(), suited(t, f, 500)); o.Delivered() < WantedDelivery {
		t.Errorf("got %+v under %+v", o.Counts, o.MAC)
	}
}

func TestFollowingTheAdviceHelps(t *testing.T) {
	f := line(t, 8, lossy(50), mesh.Radio{})
	advice := f.Advise(t.Context(), f.Simulate(t.Context(), suited(t, f, 1000)))
	if advice == nil || advice.Headroom <= 1 || advice.MAC != (MAC{}) {
		t.Fatalf("with no headroom, the advice is %+v", advice)
	}
	f = line(t, 8, lossy(50), mesh.Radio{Headroom: hundredths(int64(100 * advice.Headroom))})
	opts := suited(t, f, 1000)
	if o := f.Simulate(t.Context(), opts); o.Short() || f.Advise(t.Context(), o) != nil {
		t.Errorf("a headroom of %v gives %+v", advice.Headroom, o.Counts)
	}
	tight := f.Simulate(t.Context(), Options{MAC: MAC{Retries: 1, QueueSize: 2}, Frames: 1000, Seed: 1})
	if advice := f.Advise(t.Context(), tight); advice == nil || *advice != (Advice{MAC: opts.MAC}) {
		t.Errorf("with few retries and short queues, the advice is %+v; want %+v", advice, opts.MAC)
	}
}

func BenchmarkSimulate(b *testing.B) {
	f := line(b, 100, lossy(80), mesh.Radio{Headroom: hundredths(150)})
	opts := suited(b, f, 200)
	for b.Loop() {
		f.Simulate(b.Context(), opts)
	}
	b.ReportMetric(float64(b.N*opts.Frames*f.Cells())/b.Elapsed().Seconds(), "cells/s")
}
