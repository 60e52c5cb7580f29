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
	for _, radio := range []mesh.Radio{
		{}, {Interference: mesh.Primary}, {Channels: 3}, {QueueLimit: 2},
		{Interference: mesh.Primary, Headroom: mesh.Fraction{Num: 3, Den: 2}},
		{Interference: mesh.Bidirectional, Channels: 4, Headroom: mesh.Fraction{Num: 3, Den: 2}, QueueLimit: 4},
	} {
		problem := must(mesh.NewProblem(t.Context(), net, radio))
		bytes := sizeOf(must(TightProblem(t.Context(), problem, 0, search)).Model).bytes()
		for share, fits := range map[float64]bool{0.8: false, 1.2: true} {
			if _, err := TightProblem(t.Context(), problem, int64(share*bytes), search); (err == nil) != fits {
				t.Errorf("%+v, with %v of the %.0f bytes needed: %v", radio, share, bytes, err)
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
