package deploy

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/traffic"
	"github.com/rps/rps/core/tsch"
)

// solved is a problem with a plan.
type solved struct {
	*mesh.Problem
	plan mesh.Plan
}

const testFrames = 50

var tschRadio = mesh.Radio{Interference: mesh.Bidirectional, Channels: 4, Headroom: mesh.Fraction{Num: 3, Den: 2}}

// awkwardIDs would be code, or end a literal or a comment, if they were pasted in.
var awkwardIDs = []string{
	`"); exit(1); ("`, `*/ #error`, "two\nlines", `back\`, "??/", "é1\u20282", "`${throws()}`", "=1+1", "{{.}}", "%s%n",
}

// orchard is a lossy 4 × 4 grid with two gateways, in which nodes two hops apart interfere.
func orchard(t *testing.T, radio mesh.Radio) solved {
	t.Helper()
	var nodes []mesh.Node
	var links []mesh.Link
	for i := range 16 {
		nodes = append(nodes, mesh.Node{ID: "tree " + strconv.Itoa(i), Packets: 1 + i%2, Gateway: i == 3 || i == 12})
		if i < len(awkwardIDs) {
			nodes[i].ID = awkwardIDs[i]
		}
		if i%4 > 0 {
			links = append(links, mesh.Link{A: i - 1, B: i})
		}
		if i >= 4 {
			links = append(links, mesh.Link{A: i - 4, B: i})
		}
	}
	radio.InterferenceHops, radio.Links = 2, map[mesh.Link]mesh.Quality{}
	for k, l := range links {
		radio.Links[l] = mesh.Quality{PDR: mesh.Fraction{Num: int64(100 - 2*k), Den: 100}}
	}
	return schedule(t, nodes, links, radio)
}

// star has the gateway first, and the same load on every other node.
func star(t *testing.T, packets int, radio mesh.Radio, ids ...string) solved {
	t.Helper()
	nodes, links := []mesh.Node{{ID: ids[0], Gateway: true}}, []mesh.Link{}
	for i, id := range ids[1:] {
		nodes, links = append(nodes, mesh.Node{ID: id, Packets: packets}), append(links, mesh.Link{B: i + 1})
	}
	return schedule(t, nodes, links, radio)
}

// schedule fills slots first-fit on the fewest-hops tree, so that a plan is the same every time.
func schedule(t *testing.T, nodes []mesh.Node, links []mesh.Link, radio mesh.Radio) solved {
	t.Helper()
	net := must(mesh.New(nodes, links))
	p := must(mesh.NewProblem(t.Context(), net, radio))
	plan, queues := mesh.Plan{Tree: net.FewestHopsTree()}, traffic.NewTreeQueues(p, nil)
	for {
		var cells []mesh.Transmission
		var channels []int
		for i, parent := range plan.Tree {
			for c := 0; c < p.Channels() && parent != mesh.NoParent && queues.Held(i) > 0; c++ {
				cell := mesh.Transmission{From: i, To: parent}
				slot := mesh.Plan{Tree: plan.Tree, Schedule: mesh.Schedule{append(cells, cell)}}
				slot.Channels = [][]int{append(channels, c)}
				if p.VerifyCells(slot) == nil {
					cells = append(cells, cell)
					channels = append(channels, c)
					queues.Send(cell)
					break
				}
			}
		}
		if cells == nil {
			return solved{p, plan}
		}
		plan.Schedule = append(plan.Schedule, cells)
		plan.Channels = append(plan.Channels, channels)
	}
}

// withBackups gives each node its last other neighbour as a backup, with one spare cell in a slot of its own.
func (s solved) withBackups() solved {
	s.plan.Backups = slices.Repeat(mesh.Tree{mesh.NoParent}, len(s.plan.Tree))
	for i, parent := range s.plan.Tree {
		for _, j := range s.Network().Neighbours(i) {
			if parent != mesh.NoParent && j != parent {
				s.plan.Backups[i] = j
			}
		}
		if backup := s.plan.Backups[i]; backup != mesh.NoParent {
			s.plan.Spare = append(s.plan.Spare, mesh.Cell{Slot: len(s.plan.Schedule), From: i, To: backup})
			s.plan.Schedule = append(s.plan.Schedule, nil)
			s.plan.Channels = append(s.plan.Channels, nil)
		}
	}
	return s
}

// withDownlink gives each node as many packets as it sends.
func (s solved) withDownlink(t *testing.T) solved {
	loads := make([]int, len(s.plan.Tree))
	for i := range loads {
		loads[i] = s.Network().Node(i).Packets
	}
	return solved{must(s.With(t.Context(), mesh.WithDownlink(loads))), s.plan.WithTurned(s.plan)}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (s solved) deploy(t *testing.T, opts Options) *Deployment {
	t.Helper()
	opts.Simulation.Frames = testFrames
	d, err := New(t.Context(), s.Problem, s.plan, opts)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestRefusalsNameTheRemedyBeforeTheSimulation(t *testing.T) {
	fast := mesh.Radio{Links: map[mesh.Link]mesh.Quality{
		{B: 1}: {Rate: mesh.Fraction{Num: 2, Den: 1}, PDR: mesh.Fraction{Num: 1, Den: 2}},
	}}
	headroom := func(num, den int64) mesh.Radio { return mesh.Radio{Headroom: mesh.Fraction{Num: num, Den: den}} }
	pair := star(t, 1, mesh.Radio{}, "g", "a")
	wired := solved{
		must(pair.With(t.Context(), mesh.WithRadio(mesh.Radio{Wires: []mesh.Link{{B: 1}}}))),
		mesh.Plan{Tree: pair.plan.Tree},
	}
	const mac = "00:12:4b:00:06:0d:9e:c1"
	for _, c := range []struct {
		solved
		simulation  tsch.Options
		macs        []string
		numbers     map[string]int
		want        string
		contikiOnly bool
	}{
		{solved: star(t, 1, mesh.Radio{Interference: mesh.Primary}, "g", "a"), want: "--channels 4"},
		{solved: star(t, 1, mesh.Radio{Channels: 17}, "g", "a"), want: "--channels 16"},
		{solved: star(t, 1, fast, "g", "a"), want: "rate of 2, but a TSCH cell carries one packet; solve without --rate"},
		{solved: star(t, 1, headroom(1, 2), "g", "a"), want: "--headroom 1 or more"},
		{solved: wired, want: `from "a" to "g" is a wire`},
		{solved: pair, simulation: tsch.Options{Period: time.Millisecond}, want: "the shortest that fits is 30ms"},
		{solved: pair, numbers: map[string]int{"g": 2, "a": 2}, want: "both have the number 2"},
		{solved: pair, numbers: map[string]int{"a": 70000}, want: "counts from 1 to 65533"},
		{
			solved:     orchard(t, mesh.Radio{Interference: mesh.Primary, Channels: 2}),
			simulation: tsch.Options{Hopping: []int{11, 12}}, want: "--interference bidirectional --channels 2",
		},
		{solved: star(t, 1, headroom(256, 1), "g", "a"), want: `"a" sends in 256 cells`, contikiOnly: true},
		{solved: pair, simulation: tsch.Options{Period: time.Hour}, want: "at most 10m55s", contikiOnly: true},
		{solved: pair, simulation: tsch.Options{SlotLength: time.Second}, want: "--slot-length", contikiOnly: true},
		{solved: pair, simulation: tsch.Options{Failed: []int{1}}, want: "--fail", contikiOnly: true},
		{solved: star(t, 130, mesh.Radio{}, "g", "a"), want: "--queue-size 127", contikiOnly: true},
		{solved: pair, macs: []string{mac, ""}, want: `"a" has no MAC`, contikiOnly: true},
		{solved: pair, macs: []string{mac, "0012.4B00.060D.9EC1"}, want: "both have", contikiOnly: true},
		{solved: pair, macs: []string{mac, mac[6:]}, want: "8 bytes", contikiOnly: true},
		{solved: pair, macs: []string{mac, "ffffffffffffffff"}, want: "8 bytes", contikiOnly: true},
	} {
		simulated := false
		opts := Options{Target: ContikiNG, Simulation: c.simulation, MACs: c.macs, Numbers: c.numbers}
		opts.Simulation.Frames = testFrames
		opts.Simulation.Progress = func(int, int) { simulated = true }
		_, err := New(t.Context(), c.Problem, c.plan, opts)
		if err == nil || !strings.Contains(err.Error(), c.want) || simulated {
			t.Errorf("Contiki-NG gave %v, simulated: %v; want %q", err, simulated, c.want)
		}
		opts.Target = TSCHSim
		if _, err := New(t.Context(), c.Problem, c.plan, opts); c.contikiOnly != (err == nil) {
			t.Errorf("TSCH-Sim gave %v where Contiki-NG has %q", err, c.want)
		}
	}
}

func TestAnInterruptGivesNoFiles(t *testing.T) {
	s := star(t, 1, tschRadio, "g", "a")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	opts := Options{Target: ContikiNG, Simulation: tsch.Options{Progress: func(int, int) { cancel() }}}
	if d, err := New(ctx, s.Problem, s.plan, opts); d != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, %v", d, err)
	}
}

func TestWarnings(t *testing.T) {
	apart := []mesh.Node{{ID: "g", Gateway: true}, {ID: "a", Packets: 1}, {ID: "h", Gateway: true}}
	slow := tschRadio
	slow.Links = map[mesh.Link]mesh.Quality{{B: 1}: {Rate: mesh.Fraction{Num: 1, Den: 2}}}
	for want, s := range map[string]solved{
		"rate below 1":                 star(t, 1, slow, "g", "a"),
		"--headroom 1.5":               star(t, 1, mesh.Radio{Interference: mesh.Bidirectional}, "g", "a"),
		"--interference bidirectional": star(t, 1, mesh.Radio{Headroom: tschRadio.Headroom}, "g", "a"),
		"2 parts":                      schedule(t, apart, []mesh.Link{{B: 1}}, tschRadio),
	} {
		if got := s.deploy(t, Options{Target: ContikiNG}).Warnings; len(got) != 1 || !strings.Contains(got[0], want) {
			t.Errorf("got %q; want one with %q", got, want)
		}
	}
	got := star(t, 2500, tschRadio, "g", "a").deploy(t, Options{Target: TSCHSim}).Warnings
	if len(got) != 1 || !strings.Contains(got[0], "only 40 frames") {
		t.Errorf("got %q; want a shorter run", got)
	}
	if got := orchard(t, tschRadio).deploy(t, Options{Target: ContikiNG}).Warnings; got != nil {
		t.Errorf("got %q; want none", got)
	}
}

func TestNumbers(t *testing.T) {
	for _, c := range []struct {
		ids, tschSim, contiki string
		earlier               map[string]int
	}{
		{ids: "1 3 2", tschSim: "1 3 2", contiki: "1 3 2"},
		{ids: "2 1 3", tschSim: "1 2 3", contiki: "2 1 3"},
		{ids: "1 700 9", tschSim: "1 700 9", contiki: "1 700 9"},
		{ids: "0 1 2", tschSim: "1 2 3", contiki: "1 2 3"},
		{ids: "3 03 1", tschSim: "1 2 3", contiki: "1 2 3"},
		{ids: "1 65535 2", tschSim: "1 2 3", contiki: "1 2 3"},
		{ids: "g new 9 2 b", tschSim: "1 4 9 5 3", contiki: "1 4 9 5 3", earlier: map[string]int{"g": 1, "a": 2, "b": 3}},
	} {
		s := star(t, 1, tschRadio, strings.Fields(c.ids)...)
		for target, want := range map[Target]string{TSCHSim: c.tschSim, ContikiNG: c.contiki} {
			d := s.deploy(t, Options{Target: target, Numbers: c.earlier})
			if got := strings.Join(column(t, d, "number"), " "); got != want {
				t.Errorf("for %s, %s became %s; want %s", target, c.ids, got, want)
			}
		}
	}
	if numbers := column(t, orchard(t, tschRadio).deploy(t, Options{Target: TSCHSim}), "number"); numbers[3] != "1" {
		t.Errorf("the first gateway is not the root in %v", numbers)
	}
}

func TestOffsetsKeepCellsApart(t *testing.T) {
	for _, c := range []struct{ radio, spread mesh.Radio }{
		{mesh.Radio{Interference: mesh.Bidirectional}, mesh.Radio{Interference: mesh.Bidirectional, Channels: 4}},
		{mesh.Radio{Channels: 2}, mesh.Radio{Channels: 4}},
		{mesh.Radio{Channels: 3}, mesh.Radio{Channels: 4}},
		{mesh.Radio{Interference: mesh.Primary, Channels: 8}, mesh.Radio{Interference: mesh.Bidirectional, Channels: 16}},
	} {
		s := orchard(t, c.radio)
		plan := mesh.Plan{Tree: s.plan.Tree, Schedule: make(mesh.Schedule, s.plan.Slots())}
		plan.Channels = make([][]int, s.plan.Slots())
		used := map[int]bool{}
		for _, cell := range must(newFrame(s.Problem, s.plan, Options{Target: TSCHSim})).Cells {
			slot := cell.Timeslot - 1
			plan.Schedule[slot] = append(plan.Schedule[slot], mesh.Transmission{From: cell.From, To: cell.To})
			plan.Channels[slot] = append(plan.Channels[slot], cell.Offset)
			used[cell.Offset] = true
		}
		if err := orchard(t, c.spread).Verify(plan); err != nil || len(used) < 4 {
			t.Errorf("under %+v, the offsets are %v: %v", c.radio, used, err)
		}
	}
}

func TestSmallBoardsGetTheQueuesThatFit(t *testing.T) {
	s := star(t, 25, mesh.Radio{}, "g", "a")
	d := s.deploy(t, Options{Target: ContikiNG})
	conf := fileText(t, d, "rps-conf.h")
	if d.QueueSize != 63 || d.RAM < 63*bufferBytes ||
		!strings.Contains(d.Usage, "TARGET=zoul, the RAM leaves queues of 31") ||
		!strings.Contains(conf, "defined(CONTIKI_TARGET_ZOUL) /* It has no RAM for more. */\n#define RPS_QUEUE_SIZE 31\n") {
		t.Errorf("queues of %d take %d bytes, and the notes are\n%s\n%s", d.QueueSize, d.RAM, d.Usage, conf)
	}
	d = s.deploy(t, Options{Target: ContikiNG, Simulation: tsch.Options{QueueSize: 63}})
	if conf := fileText(t, d, "rps-conf.h"); strings.Contains(conf, "ZOUL") {
		t.Errorf("a size that was given does not hold for all boards:\n%s", conf)
	}
}

func TestACrowdSendsFewerBeaconsInTheSharedCell(t *testing.T) {
	nodes := []mesh.Node{{ID: "0", Gateway: true}}
	var links []mesh.Link
	for i := 1; i <= 30; i++ {
		nodes = append(nodes, mesh.Node{ID: strconv.Itoa(i), Packets: i / 30})
		links = append(links, mesh.Link{A: i - 1, B: i})
	}
	for hops, want := range map[int]string{1: "THINNING 1u", 30: "THINNING 2u"} {
		s := schedule(t, nodes, links, mesh.Radio{InterferenceHops: hops})
		d := s.deploy(t, Options{Target: ContikiNG, Simulation: tsch.Options{Period: time.Second}})
		if !strings.Contains(fileText(t, d, "rps-schedule.c"), want) {
			t.Errorf("where nodes hear %d hops far, the firmware lacks %s", hops, want)
		}
	}
}
