package core

import (
	"reflect"
	"testing"
	"time"

	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/internal/exhaustive"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/traffic"
	"github.com/rps/rps/plugins/native"
)

func problemOf(t *testing.T, net *mesh.Network, radio mesh.Radio) *mesh.Problem {
	t.Helper()
	p, err := mesh.NewProblem(t.Context(), net, radio)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// radioOf returns a copy of p's radio.
func radioOf(p *mesh.Problem) mesh.Radio {
	radio := mesh.Radio{Interference: p.Interference(), Channels: p.Channels(), QueueLimit: p.QueueLimit(), Headroom: p.Headroom(),
		Links: map[mesh.Link]mesh.Quality{}, Parents: map[int]int{}}
	for v := range p.Network().Len() {
		for _, u := range p.Heard(v) {
			if radio.Hearing = append(radio.Hearing, mesh.Link{A: v, B: u}); v < u && p.Network().Linked(v, u) {
				radio.Links[mesh.Link{A: v, B: u}] = p.Quality(v, u)
			}
		}
		if parent, fixed := p.FixedParent(v); fixed {
			radio.Parents[v] = parent
		}
	}
	return radio
}

// proven solves p to a proof that passes the audit. It uses one thread and no polish unless opts say otherwise.
func proven(t *testing.T, p *mesh.Problem, opts Options) *Result {
	t.Helper()
	if opts.TimeLimit, opts.Threads = patience, max(1, opts.Threads); opts.Polish == 0 {
		opts.Polish = -1
	}
	res, err := SolveProblem(t.Context(), p, native.New(), opts)
	if err == nil {
		err = audit(t.Context(), res, res.Slots())
	}
	if err != nil {
		t.Fatal(err)
	}
	return res
}

func TestAutoFindsTheOptimumOfAnyRadio(t *testing.T) {
	for seed := range uint64(80) {
		p := tinyProblem(t, 1000+seed)
		opts := Options{Threads: 1 + int(seed%2), Seed: int64(seed), Polish: 200 * time.Microsecond}
		if res, optimum := proven(t, p, opts), exhaustive.Slots(p); res.Slots() != optimum {
			t.Errorf("seed %d: got %d slots, want %d", seed, res.Slots(), optimum)
		}
	}
}

// The first form is by Bermond, Corrêa and Yu, and the others by Zhang, Soldati and Johansson.
func TestClosedFormsOfALine(t *testing.T) {
	for _, n := range []int{3, 4, 6, 7} {
		want := func(radio mesh.Radio, slots int) {
			t.Helper()
			if res := proven(t, problemOf(t, lineOf(n), radio), Options{}); res.Slots() != slots {
				t.Errorf("%d stations, %+v: got %d slots, want %d", n, radio, res.Slots(), slots)
			}
		}
		for hops := 1; hops <= 3; hops++ {
			slots := 0
			for i := 1; i <= n; i++ {
				slots += min(i, hops+2)
			}
			want(mesh.Radio{InterferenceHops: hops}, slots)
		}
		for channels := 1; channels <= (n+1)/2; channels++ {
			full := (n*(n+1)/2 + channels - 1) / channels
			want(mesh.Radio{InterferenceHops: n, Channels: channels}, max(2*n-1, full+channels-1))
			want(mesh.Radio{InterferenceHops: n, Channels: channels, QueueLimit: 1}, full+2*channels-2)
		}
	}
}

// Here the far links wait long for room, and there are too many orders of the cells to try.
func TestALossyLineWithShortQueuesIsProven(t *testing.T) {
	net := generate.Must(generate.Options{Family: generate.Line, Nodes: 15, MinPackets: 4, MaxPackets: 4, Seed: 1})
	radio, err := generate.Radio(net, generate.RadioOptions{MinPDR: 0.6, MaxPDR: 0.95, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	radio.QueueLimit = 1
	radio.Channels = 4
	radio.Headroom = mesh.Fraction{Num: 3, Den: 2}
	radio.Interference = mesh.Bidirectional
	res, err := SolveProblem(t.Context(), problemOf(t, net, radio), native.New(), Options{WorkLimit: 2, Threads: 1, Polish: -1})
	if err != nil {
		t.Fatal(err)
	}
	if err := audit(t.Context(), res, res.Slots()); err != nil {
		t.Error(err)
	}
}

func TestAnEasierRadioNeverNeedsMoreSlots(t *testing.T) {
	easings := map[string]func(*mesh.Radio){
		"another channel": func(r *mesh.Radio) { r.Channels++ },
		"endless queues":  func(r *mesh.Radio) { r.QueueLimit = 0 },
		"less hearing":    func(r *mesh.Radio) { r.Hearing = nil },
		"no headroom":     func(r *mesh.Radio) { r.Headroom = mesh.Fraction{Num: 1, Den: 1} },
		"free parents":    func(r *mesh.Radio) { clear(r.Parents) },
		"no interference": func(r *mesh.Radio) { r.Interference = mesh.Primary },
	}
	helped := map[string]bool{}
	for seed := range uint64(40) {
		hard := tinyProblem(t, 2000+seed)
		slots := exhaustive.Slots(hard)
		for name, ease := range easings {
			radio := radioOf(hard)
			if ease(&radio); reflect.DeepEqual(radio, radioOf(hard)) {
				continue
			}
			easier := proven(t, problemOf(t, hard.Network(), radio), Options{}).Slots()
			if helped[name] = helped[name] || easier < slots; easier > slots {
				t.Errorf("seed %d: %d slots became %d with %s", seed, slots, easier, name)
			}
		}
	}
	for name := range easings {
		if !helped[name] {
			t.Errorf("%s never saved a slot", name)
		}
	}
}

func slowDisk(t *testing.T, seed int64) *mesh.Problem {
	t.Helper()
	net := generate.Must(generate.Options{Nodes: 30, Degree: 8, Seed: seed})
	radio, err := generate.Radio(net, generate.RadioOptions{Seed: seed, Rates: []mesh.Fraction{{Num: 1, Den: 2}, {Num: 1, Den: 1}}})
	if err != nil {
		t.Fatal(err)
	}
	radio.Interference, radio.Channels = mesh.Bidirectional, 4
	return problemOf(t, net, radio)
}

func cellsAndPeakQueue(res *Result) (cells, peak int) {
	for c := range traffic.Replay(res.Problem, res.Schedule) {
		if cells++; c.Moved > 0 && !res.Problem.Network().Node(c.To).Gateway {
			peak = max(peak, c.Held)
		}
	}
	return cells, peak
}

func TestPolishSavesCellsAndThenQueueSpace(t *testing.T) {
	fewerCells, shorterQueues := 0, 0
	for seed := range int64(3) {
		net := generate.Must(generate.Options{Nodes: 30, Degree: 9, Seed: seed})
		for _, p := range []*mesh.Problem{slowDisk(t, seed), ideal(t, net, mesh.Protocol)} {
			plain, polished := proven(t, p, Options{}), proven(t, p, Options{Polish: 10 * time.Millisecond})
			cells, peak := cellsAndPeakQueue(plain)
			newCells, newPeak := cellsAndPeakQueue(polished)
			if polished.Slots() != plain.Slots() || newCells > cells || newCells == cells && newPeak > peak {
				t.Errorf("seed %d: %d slots, %d cells and a peak of %d became %d, %d and %d", seed, plain.Slots(), cells, peak, polished.Slots(), newCells, newPeak)
			}
			if newCells < cells {
				fewerCells++
			}
			if newPeak < peak {
				shorterQueues++
			}
		}
	}
	if fewerCells < 2 || shorterQueues < 2 {
		t.Errorf("of 6 schedules, %d got fewer cells and %d shorter queues", fewerCells, shorterQueues)
	}
}

func TestOneThreadRepeatsItselfOnARealRadio(t *testing.T) {
	p, opts := slowDisk(t, 1), Options{Seed: 5, Polish: 10 * time.Millisecond}
	first, again := proven(t, p, opts), proven(t, p, opts)
	if !reflect.DeepEqual(first.Plan(), again.Plan()) || !reflect.DeepEqual(first.Certificate, again.Certificate) {
		t.Error("the same seed gave two different results")
	}
}

func TestLossyLinesWithAQueueOfOneAreProven(t *testing.T) {
	for seed := range int64(8) {
		net := generate.Must(generate.Options{Family: generate.Line, Nodes: 8 + int(seed), MinPackets: 1, MaxPackets: 4, Seed: seed})
		radio, err := generate.Radio(net, generate.RadioOptions{Seed: seed, MinPDR: 0.6, MaxPDR: 0.95})
		if err != nil {
			t.Fatal(err)
		}
		radio.QueueLimit = 1
		res := solveProblem(t, vary(t, ideal(t, net, mesh.Protocol), mesh.WithRadio(radio)), Options{WorkLimit: 0.1, Polish: -1})
		if res.CertifiedBound < res.Slots()-res.Slots()/20 {
			t.Errorf("seed %d: got %d to %d slots", seed, res.CertifiedBound, res.Slots())
		}
	}
}
