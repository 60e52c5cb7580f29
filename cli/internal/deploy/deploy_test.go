package deploy

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rps/rps/cli/internal/tsch"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/traffic"
)

const testFrames = 50

var tschRadio = mesh.Radio{Interference: mesh.Bidirectional, Channels: 4, Headroom: mesh.Fraction{Num: 3, Den: 2}}

// awkwardIDs would be code, or end a literal or a comment, if they were pasted in.
var awkwardIDs = []string{`"); exit(1); ("`, `*/ #error`, "two\nlines", `back\`, "??/", "é1\u20282", "`${throws()}`", "=1+1", "{{.}}", "%s%n"}

// orchard is a lossy 4 × 4 grid with two gateways, in which nodes two hops apart interfere.
func orchard(t *testing.T, radio mesh.Radio) *tsch.Slotframe {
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
func star(t *testing.T, packets int, radio mesh.Radio, ids ...string) *tsch.Slotframe {
	t.Helper()
	nodes, links := []mesh.Node{{ID: ids[0], Gateway: true}}, []mesh.Link{}
	for i, id := range ids[1:] {
		nodes, links = append(nodes, mesh.Node{ID: id, Packets: packets}), append(links, mesh.Link{B: i + 1})
	}
	return schedule(t, nodes, links, radio)
}

// schedule fills slots first-fit on the fewest-hops tree, so that a plan is the same every time.
func schedule(t *testing.T, nodes []mesh.Node, links []mesh.Link, radio mesh.Radio) *tsch.Slotframe {
	t.Helper()
	net := must(mesh.New(nodes, links))
	p := must(mesh.NewProblem(t.Context(), net, radio))
	plan, queues := mesh.Plan{Tree: net.FewestHopsTree()}, traffic.NewQueues(p)
	for {
		var cells []mesh.Transmission
		var channels []int
		for i, parent := range plan.Tree {
			for c := 0; c < p.Channels() && parent != mesh.NoParent && queues.Held(i) > 0; c++ {
				cell := mesh.Transmission{From: i, To: parent}
				if p.VerifyCells(mesh.Plan{Tree: plan.Tree, Schedule: mesh.Schedule{append(cells, cell)}, Channels: [][]int{append(channels, c)}}) == nil {
					cells, channels = append(cells, cell), append(channels, c)
					queues.Send(cell)
					break
				}
			}
		}
		if cells == nil {
			return must(tsch.NewSlotframe(p, plan, nil))
		}
		plan.Schedule, plan.Channels = append(plan.Schedule, cells), append(plan.Channels, channels)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func deploy(t *testing.T, f *tsch.Slotframe, target Target, macs []string) (*Deployment, error) {
	t.Helper()
	size := must(f.QueueSize(t.Context(), f.Retries()))
	run := tsch.Options{MAC: tsch.MAC{Retries: f.Retries(), QueueSize: size}, Frames: testFrames}
	return New(t.Context(), f, Options{Target: target, Simulation: run, FitQueues: true, MACs: macs})
}

func mustDeploy(t *testing.T, f *tsch.Slotframe, target Target, macs []string) *Deployment {
	t.Helper()
	d, err := deploy(t, f, target, macs)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestRefusalsNameTheRemedy(t *testing.T) {
	fast := mesh.Radio{Links: map[mesh.Link]mesh.Quality{{B: 1}: {Rate: mesh.Fraction{Num: 2, Den: 1}, PDR: mesh.Fraction{Num: 1, Den: 2}}}}
	headroom := func(num, den int64) mesh.Radio { return mesh.Radio{Headroom: mesh.Fraction{Num: num, Den: den}} }
	pair, long := star(t, 1, mesh.Radio{}, "g", "a"), star(t, 1, mesh.Radio{}, "g", "a")
	long.Length = 65537
	const mac = "00:12:4b:00:06:0d:9e:c1"
	for _, c := range []struct {
		frame       *tsch.Slotframe
		macs        []string
		want        string
		contikiOnly bool
	}{
		{frame: star(t, 1, mesh.Radio{Interference: mesh.Primary}, "g", "a"), want: "--channels 4"},
		{frame: star(t, 1, mesh.Radio{Channels: 17}, "g", "a"), want: "--channels 16"},
		{frame: star(t, 1, fast, "g", "a"), want: "rate of 2, but a TSCH cell carries one packet; solve without --rate"},
		{frame: star(t, 1, headroom(1, 2), "g", "a"), want: "--headroom 1 or more"},
		{frame: star(t, 1, headroom(256, 1), "g", "a"), want: `"a" sends in 256 cells`, contikiOnly: true},
		{frame: long, want: "65537 timeslots", contikiOnly: true},
		{frame: star(t, 130, mesh.Radio{}, "g", "a"), want: "--queue-size 127", contikiOnly: true},
		{frame: pair, macs: []string{mac, ""}, want: `"a" has no MAC`, contikiOnly: true},
		{frame: pair, macs: []string{mac, "0012.4B00.060D.9EC1"}, want: "both have", contikiOnly: true},
		{frame: pair, macs: []string{mac, mac[6:]}, want: "8 bytes", contikiOnly: true},
		{frame: pair, macs: []string{mac, "ffffffffffffffff"}, want: "8 bytes", contikiOnly: true},
	} {
		if _, err := deploy(t, c.frame, ContikiNG, c.macs); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("Contiki-NG gave %v; want %q", err, c.want)
		}
		if _, err := deploy(t, c.frame, TSCHSim, c.macs); c.contikiOnly != (err == nil) {
			t.Errorf("TSCH-Sim gave %v where Contiki-NG has %q", err, c.want)
		}
	}
}

func TestWarnings(t *testing.T) {
	apart := schedule(t, []mesh.Node{{ID: "g", Gateway: true}, {ID: "a", Packets: 1}, {ID: "h", Gateway: true}}, []mesh.Link{{B: 1}}, tschRadio)
	slow := tschRadio
	slow.Links = map[mesh.Link]mesh.Quality{{B: 1}: {Rate: mesh.Fraction{Num: 1, Den: 2}}}
	for want, f := range map[string]*tsch.Slotframe{
		"rate below 1":                 star(t, 1, slow, "g", "a"),
		"--headroom 1.5":               star(t, 1, mesh.Radio{Interference: mesh.Bidirectional}, "g", "a"),
		"--interference bidirectional": star(t, 1, mesh.Radio{Headroom: tschRadio.Headroom}, "g", "a"),
		"2 parts":                      apart,
	} {
		if got := mustDeploy(t, f, ContikiNG, nil).Warnings; len(got) != 1 || !strings.Contains(got[0], want) {
			t.Errorf("got %q; want one with %q", got, want)
		}
	}
	if got := mustDeploy(t, star(t, 2500, tschRadio, "g", "a"), TSCHSim, nil).Warnings; len(got) != 1 || !strings.Contains(got[0], "only 40 frames") {
		t.Errorf("got %q; want a shorter run", got)
	}
	if got := mustDeploy(t, orchard(t, tschRadio), ContikiNG, nil).Warnings; got != nil {
		t.Errorf("got %q; want none", got)
	}
}

func TestNumbersAreKeptWhereTheTargetCanUseThem(t *testing.T) {
	for _, c := range []struct{ ids, tschSim, contiki string }{
		{"1 3 2", "1 3 2", "1 3 2"},
		{"2 1 3", "1 2 3", "2 1 3"},
		{"1 700 9", "1 2 3", "1 700 9"},
		{"0 1 2", "1 2 3", "1 2 3"},
		{"3 03 1", "1 2 3", "1 2 3"},
		{"1 65535 2", "1 2 3", "1 2 3"},
	} {
		f := star(t, 1, tschRadio, strings.Fields(c.ids)...)
		for target, want := range map[Target]string{TSCHSim: c.tschSim, ContikiNG: c.contiki} {
			if got := strings.Join(column(t, mustDeploy(t, f, target, nil), "number"), " "); got != want {
				t.Errorf("for %s, %s became %s; want %s", target, c.ids, got, want)
			}
		}
	}
	if numbers := column(t, mustDeploy(t, orchard(t, tschRadio), TSCHSim, nil), "number"); numbers[3] != "1" {
		t.Errorf("the first gateway is not the root in %v", numbers)
	}
}

func TestOffsetsKeepCellsApart(t *testing.T) {
	for _, c := range []struct {
		radio, spread mesh.Radio
	}{
		{mesh.Radio{Interference: mesh.Bidirectional}, mesh.Radio{Interference: mesh.Bidirectional, Channels: 4}},
		{mesh.Radio{Channels: 2}, mesh.Radio{Channels: 4}},
		{mesh.Radio{Interference: mesh.Primary, Channels: 8}, mesh.Radio{Interference: mesh.Bidirectional, Channels: 16}},
	} {
		f := orchard(t, c.radio)
		plan, s := mesh.Plan{Tree: f.Plan.Tree, Schedule: f.Plan.Schedule}, newSpreader(f)
		for slot, cells := range plan.Schedule {
			offsets, err := s.spread(slot)
			if used := len(slices.Compact(slices.Sorted(slices.Values(offsets)))); err != nil || used != min(len(cells), len(f.Hopping)) {
				t.Errorf("under %+v, slot %d has the offsets %v: %v", c.radio, slot, offsets, err)
			}
			plan.Channels = append(plan.Channels, offsets)
		}
		if err := orchard(t, c.spread).Problem.Verify(plan); err != nil {
			t.Errorf("under %+v: %v", c.radio, err)
		}
	}
	f := orchard(t, mesh.Radio{Interference: mesh.Primary, Channels: 2})
	f.Hopping = f.Hopping[:2]
	if _, err := deploy(t, f, TSCHSim, nil); err == nil || !strings.Contains(err.Error(), "--interference bidirectional --channels 2") {
		t.Errorf("too few channels under the primary rule gave %v", err)
	}
}
