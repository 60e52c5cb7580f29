package simplex

import (
	"math"
	"slices"

	"github.com/rps/rps/plugins/native/internal/sparse"
)

// coefBits of a packed entry choose its coefficient.
const coefBits = 2

// packedRow is a second copy of a row with few distinct coefficients, such as a
// network's or a clique's, in a quarter of the memory. Products with the whole
// matrix are the largest part of an iteration, and they wait for the cache.
type packedRow struct {
	// A code is a column, followed by the bits of an index into coefs.
	codes []uint32
	coefs [1 << coefBits]float64
}

// pack returns a row without codes if the entries do not fit.
func pack(entries []sparse.Entry, arena *sparse.Arena[uint32]) packedRow {
	p, distinct := packedRow{codes: arena.Take(len(entries))}, 0
	for _, e := range entries {
		k := slices.Index(p.coefs[:distinct], e.Value)
		if k < 0 && distinct == len(p.coefs) || e.Index >= 1<<(32-coefBits) {
			return packedRow{}
		}
		if k < 0 {
			k, p.coefs[distinct] = distinct, e.Value
			distinct++
		}
		p.codes = append(p.codes, uint32(e.Index)<<coefBits|uint32(k))
	}
	return p
}

// addRows adds sign·y·A to a dense array.
func (s *Solver) addRows(dense []float64, sign float64, y *sparse.Vector) {
	for _, i := range y.Index {
		factor, p := sign*y.Values[i], &s.packed[i]
		if p.codes == nil {
			for _, e := range s.rows[i] {
				dense[e.Index] += factor * e.Value
			}
			continue
		}
		coefs := &p.coefs
		for _, code := range p.codes {
			dense[code>>coefBits] += factor * coefs[code%(1<<coefBits)]
		}
	}
}

// computeReduced sets reduced to the reduced costs of cost, with the basic
// variables' left as computed, and returns the largest dual.
func (s *Solver) computeReduced(reduced, cost []float64) float64 {
	duals := &s.scratch
	duals.Clear()
	for i, j := range s.basic {
		if cost[j] != 0 {
			duals.Add(i, cost[j])
		}
	}
	s.factor.SolveTransposed(duals)
	copy(reduced, cost)
	s.addRows(reduced, -1, duals)
	largest := 0.0
	for _, i := range duals.Index {
		y := duals.Values[i]
		if a := math.Abs(y); a > largest {
			largest = a
		}
		reduced[s.n+i] -= y
	}
	return largest
}

// price brings the working reduced costs up to date.
func (s *Solver) price() {
	s.computeReduced(s.reduced, s.cost)
	s.priced = true
}

// computeRow sets row to rho·[A I].
func (s *Solver) computeRow() {
	row := &s.row
	row.Clear()
	if s.rowIsSparse() {
		for _, i := range s.rho.Index {
			row.AddScaled(s.rho.Values[i], s.rows[i])
		}
	} else {
		s.addRows(row.Values, 1, &s.rho)
		row.Index = listNonzeros(row.Index[:s.n], row.Values[:s.n])
	}
	for _, i := range s.rho.Index {
		row.Values[s.n+i] = s.rho.Values[i]
		row.Index = append(row.Index, s.n+i)
	}
}

// rowIsSparse reports whether listing the row's non-zeros as they arise is
// quicker than a pass over all columns afterwards.
func (s *Solver) rowIsSparse() bool {
	work := 0
	for _, i := range s.rho.Index {
		if work += len(s.rows[i]); 4*work >= s.n {
			return false
		}
	}
	return true
}

// listNonzeros overwrites index, which is as long as values.
func listNonzeros(index []int, values []float64) []int {
	count := 0
	for j, x := range values {
		index[count] = j
		count += sparse.Count(math.Float64bits(x)<<1 != 0)
	}
	return index[:count]
}
