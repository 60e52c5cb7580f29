package fragility

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rps/rps/core/mesh"
)

func TestRankAgreesWithSorting(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for size := range 80 {
		var failures []mesh.Failure
		exposed := 0
		for node := range size {
			f := mesh.Failure{Node: node, Link: random.IntN(2) == 0, Silenced: random.IntN(6)}
			f.CutOff = random.IntN(f.Silenced + 1)
			exposed += f.Silenced - f.CutOff
			failures = append(failures, f)
		}
		sorted := func(link bool) []mesh.Failure {
			list := slices.DeleteFunc(slices.Clone(failures), func(f mesh.Failure) bool {
				return f.Link != link || f.Silenced == 0
			})
			slices.SortStableFunc(list, func(a, b mesh.Failure) int { return cmp.Or(b.Silenced-a.Silenced, a.CutOff-b.CutOff) })
			return list[:min(len(list), Listed)]
		}
		got := Rank(failures)
		if !slices.Equal(got.Relays, sorted(false)) || !slices.Equal(got.Links, sorted(true)) || got.Exposed != exposed {
			t.Fatalf("%v gave %+v", failures, got)
		}
	}
}
