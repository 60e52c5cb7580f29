package formulate

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/mesh"
)

// Each node sends to a random neighbour, so most of these points hold cycles
// and strand packets, as the relaxation's may at λ₂ = 0.
func TestDecodeFinishesAnyPoint(t *testing.T) {
	eachNetwork(t, 100, 8, func(t *testing.T, net *mesh.Network, o Options, rng *rand.Rand) {
		p := must(RelaxPaper(t.Context(), net, o)).Program
		chosen := map[int]link{}
		for _, a := range rng.Perm(len(p.links)) {
			chosen[p.links[a].From] = p.links[a]
		}
		x := make([]float64, len(p.Model.Columns))
		for slot := 1; slot <= p.horizon; slot++ {
			if l, sends := chosen[rng.IntN(net.Len())]; sends {
				x[l.send(slot)] = 1
			}
		}
		tree, schedule, err := p.Decode(x)
		if err == nil {
			err = mesh.Verify(net, o.Interference, tree, schedule)
		}
		if err != nil {
			t.Fatal(err)
		}
	})
}

func TestWhatIsNoPointOrSchedule(t *testing.T) {
	net := generate.Must(generate.Options{Family: generate.Line, Nodes: 3})
	p := must(Paper(t.Context(), net, Options{Interference: mesh.Primary}))
	clash := make([]float64, len(p.Model.Columns))
	clash[p.links[0].send(1)], clash[p.links[2].send(1)] = 1, 1
	near, far := mesh.Transmission{From: 1, To: 0}, mesh.Transmission{From: 2, To: 1}
	_, _, short := p.Decode(nil)
	_, _, conflicting := p.Decode(clash)
	_, unfinished := p.Encode(net.FewestHopsTree(), mesh.Schedule{{near}})
	_, long := p.Encode(net.FewestHopsTree(), mesh.Schedule{{near}, {far}, nil, {near}})
	for want, err := range map[string]error{"0 values": short, "two transmissions": conflicting, "still holds": unfinished, "4 slots": long} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
