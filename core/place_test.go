package core

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rps/rps/core/internal/exhaustive"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/plugins/native"
)

func TestPlaceAgainstTryingEveryChoice(t *testing.T) {
	for seed := range uint64(40) {
		draw := exhaustive.Problem
		if seed%4 == 3 {
			draw = exhaustive.WiredProblem
		}
		p, err := draw(seed, 7)
		if err != nil {
			t.Fatal(err)
		}
		net, add := p.Network(), 1+int(seed%2)
		optimum := 1 << 30
		for u := range net.Len() {
			for v := u; v < net.Len(); v++ {
				if !net.Node(u).Gateway && !net.Node(v).Gateway && (u == v) == (add == 1) {
					optimum = min(optimum, exhaustive.Slots(vary(t, p, mesh.WithGateways(append([]int{u, v}, net.Gateways()...)...))))
				}
			}
		}
		res, err := Place(t.Context(), p, native.New(), Options{Threads: 1 + int(seed/2%2), TimeLimit: patience}, PlaceOptions{Add: add})
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		found := res.Placement
		if err := audit(t.Context(), res, optimum); err != nil || found.Bound > optimum || add == 1 && found.Bound < optimum {
			t.Errorf("seed %d: the optimum is %d, got %+v; %v", seed, optimum, found, err)
		}
		if len(found.Steps) != 1+add || len(found.Added) != add || len(res.Problem.Network().Gateways()) != len(net.Gateways())+add {
			t.Errorf("seed %d: got %+v", seed, found)
		}
	}
}

// twoLines are the lines 0–1–2–3–4 and 5–6–7, with stand-ins for gateways at 0 and 5.
func twoLines(t *testing.T) (*mesh.Problem, map[int]Load) {
	nodes := make([]mesh.Node, 8)
	var links []mesh.Link
	for v := range nodes {
		nodes[v] = mesh.Node{ID: strconv.Itoa(v), Packets: 1, Gateway: v%5 == 0}
		if v%5 != 0 {
			links = append(links, mesh.Link{A: v - 1, B: v})
		}
	}
	net, err := mesh.New(nodes, links)
	if err != nil {
		t.Fatal(err)
	}
	return ideal(t, net, mesh.Primary), map[int]Load{0: {Up: 1}, 5: {Up: 1}}
}

func TestPlaceNamesAChoiceThatFixedParentsRuleOut(t *testing.T) {
	p, standIns := twoLines(t)
	p = vary(t, p, mesh.WithRadio(mesh.Radio{Parents: map[int]int{1: 0}}))
	place := PlaceOptions{Add: 2, Candidates: []int{3, 6}, StandIns: standIns}
	_, err := Place(t.Context(), p, nil, Options{WorkLimit: 1}, place)
	if !errors.Is(err, ErrPlacement) || !strings.Contains(err.Error(), `with gateways at ["3" "6"]`) {
		t.Errorf("got %v", err)
	}
}

func TestPlaceStartsWithoutAGateway(t *testing.T) {
	p, standIns := twoLines(t)
	res, err := Place(t.Context(), p, nil, Options{WorkLimit: 1}, PlaceOptions{Add: 2, StandIns: standIns})
	if err != nil {
		t.Fatal(err)
	}
	if net := res.Problem.Network(); res.Slots() != 4 || net.Packets() != 6 || !slices.Equal(net.Gateways(), res.Placement.Added) {
		t.Errorf("got %d slots for %d packets, with %+v", res.Slots(), net.Packets(), res.Placement)
	}
	for want, place := range map[string]PlaceOptions{
		"has 2 parts":              {Add: 1},
		"8 nodes may become":       {Add: 9},
		"neither a gateway nor a":  {Add: 2, Candidates: []int{1, 2}},
		"a candidate is node 8, b": {Add: 2, Candidates: []int{8}},
	} {
		place.StandIns = standIns
		if _, err := Place(t.Context(), p, nil, Options{}, place); !errors.Is(err, ErrPlacement) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
