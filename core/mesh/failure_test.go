package mesh

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// randomProtected draws a connected network, a tree of it, and backups for most nodes.
func randomProtected(t *testing.T, rng *rand.Rand) (*Problem, Plan) {
	t.Helper()
	n := 3 + rng.IntN(9)
	gateways := 1 + rng.IntN(2)
	nodes := make([]Node, n)
	plan := Plan{Tree: slices.Repeat(Tree{NoParent}, n), Backups: slices.Repeat(Tree{NoParent}, n)}
	var links []Link
	for i := range nodes {
		nodes[i] = Node{ID: strconv.Itoa(i), Packets: rng.IntN(4), Gateway: i < gateways}
		if i >= gateways {
			plan.Tree[i] = rng.IntN(i)
			links = append(links, Link{A: plan.Tree[i], B: i})
		}
	}
	for range rng.IntN(2 * n) {
		links = append(links, Link{A: rng.IntN(n), B: rng.IntN(n)})
	}
	net, err := New(nodes, links)
	if err != nil {
		t.Fatal(err)
	}
	for i := gateways; i < n; i++ {
		if j := net.Neighbours(i)[rng.IntN(len(net.Neighbours(i)))]; j != plan.Tree[i] {
			plan.Backups[i] = j
		}
	}
	return newProblem(t, net, Radio{}), plan
}

// followPackets plays one failure node by node, and raises the worst loads of the links.
func followPackets(p *Problem, plan Plan, f Failure, worst map[Transmission]int) (silenced int) {
	loads := map[Transmission]int{}
	for source := range plan.Tree {
		if source == f.Node && !f.Link {
			continue
		}
		var path []Transmission
		at := source
		for at != NoParent && !p.net.Node(at).Gateway && len(path) <= len(plan.Tree) {
			next := plan.Tree[at]
			if f.Link && at == f.Node || !f.Link && next == f.Node {
				next = plan.Backups[at]
			}
			path = append(path, Transmission{From: at, To: next})
			at = next
		}
		if at == NoParent || !p.net.Node(at).Gateway {
			silenced++
			continue
		}
		for _, link := range path {
			loads[link] += p.net.Node(source).Packets
			worst[link] = max(worst[link], loads[link])
		}
	}
	return silenced
}

func countCutOff(p *Problem, plan Plan, f Failure) int {
	reached := slices.Clone(p.net.Gateways())
	for k := 0; k < len(reached); k++ {
		for _, j := range p.net.Neighbours(reached[k]) {
			lost := !f.Link && j == f.Node || f.Link && between(j, reached[k]) == between(f.Node, plan.Tree[f.Node])
			if !lost && !slices.Contains(reached, j) {
				reached = append(reached, j)
			}
		}
	}
	if f.Link {
		return p.net.Len() - len(reached)
	}
	return p.net.Len() - len(reached) - 1
}

func TestFailuresAgainstFollowingEachPacket(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 2000 {
		p, plan := randomProtected(t, rng)
		r := p.playFailures(plan)
		worst := map[Transmission]int{}
		followPackets(p, plan, Failure{Node: -2}, worst)
		for _, f := range r.failures {
			silenced := followPackets(p, plan, f, worst)
			if cutOff := countCutOff(p, plan, f); f.Silenced != silenced || f.CutOff != cutOff {
				t.Fatalf("trial %d: got %+v, want %d silenced and %d cut off", trial, f, silenced, cutOff)
			}
		}
		for i, parent := range plan.Tree {
			if parent == NoParent {
				continue
			}
			toParent := worst[Transmission{From: i, To: parent}]
			toBackup := worst[Transmission{From: i, To: plan.Backups[i]}]
			if r.toParent[i].packets != toParent || r.toBackup[i].packets != toBackup {
				t.Fatalf("trial %d, node %d: got %v and %v, want %d and %d",
					trial, i, r.toParent[i], r.toBackup[i], toParent, toBackup)
			}
		}
	}
}

