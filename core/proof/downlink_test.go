package proof_test

import (
	"testing"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/proof"
)

// version3 proves 8 slots for each subframe of a diamond whose far node also receives 4 packets.
func version3(t *testing.T) string {
	return edit(t, version1(t), `"version": 1, "bound": 8`, `"version": 3, "bound": 16, "downlink": `+version1(t))
}

func TestTheBoundsOfTheSubframesAddUp(t *testing.T) {
	receiving := func(packets int) *mesh.Problem {
		p, err := diamond(t).With(t.Context(), mesh.WithDownlink([]int{0, 0, 0, packets}))
		if err != nil {
			t.Fatal(err)
		}
		return p
	}
	wantError(t, proof.Check(t.Context(), receiving(3), decode(t, version3(t))), "downlink: step")
	wantError(t, proof.Check(t.Context(), diamond(t), decode(t, version3(t))), "the problem has none")
	for want, change := range map[string]func(*proof.Certificate){
		"":                    func(*proof.Certificate) {},
		"step":                func(c *proof.Certificate) { c.Bound++ },
		"must have version 3": func(c *proof.Certificate) { c.Version = 2 },
		"is no part of 16":    func(c *proof.Certificate) { c.Downlink.Bound = -1 },
	} {
		c := decode(t, version3(t))
		change(c)
		wantError(t, proof.Check(t.Context(), receiving(4), c), want)
	}
}
