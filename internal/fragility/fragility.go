// Package fragility ranks the failures of a plan, so that every report names the same ones.
package fragility

import (
	"slices"

	"github.com/rps/rps/core/mesh"
)

// Listed is the most relays, and the most links, that a [Ranking] has.
const Listed = 10

// Ranking has the failures that silence the most nodes, the worst first. None of them silences nobody.
type Ranking struct {
	Relays, Links []mesh.Failure
	// Exposed is the sum of [mesh.Failure.Exposed] over all failures, listed or not.
	Exposed int
}

// Rank picks the worst of [mesh.Problem.Failures]. Of two that silence as many nodes, the one that
// cuts off fewer comes first, since a better plan can mend it. Equals keep their order.
func Rank(failures []mesh.Failure) Ranking {
	var r Ranking
	for _, f := range failures {
		r.Exposed += f.Exposed()
		switch {
		case f.Silenced == 0:
		case f.Link:
			r.Links = insert(r.Links, f)
		default:
			r.Relays = insert(r.Relays, f)
		}
	}
	return r
}

func insert(worst []mesh.Failure, f mesh.Failure) []mesh.Failure {
	place := len(worst)
	for place > 0 && worse(f, worst[place-1]) {
		place--
	}
	if place == Listed {
		return worst
	}
	return slices.Insert(worst[:min(len(worst), Listed-1)], place, f)
}

func worse(a, b mesh.Failure) bool {
	return a.Silenced > b.Silenced || a.Silenced == b.Silenced && a.CutOff < b.CutOff
}