// triangle is a gateway and two nodes that all have links with each other.
func triangle(t *testing.T, radio Radio) *Problem {
	t.Helper()
	nodes := []Node{{ID: "g", Gateway: true}, {ID: "a", Packets: 1}, {ID: "b", Packets: 1}}
	net, err := New(nodes, []Link{{0, 1}, {0, 2}, {1, 2}})
	if err != nil {
		t.Fatal(err)
	}
	return newProblem(t, net, radio)
}

func wantFault(t *testing.T, err error, want string) {
	t.Helper()
	if want == "" && err != nil || want != "" && (err == nil || !strings.Contains(err.Error(), want)) {
		t.Errorf("got %v, want %q", err, want)
	}
}

func TestVerifyChecksBackupsAndSpareCells(t *testing.T) {
	p := triangle(t, Radio{})
	for want, change := range map[string]func(*Plan){
		"":                          func(*Plan) {},
		"claims 0 exposed":          func(p *Plan) { p.Exposed = 0 },
		`its parent "g" as its`:     func(p *Plan) { p.Backups[1] = 0 },
		`gateway "g" has a backup`:  func(p *Plan) { p.Backups[0] = 1 },
		"slot index 4":              func(p *Plan) { p.Spare[0].Slot = 4 },
		"spare cells, slot 1: node": func(p *Plan) { p.Spare[0].Slot = 0 },
		"neither its parent nor":    func(p *Plan) { p.Spare[0] = Cell{Slot: 2, From: 2, To: 1} },
		`if the link from "a" to "g" fails, the link from "b" to "g" carries 2 packets and needs 2 cells, but it has 1`: func(p *Plan) {
			p.Spare = p.Spare[:1]
		},
		`the link from "a" to "b" carries 1 packets and needs 1 cells, but it has 0`: func(p *Plan) { p.Spare = p.Spare[1:] },
	} {
		plan := Plan{
			Tree: Tree{NoParent, 0, 0}, Backups: Tree{NoParent, 2, NoParent}, Exposed: 1,
			Schedule: Schedule{{{1, 0}}, {{2, 0}}, {}, {}},
			Spare:    []Cell{{Slot: 2, From: 1, To: 2}, {Slot: 3, From: 2, To: 0}},
		}
		change(&plan)
		wantFault(t, p.Verify(plan), want)
	}
}

func TestVerifyPlaysTheDownlinkBackwards(t *testing.T) {
	up := triangle(t, Radio{})
	both, err := up.With(t.Context(), WithDownlink([]int{0, 0, 1}))
	if err != nil {
		t.Fatal(err)
	}
	plan := Plan{Tree: Tree{NoParent, 0, 1}, Schedule: Schedule{{{2, 1}}, {{1, 0}}, {{1, 0}}}}
	wantFault(t, both.Verify(plan), `node "b" still holds 1`)
	plan.Downlink = Schedule{{{0, 1}}, {{1, 2}}}
	wantFault(t, both.Verify(plan), "")
	wantFault(t, both.Uplink().Verify(plan), "the problem has none")
	slices.Reverse(plan.Downlink)
	wantFault(t, both.Verify(plan), `the downlink, played backwards with every cell turned round: slot 1: node "a"`)
}

func TestAWireTakesNoCell(t *testing.T) {
	p := triangle(t, Radio{Wires: []Link{{2, 1}}})
	tree := Tree{NoParent, 0, 1}
	wantFault(t, p.Verify(Plan{Tree: tree, Schedule: Schedule{{{1, 0}}, {{1, 0}}}}), "")
	wantFault(t, p.Verify(Plan{Tree: tree, Schedule: Schedule{{{2, 1}}}}), "a wire joins them")
	alsoRadio := triangle(t, Radio{Wires: []Link{{1, 2}}, Links: map[Link]Quality{{1, 2}: {}}})
	if p.Hears(1, 2) || !alsoRadio.Hears(1, 2) || len(alsoRadio.Radio().Links) != 1 {
		t.Error("the ends of a wire must hear each other exactly if they have a radio link too")
	}
}
