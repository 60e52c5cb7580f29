package mesh

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestVerifyNamesTheRadiosBrokenRule(t *testing.T) {
	n := chain(t)
	ag, ba, cb := Transmission{1, 0}, Transmission{2, 1}, Transmission{3, 2}
	overlapped, gathered := Schedule{{ag, cb}, {ba}, {ag}}, Schedule{{cb}, {ba}, {ag}, {ag}}
	threeQuarters := firstLink(Quality{Rate: Fraction{3, 4}})
	for _, c := range []struct {
		radio Radio
		plan  Plan
		want  string
	}{
		{Radio{Channels: 2}, Plan{Schedule: overlapped, Channels: [][]int{{0, 1}, {1}, {0}}}, ""},
		{Radio{Channels: 2}, Plan{Schedule: overlapped, Channels: [][]int{{1, 1}, {1}, {0}}}, `slot 1: node "b" hears both "c" and "a" on channel 1`},
		{Radio{Channels: 2}, Plan{Schedule: overlapped, Channels: [][]int{{0, 2}, {1}, {0}}}, `slot 1: node "c" sends to "b" on channel 2, but the channels run from 0 to 1`},
		{Radio{}, Plan{Schedule: Schedule{{ag}}, Channels: [][]int{{-1}}}, "on channel -1"},
		{Radio{Channels: 2}, Plan{Schedule: Schedule{{cb}, {ag, ba}}, Channels: [][]int{{0}, {0, 1}}}, `slot 2: node "a" takes part in two transmissions, one of them from "b" to "a" on channel 1`},
		{Radio{}, Plan{Schedule: gathered, Channels: [][]int{{0}}}, "do not match its 4 slots"},
		{Radio{}, Plan{Schedule: gathered, Moved: [][]int{{1}, {1}, {1}, {}}}, "do not match its 4 slots"},
		{Radio{Interference: Bidirectional}, Plan{Schedule: overlapped}, `slot 1: node "a" hears both "gw" and "b"`},
		{Radio{Hearing: []Link{{0, 3}}}, Plan{Schedule: overlapped}, `slot 1: node "gw" hears both "a" and "c"`},
		{Radio{QueueLimit: 1}, Plan{Schedule: gathered}, `slot 2: node "a" holds 2 packets after receiving from "b", and the queue limit is 1`},
		{Radio{QueueLimit: 1, Interference: Primary}, Plan{Schedule: overlapped}, ""},
		{Radio{Links: firstLink(Quality{Rate: Fraction{2, 1}})}, Plan{Schedule: gathered}, `slot 4: node "a" sends to "gw" but holds no packet`},
		// Two packets in a row take three cells. One at a time, each loses half a packet's room.
		{Radio{Links: threeQuarters}, Plan{Schedule: Schedule{{cb}, {ba}, {ag}, {ag}, {ag}}, Moved: [][]int{{1}, {1}, {0}, {1}, {1}}}, ""},
		{Radio{Links: threeQuarters}, Plan{Schedule: Schedule{{ag}, {ag}, {cb}, {ba}, {ag}}}, `after slot 5, the last, node "a" still holds 1`},
		{Radio{Links: threeQuarters}, Plan{Schedule: Schedule{{ag}}, Moved: [][]int{{1}}}, `slot 1: the cell from "a" to "gw" claims 1 packets, but moves 0`},
		{Radio{Parents: map[int]int{3: 2}}, Plan{Tree: Tree{NoParent, 0, 1, 4, 3}}, `node "c" has the parent "d", but its parent is fixed to "b"`},
	} {
		if c.plan.Tree == nil {
			c.plan.Tree = n.FewestHopsTree()
		}
		err := newProblem(t, n, c.radio).Verify(c.plan)
		if c.want == "" && err != nil || c.want != "" && (err == nil || !strings.Contains(err.Error(), c.want)) {
			t.Errorf("%v on %+v: got %v, want %q", c.plan, c.radio, err, c.want)
		}
	}
}

func TestVerifyCellsIgnoresOnlyThePackets(t *testing.T) {
	n := chain(t)
	ag, cb := Transmission{1, 0}, Transmission{3, 2}
	p := newProblem(t, n, Radio{Interference: Bidirectional})
	if err := p.VerifyCells(Plan{Tree: n.FewestHopsTree(), Schedule: Schedule{{ag}, {ag}, {ag}}}); err != nil {
		t.Errorf("idle cells and undelivered packets gave %v", err)
	}
	if p.VerifyCells(Plan{Tree: n.FewestHopsTree(), Schedule: Schedule{{ag, cb}}}) == nil {
		t.Error("a collision passed")
	}
}

