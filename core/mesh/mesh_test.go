package mesh

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// chain is gw – a – b – c – d, with a packet at a and at c.
func chain(t *testing.T) *Network {
	t.Helper()
	n, err := New(
		[]Node{{ID: "gw", Gateway: true, Packets: 9}, {ID: "a", Packets: 1}, {ID: "b"}, {ID: "c", Packets: 1}, {ID: "d"}},
		[]Link{{0, 1}, {2, 1}, {1, 2}, {2, 3}, {3, 3}, {3, 4}})
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func TestNewMergesLinksAndCounts(t *testing.T) {
	n := chain(t)
	if got, want := n.Links(), []Link{{0, 1}, {1, 2}, {2, 3}, {3, 4}}; !slices.Equal(got, want) {
		t.Errorf("links are %v, want %v", got, want)
	}
	if n.Packets() != 2 || n.Transmissions() != 4 || n.Hops(4) != 4 {
		t.Errorf("got %d packets, %d transmissions and %d hops, want 2, 4 and 4", n.Packets(), n.Transmissions(), n.Hops(4))
	}
	if got, want := n.FewestHopsTree(), (Tree{NoParent, 0, 1, 2, 3}); !slices.Equal(got, want) {
		t.Errorf("the tree is %v, want %v", got, want)
	}
}

func TestNewRefuses(t *testing.T) {
	gw := Node{ID: "gw", Gateway: true}
	for want, c := range map[string]struct {
		nodes []Node
		links []Link
	}{
		"no node is a gateway":  {[]Node{{ID: "a"}}, nil},
		`the id "gw"`:           {[]Node{gw, gw}, nil},
		"-1 packets":            {[]Node{gw, {ID: "a", Packets: -1}}, []Link{{0, 1}}},
		"there are 1 nodes":     {[]Node{gw}, []Link{{0, 1}}},
		`node "a" cannot reach`: {[]Node{gw, {ID: "a"}}, nil},
		"scale the loads down":  {[]Node{gw, {ID: "a"}, {ID: "b", Packets: MaxTransmissions/2 + 1}}, []Link{{0, 1}, {1, 2}}},
	} {
		if _, err := New(c.nodes, c.links); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	_, err := New([]Node{{ID: "a"}, gw, {ID: "b"}}, []Link{{0, 2}})
	if lost, ok := errors.AsType[*UnreachableError](err); !ok || !slices.Equal(lost.Nodes, []int{0, 2}) {
		t.Errorf("got %v, want nodes 0 and 2 unreachable", err)
	}
}

func TestVerifyNamesTheFirstBrokenRule(t *testing.T) {
	n := chain(t)
	tree := n.FewestHopsTree()
	overlapped := Schedule{{{1, 0}, {3, 2}}, {{2, 1}}, {{1, 0}}}
	for _, c := range []struct {
		rule     Interference
		tree     Tree
		schedule Schedule
		want     string
	}{
		{Primary, tree, overlapped, ""},
		{Protocol, tree, Schedule{{{1, 0}}, {{3, 2}}, {}, {{2, 1}}, {{1, 0}}}, ""},
		{Protocol, tree, overlapped, `slot 1: node "b" hears both "c" and "a"`},
		{"radio", tree, nil, "unknown interference rule"},
		{Primary, tree, overlapped[:2], `node "a" still holds 1`},
		{Primary, tree, Schedule{{{3, 2}}, {{2, 1}, {1, 0}}}, `slot 2: node "a" takes part in two`},
		{Primary, tree, Schedule{{{1, 0}, {1, 0}}}, "takes part in two"},
		{Primary, tree, Schedule{{{2, 1}}}, `slot 1: node "b" sends to "a" but holds no packet`},
		{Primary, tree, Schedule{{{3, 4}}}, "not its parent"},
		{Primary, tree, Schedule{{{0, NoParent}}}, "outside the network"},
		{Primary, tree[:4], nil, "the tree has 4 nodes"},
		{Primary, Tree{1, 0, 1, 2, 3}, nil, `gateway "gw" has a parent`},
		{Primary, Tree{NoParent, 0, NoParent, 2, 3}, nil, `node "b" has no parent`},
		{Primary, Tree{NoParent, 0, 0, 2, 3}, nil, "not its neighbour"},
		{Primary, Tree{NoParent, 0, 1, 4, 3}, nil, "cycle"},
	} {
		err := Verify(n, c.rule, c.tree, c.schedule)
		if c.want == "" && err != nil || c.want != "" && (err == nil || !strings.Contains(err.Error(), c.want)) {
			t.Errorf("%v on %v: got %v, want %q", c.schedule, c.tree, err, c.want)
		}
	}
}

// The verifier and Conflict are two readings of the rules, and must agree.
func TestVerifyAgreesWithConflict(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		nodes, links := []Node{{ID: "gw", Gateway: true}}, []Link{}
		for v := 1; v < 9; v++ {
			nodes = append(nodes, Node{ID: strings.Repeat("n", v), Packets: 1})
			links = append(links, Link{v, rng.IntN(v)}, Link{v, v - rng.IntN(2)*rng.IntN(v)})
		}
		n, err := New(nodes, links)
		if err != nil {
			t.Fatal(err)
		}
		tree, i, k := n.FewestHopsTree(), 1+rng.IntN(8), 1+rng.IntN(8)
		a, b := Transmission{i, tree[i]}, Transmission{k, tree[k]}
		for _, rule := range []Interference{Protocol, Primary} {
			err := Verify(n, rule, tree, Schedule{{a, b}})
			if refused := strings.HasPrefix(err.Error(), "slot 1:"); refused != n.Conflict(rule, a, b) {
				t.Fatalf("%s, %v and %v in %v: Verify says %v", rule, a, b, n.Links(), err)
			}
		}
	}
}
