package generate_test

import (
	"maps"
	"math"
	"testing"

	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/mesh"
)

func TestRadioIsSeededAndFitsItsNetwork(t *testing.T) {
	fast := mesh.Fraction{Num: 3, Den: 1}
	for _, family := range generate.Families() {
		net := generate.Must(generate.Options{Family: family, Nodes: 200, Gateways: 2})
		draw := func(o generate.RadioOptions) mesh.Radio {
			radio, err := generate.Radio(net, o)
			if err == nil {
				_, err = mesh.NewProblem(t.Context(), net, radio)
			}
			if err != nil {
				t.Fatalf("%s: %v", family, err)
			}
			return radio
		}
		o := generate.RadioOptions{Seed: 1, MinPDR: 0.6, MaxPDR: 0.9, Rates: []mesh.Fraction{fast, {Num: 1, Den: 1}}, FixedParents: 0.5}
		radio, fastLinks, ratios := draw(o), 0, map[int64]bool{}
		for _, q := range radio.Links {
			if ratios[q.PDR.Num] = true; q.Rate == fast {
				fastLinks++
			}
		}
		links, fixed := len(net.Links()), len(radio.Parents)
		if len(ratios) != 31 || !ratios[60] || !ratios[90] || fastLinks != (links+1)/2 || fixed < 70 || fixed > 130 {
			t.Errorf("%s: %d ratios, %d of %d links fast, %d fixed parents", family, len(ratios), fastLinks, links, fixed)
		}
		o.FixedParents = 0
		same := maps.Equal(radio.Links, draw(o).Links)
		if o.Seed++; !same || maps.Equal(radio.Links, draw(o).Links) {
			t.Errorf("%s: the qualities should follow the seed, and not the parents", family)
		}
		if none := draw(generate.RadioOptions{}); none.Links != nil || none.Parents != nil {
			t.Errorf("%s: the zero value drew %+v", family, none)
		}
	}
}

func TestLongerLinksLoseMore(t *testing.T) {
	net := generate.Must(generate.Options{Nodes: 200})
	radio, err := generate.Radio(net, generate.RadioOptions{MinPDR: 0.5, MaxPDR: 1})
	if err != nil {
		t.Fatal(err)
	}
	for l, q := range radio.Links {
		a, b := net.Node(l.A).Position, net.Node(l.B).Position
		if length := math.Hypot(a.X-b.X, a.Y-b.Y); length < 30 && q.PDR.Float() < 0.8 || length > 95 && q.PDR.Float() > 0.8 {
			t.Errorf("a link of length %.0f delivers %v", length, q.PDR)
		}
	}
}

func TestRadioRefusesBadOptions(t *testing.T) {
	net := generate.Must(generate.Options{Nodes: 3})
	for _, o := range []generate.RadioOptions{
		{MaxPDR: 1}, {MinPDR: 50, MaxPDR: 90}, {MinPDR: 0.9, MaxPDR: 0.5}, {MinPDR: math.NaN()},
		{Rates: []mesh.Fraction{{Den: 1}}}, {FixedParents: 2},
	} {
		if _, err := generate.Radio(net, o); err == nil {
			t.Errorf("%+v was accepted", o)
		}
	}
}
