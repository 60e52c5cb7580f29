package cuts

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/rps/rps/plugins/native/internal/sparse"
)

const (
	// maxPath is the most rows that one aggregation adds up.
	maxPath = 8
	// maxWeightRatio is the widest spread of weights in a sum of rows.
	maxWeightRatio = 1e4
	// maxTableauRows is how many Gomory cuts a round tries.
	maxTableauRows = 200
	// Gomory cuts tend to be dense, and a dense one slows every node by more than
	// it prunes. They may have gomoryLength terms, and one more for every
	// gomoryColumnsPerTerm.
	gomoryLength, gomoryColumnsPerTerm = 20, 10
	// minWeight is the share of a tableau row's largest weight that is noise.
	minWeight = 1e-10
)

// rowCuts cuts from each tight row, earlier cuts too. Where that fails, it adds rows
// that cancel the continuous columns farthest from their bounds, as Marchand and
// Wolsey do. On networks with fixed charges this yields the flow covers.
func (s *Separator) rowCuts(ctx context.Context) {
	var path []int
	for i := range s.model.Rows {
		if s.spent(ctx) {
			return
		}
		if s.variables[len(s.x)+i].distance > interior || !s.worthRounding(i) {
			continue
		}
		s.sum.Clear()
		s.addRow(i, 1)
		for path = append(path[:0], i); !s.cutBothWays(false) && len(path) < maxPath; {
			next, weight := s.nextRow(path)
			if next < 0 {
				break
			}
			s.addRow(next, weight)
			path = append(path, next)
		}
	}
}

// worthRounding leaves out variable bounds, and long cuts, which only breed more.
func (s *Separator) worthRounding(i int) bool {
	const short = 40
	if i < len(s.linking) {
		return !s.linking[i]
	}
	return len(s.model.Rows[i].Terms) <= short
}

// nextRow returns a tight row off the path, and the weight with which it cancels
// a continuous column of the sum. It returns -1 if there is none.
func (s *Separator) nextRow(path []int) (row int, weight float64) {
	row = -1
	farthest := interior
	for _, j := range s.sum.Index {
		a := s.sum.Values[j]
		v := &s.variables[j]
		if j >= len(s.x) || v.integer || v.distance <= farthest || math.Abs(a) < interior {
			continue
		}
		shortest := math.MaxInt
		s.work += len(s.byColumn[j])
		for _, e := range s.byColumn[j] {
			w, length := -a/e.Value, len(s.model.Rows[e.Index].Terms)
			if length < shortest && !s.linking[e.Index] && s.variables[len(s.x)+e.Index].distance <= interior &&
				math.Abs(w) < maxWeightRatio && math.Abs(w) > 1/maxWeightRatio && !slices.Contains(path, e.Index) {
				row, weight, shortest, farthest = e.Index, w, length, v.distance
			}
		}
	}
	return row, weight
}

// gomoryCuts rounds the tableau rows of the most fractional columns.
func (s *Separator) gomoryCuts(ctx context.Context) {
	s.maxLength = gomoryLength + len(s.x)/gomoryColumnsPerTerm
	var columns []int
	for j, x := range s.x {
		if s.variables[j].integer && fractionality(x) > minFraction && s.lp.IsBasic(j) {
			columns = append(columns, j)
		}
	}
	slices.SortStableFunc(columns, func(a, b int) int { return cmp.Compare(fractionality(s.x[b]), fractionality(s.x[a])) })
	var weights []sparse.Entry
	for _, j := range columns[:min(len(columns), maxTableauRows)] {
		if s.spent(ctx) {
			return
		}
		weights = s.lp.InverseRow(j, weights[:0])
		largest := 0.0
		for _, w := range weights {
			largest = max(largest, math.Abs(w.Value))
		}
		s.sum.Clear()
		for _, w := range weights {
			if math.Abs(w.Value) > minWeight*largest {
				s.addRow(w.Index, w.Value)
			}
		}
		s.cutBothWays(true)
	}
}

// cutBothWays reads the sum, which is zero, as at most zero and as at least zero,
// and reports whether either gave a cut.
func (s *Separator) cutBothWays(tableau bool) bool {
	found := false
	for _, sign := range [...]float64{1, -1} {
		if !s.buildKnapsack(sign) {
			continue
		}
		k := &s.knapsack
		s.work += 8 * len(k.items)
		k.efficacy = minEfficacy
		covered := !tableau && k.cover()
		if k.round() || covered {
			found = s.offerKnapsackCut() || found
		}
	}
	return found
}
