package cuts

import (
	"cmp"
	"context"
	"math/bits"
	"slices"

	"github.com/rps/rps/plugins/native/internal/clique"
)

const (
	// maxVertices is how many of the truest fractional literals are searched.
	maxVertices = 2048
	// minCliqueWeight is what the literals of a cut must add up to.
	minCliqueWeight = 1.02
	// cliqueWork is the budget for reading the table, which is quick.
	cliqueWork = 4_000_000
)

// cliqueCuts grows a heavy clique greedily from each fractional literal that no
// cut holds yet, and fills the broken ones up with literals that are false.
func (s *Separator) cliqueCuts(ctx context.Context) {
	var vertices []clique.Literal
	for j, x := range s.x {
		if clique.Binary(&s.model.Columns[j]) && fractionality(x) > minFraction {
			vertices = append(vertices, clique.Is(j, true), clique.Is(j, false))
		}
	}
	slices.SortStableFunc(vertices, func(a, b clique.Literal) int { return cmp.Compare(b.Value(s.x), a.Value(s.x)) })
	vertices = vertices[:min(len(vertices), maxVertices)]
	adjacent := s.adjacency(vertices)

	used, open := make([]bool, len(vertices)), make([]uint64, len(vertices)/64+1)
	var members []int
	budget := s.table.Work + cliqueWork
	for seed := range vertices {
		if used[seed] || ctx.Err() != nil {
			continue
		}
		members = append(members[:0], seed)
		weight := vertices[seed].Value(s.x)
		copy(open, adjacent[seed])
		for w := range open {
			for open[w] != 0 {
				v := 64*w + bits.TrailingZeros64(open[w])
				members, weight = append(members, v), weight+vertices[v].Value(s.x)
				for k := w; k < len(open); k++ {
					open[k] &= adjacent[v][k]
				}
			}
		}
		if weight < minCliqueWeight {
			continue
		}
		literals := make([]clique.Literal, len(members))
		for k, v := range members {
			literals[k], used[v] = vertices[v], true
		}
		if s.table.Work < budget {
			literals = s.table.Extend(literals)
		}
		s.offerClique(literals)
	}
}

// adjacency returns each vertex's neighbours as a bit set.
func (s *Separator) adjacency(vertices []clique.Literal) [][]uint64 {
	number := make([]int, 2*len(s.x))
	adjacent := make([][]uint64, len(vertices))
	for v, l := range vertices {
		number[l], adjacent[v] = v+1, make([]uint64, len(vertices)/64+1)
	}
	budget := s.table.Work + cliqueWork
	for v, l := range vertices {
		if s.table.Work > budget {
			break
		}
		for _, other := range s.table.Neighbours(l).Members {
			if u := number[other] - 1; u >= 0 {
				adjacent[v][u/64] |= 1 << (u % 64)
				adjacent[u][v/64] |= 1 << (v % 64)
			}
		}
	}
	return adjacent
}

func (s *Separator) offerClique(literals []clique.Literal) {
	row := clique.Inequality(literals)
	s.result.Clear()
	for _, t := range row.Terms {
		s.result.Add(int(t.Var), t.Coef)
	}
	s.offer(row.Upper)
}
