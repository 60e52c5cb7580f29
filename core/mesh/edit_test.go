package mesh

import (
	"errors"
	"reflect"
	"slices"
	"testing"
)

func TestAProblemGivesItsRadioBack(t *testing.T) {
	radio := Radio{
		Interference: Bidirectional, Channels: 3, QueueLimit: 2, Headroom: Fraction{3, 2}, InterferenceHops: 2,
		Links:   map[Link]Quality{{0, 1}: {PDR: Fraction{1, 2}}},
		Hearing: []Link{{0, 2}}, Parents: map[int]int{2: 1}, Wires: []Link{{1, 2}},
	}
	p := triangle(t, radio)
	p.Radio().Parents[1] = 0
	if got := p.Radio(); !reflect.DeepEqual(got, radio) {
		t.Errorf("got %+v, want %+v", got, radio)
	}
}

func TestVariants(t *testing.T) {
	half := Fraction{1, 2}
	p := triangle(t, Radio{Links: map[Link]Quality{{0, 2}: {Rate: half}}, Parents: map[int]int{2: 1}})
	with := func(p *Problem, edits ...Edit) *Problem {
		t.Helper()
		variant, err := p.With(t.Context(), edits...)
		if err != nil {
			t.Fatal(err)
		}
		return variant
	}
	p = with(p, WithDownlink([]int{7, 2, 3}), WithSource("file"))

	smaller := with(p, WithoutNodes(1))
	_, fixed := smaller.FixedParent(1)
	if smaller.Network().Node(1).ID != "b" || smaller.Rate(0, 1) != half || fixed || smaller.Source() != "file" {
		t.Errorf("without a: %+v", smaller.Radio())
	}
	if got := smaller.Downlink().Network().Packets(); got != 3 {
		t.Errorf("without a, the downlink has %d packets", got)
	}
	if cut := with(p, WithoutLink(2, 1)); cut.Network().Linked(1, 2) || !cut.Hears(1, 2) || cut.CheapestTree()[2] != 0 {
		t.Errorf("without a link: %+v", cut.Radio())
	}
	moved := with(p, WithGateways(2))
	if net := moved.Network(); !slices.Equal(net.Gateways(), []int{2}) || net.Packets() != 1 || moved.Downlink().Network().Packets() != 2 {
		t.Errorf("with another gateway: %v have %d packets", net.Gateways(), net.Packets())
	}
	if got := with(p, WithLoads([]int{0, 4, 5})).Network().Packets(); got != 9 {
		t.Errorf("with other loads there are %d packets", got)
	}
	if with(p, WithRadio(Radio{Channels: 2})).Downlink().Channels() != 2 || with(p, WithDownlink(nil)).Downlink() != nil {
		t.Error("the downlink does not follow the edits")
	}
	if p.Network().Len() != 3 || p.Network().Packets() != 2 || !p.Network().Linked(1, 2) {
		t.Error("an edit changed the original")
	}

	_, err := p.With(t.Context(), WithoutLink(0, 1), WithoutLink(0, 2))
	if !errors.As(err, new(*UnreachableError)) {
		t.Errorf("without both links to the gateway: %v", err)
	}
	for want, edit := range map[string]Edit{
		"names node 3":         WithoutNodes(3),
		"no link joins":        WithoutLink(1, 1),
		"1 loads for 3":        WithLoads([]int{1}),
		"no node is a gateway": WithGateways(),
		`downlink: node "a"`:   WithDownlink([]int{0, -1, 0}),
	} {
		_, err := p.With(t.Context(), edit)
		wantFault(t, err, want)
	}
}

func TestChangedMatchesNodesByID(t *testing.T) {
	old := &NamedPlan{IDs: []string{"g", "gone", "a", "b", "c", "d"}, Plan: Plan{
		Tree:     Tree{NoParent, 0, 0, 1, 0, 0},
		Schedule: Schedule{{{2, 0}}, {{2, 0}}, {{4, 0}}, {{5, 0}}},
	}}
	now := &NamedPlan{IDs: []string{"a", "b", "c", "d", "new", "g"}, Plan: Plan{
		Tree:     Tree{5, 5, 5, 5, 3, NoParent},
		Schedule: Schedule{{{0, 5}}, {}, {{2, 5}}, {{3, 5}}},
		Channels: [][]int{{0}, {}, {1}, {0}},
		Spare:    []Cell{{Slot: 1, From: 0, To: 5}},
	}}
	// The idle cell of a stays as a spare one, b has another parent, and c another channel.
	if got := now.Changed(old); !slices.Equal(got, []int{1, 2}) {
		t.Errorf("got %v", got)
	}
	now.Downlink = Schedule{{{3, 4}}}
	if got := now.Changed(old); !slices.Equal(got, []int{1, 2, 3}) {
		t.Errorf("with a downlink, got %v", got)
	}
}
