package exhaustive

import (
	"testing"

	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/mesh"
)

// line has the gateway at one end, and n nodes with a packet each.
func line(t *testing.T, n int, radio mesh.Radio) *mesh.Problem {
	t.Helper()
	net := generate.Must(generate.Options{Family: generate.Line, Nodes: n + 1})
	p, err := mesh.NewProblem(t.Context(), net, radio)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// The first form is attributed to Bermond, Corrêa and Yu, and the others to Zhang,
// Soldati and Johansson.
func TestLinesMatchTheirClosedForms(t *testing.T) {
	for n := 3; n <= 9; n++ {
		check := func(radio mesh.Radio, want int) {
			if got := Slots(line(t, n, radio)); got != want {
				t.Errorf("%d nodes on %+v: got %d slots, want %d", n, radio, got, want)
			}
		}
		for hops := 1; hops <= 4; hops++ {
			want := 0
			for i := 1; i <= n; i++ {
				want += min(i, hops+2)
			}
			check(mesh.Radio{InterferenceHops: hops}, want)
		}
		for c := 1; c <= (n+1)/2; c++ {
			full := (n*(n+1) + 2*c - 1) / (2 * c)
			check(mesh.Radio{InterferenceHops: n, Channels: c}, max(2*n-1, full+c-1))
			check(mesh.Radio{InterferenceHops: n, Channels: c, QueueLimit: 1}, full+2*c-2)
		}
	}
}

func TestPlansVerify(t *testing.T) {
	for seed := range uint64(500) {
		p, err := Problem(seed, 7)
		if err != nil {
			t.Fatal(err)
		}
		if err := p.Verify(Solve(p)); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}
