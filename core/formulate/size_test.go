package formulate

import (
	"context"
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/mesh"
)

func TestPaperSizeIsExact(t *testing.T) {
	eachNetwork(t, 30, 8, func(t *testing.T, net *mesh.Network, o Options, _ *rand.Rand) {
		want := sizeOf(must(Paper(t.Context(), net, o)).Model)
		o.MaxBytes = 1
		_, err := Paper(t.Context(), net, o)
		if refusal, ok := errors.AsType[*TooLargeError](err); !ok || refusal.Size != want {
			t.Errorf("got %v, want %+v", err, want)
		}
	})
}

func TestTightSizeIsClose(t *testing.T) {
	net, search := generate.Must(generate.Options{Nodes: 25}), Search{Horizon: 40, LowerBound: 24}
	for _, rule := range []mesh.Interference{mesh.Protocol, mesh.Primary} {
		bytes := sizeOf(must(Tight(t.Context(), net, Options{Interference: rule}, search)).Model).bytes()
		for share, fits := range map[float64]bool{0.8: false, 1.2: true} {
			if _, err := Tight(t.Context(), net, Options{rule, int64(share * bytes)}, search); (err == nil) != fits {
				t.Errorf("%s, with %v of the memory needed: %v", rule, share, err)
			}
		}
	}
}

// Either model of this network would need terabytes.
func TestHugeModelsAreNotBuilt(t *testing.T) {
	net := generate.Must(generate.Options{Family: generate.Line, Nodes: 1000, MinPackets: 100})
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for name, build := range map[string]func(context.Context, *mesh.Network, Options) (*Relaxation, error){"paper": RelaxPaper, "tight": RelaxTight} {
		if _, err := build(t.Context(), net, Options{mesh.Protocol, 1e9}); !errors.As(err, new(*TooLargeError)) {
			t.Errorf("%s with a limit: %v", name, err)
		}
		if _, err := build(cancelled, net, Options{Interference: mesh.Protocol}); !errors.Is(err, context.Canceled) {
			t.Errorf("%s when cancelled: %v", name, err)
		}
	}
}

func BenchmarkTight(b *testing.B) {
	net := generate.Must(generate.Options{Nodes: 30, Placement: generate.Edge, MinPackets: 1, MaxPackets: 3})
	for b.Loop() {
		must(Tight(b.Context(), net, Options{Interference: mesh.Protocol}, Search{Horizon: 120, LowerBound: 100}))
	}
}