// Random plans run until their first fault, which the verifier must find in the same slot.
func TestVerifyAgreesWithThePairwiseRules(t *testing.T) {
	rng, outcomes := rand.New(rand.NewPCG(3, 3)), map[string]int{}
	for range 1500 {
		r := newRules(randomProblem(t, rng))
		plan, fault := Plan{Tree: r.tree}, ""
		for fault == "" && r.waiting() {
			cells, channels := r.randomSlot(rng)
			if fault = r.fault(cells, channels); fault != "" && rng.IntN(8) > 0 {
				fault = ""
				continue
			}
			plan.Schedule, plan.Channels = append(plan.Schedule, cells), append(plan.Channels, channels)
			r.play(cells)
		}
		outcomes[fault]++
		err := r.Verify(plan)
		if fault == "" && err != nil || fault != "" && (err == nil || !strings.HasPrefix(err.Error(), fmt.Sprintf("slot %d:", len(plan.Schedule)))) {
			t.Fatalf("%+v on %+v: the fault is %q, and Verify says %v", plan, r.radio, fault, err)
		}
	}
	for _, outcome := range []string{"", "empty", "overflow", "shared node", "interference"} {
		if outcomes[outcome] < 20 {
			t.Errorf("only %d plans ended with the fault %q", outcomes[outcome], outcome)
		}
	}
}

// randomProblem sometimes has enough idle nodes in earshot that the verifier goes
// through the slot and not through the nodes heard.
func randomProblem(t *testing.T, rng *rand.Rand) *Problem {
	t.Helper()
	const loaded = 8
	radio := Radio{
		Interference: []Interference{Protocol, Bidirectional, Primary}[rng.IntN(3)],
		Channels:     1 + rng.IntN(2), QueueLimit: rng.IntN(4), Links: map[Link]Quality{},
	}
	nodes, links := []Node{{ID: "gw", Gateway: true}}, []Link{}
	for v := 1; v < loaded; v++ {
		l := Link{rng.IntN(v), v}
		nodes, links = append(nodes, Node{ID: fmt.Sprint(v), Packets: rng.IntN(3), Gateway: rng.IntN(10) == 0}), append(links, l)
		radio.Links[l], radio.Hearing = Quality{Rate: Fraction{2 + rng.Int64N(9), 4}}, append(radio.Hearing, Link{v, rng.IntN(loaded)})
	}
	for v := range rng.IntN(2) * 30 {
		nodes, links = append(nodes, Node{ID: fmt.Sprint("idle", v)}), append(links, Link{0, loaded + v})
		for u := range loaded {
			radio.Hearing = append(radio.Hearing, Link{u, loaded + v})
		}
	}
	n, err := New(nodes, links)
	if err != nil {
		t.Fatal(err)
	}
	return newProblem(t, n, radio)
}

// rules states the radio's rules cell against cell, with exact fractions.
type rules struct {
	*Problem
	tree Tree
	held []int
	sent []big.Rat
}

func newRules(p *Problem) rules {
	r := rules{Problem: p, tree: p.CheapestTree(), sent: make([]big.Rat, p.net.Len())}
	for _, node := range p.net.nodes {
		r.held = append(r.held, node.Packets)
	}
	return r
}

func (r rules) waiting() bool { return slices.Max(r.held) > 0 }

func (r rules) randomSlot(rng *rand.Rand) (cells []Transmission, channels []int) {
	for _, v := range rng.Perm(len(r.tree)) {
		if r.tree[v] != NoParent && (r.held[v] > 0 && rng.IntN(3) == 0 || rng.IntN(300) == 0) {
			cells, channels = append(cells, Transmission{v, r.tree[v]}), append(channels, rng.IntN(r.Channels()))
		}
	}
	return cells, channels
}

func (r rules) fault(cells []Transmission, channels []int) string {
	for a, cell := range cells {
		i, j := cell.From, cell.To
		if r.held[i] == 0 {
			return "empty"
		}
		if moved, _ := r.moves(cell); moved > 0 && r.QueueLimit() > 0 && r.tree[j] != NoParent && r.held[j]+moved > r.QueueLimit() {
			return "overflow"
		}
		for b, other := range cells[:a] {
			k, l := other.From, other.To
			if i == l || j == k || j == l {
				return "shared node"
			}
			clash := map[Interference]bool{
				Protocol:      r.Hears(j, k) || r.Hears(l, i),
				Bidirectional: r.Hears(i, k) || r.Hears(i, l) || r.Hears(j, k) || r.Hears(j, l),
			}
			if channels[a] == channels[b] && clash[r.Interference()] {
				return "interference"
			}
		}
	}
	return ""
}

func (r rules) moves(cell Transmission) (moved int, sent *big.Rat) {
	sent = new(big.Rat).Add(&r.sent[cell.From], r.Rate(cell.From, cell.To).rat())
	for ; moved < r.held[cell.From] && sent.Cmp(one.rat()) >= 0; moved++ {
		sent.Sub(sent, one.rat())
	}
	if moved == r.held[cell.From] {
		sent.SetInt64(0)
	}
	return moved, sent
}

func (r rules) play(cells []Transmission) {
	for _, cell := range cells {
		moved, sent := r.moves(cell)
		r.sent[cell.From].Set(sent)
		if r.held[cell.From] -= moved; r.tree[cell.To] != NoParent {
			r.held[cell.To] += moved
		}
	}
}
