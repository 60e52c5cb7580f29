// Package simplex solves linear programs by the bounded dual and primal simplex
// methods, and restarts from its last basis after any edit.
//
// It minimises c·x subject to Ax + s = 0 and bounds on x and s. The n columns
// are variables 0 to n-1, and the logical variable s of row i is n+i. Inside,
// the model is scaled by powers of two, which loses no digits; everything
// exported is in the model's own units.
//
// No verdict rests on the iterations alone. Each is confirmed from the matrix:
// see certify.go.
package simplex

import (
	"math"
	"math/rand/v2"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/native/internal/lu"
	"github.com/rps/rps/plugins/native/internal/sparse"
)

// Solver is one linear program and its basis. It is not safe for concurrent use.
type Solver struct {
	n, m int
	// columns has an entry for every variable; rows leaves the logicals out.
	columns, rows [][]sparse.Entry
	// packed holds a second copy of some rows.
	packed   []packedRow
	nonzeros int
	// A variable's value in the model is its scale times its value here, and
	// the objective here is costScale times the model's, without the offset.
	scale             []float64
	costScale, offset float64
	// The model's data, and the copies that the iterations perturb and shift.
	trueCost, trueLower, trueUpper []float64
	cost, lower, upper             []float64
	costsMoved, boundsMoved        bool
	perturbed                      bool
	// tolerance is how far each variable may lie outside its bounds.
	tolerance []float64

	state    []State
	basic    []int // the variable of each row of the basis
	position []int // the row of each basic variable
	value    []float64
	reduced  []float64
	// weight is a basic variable's dual steepest-edge weight, and devex a
	// nonbasic one's primal reference weight.
	weight, devex []float64
	objective     float64
	factor        lu.Factor
	// started is set once there is a basis other than that of all logicals.
	started bool
	// What survived the last edit.
	factored, priced, costsScaled bool

	// candidates holds at least the variables that pricing may choose, and
	// violation the square of a basic variable's distance from its bounds.
	candidates sparse.Set
	violation  []float64
	// In an iteration, rho is a row of B⁻¹, row is rho·[A I], and column is B⁻¹
	// times the entering column.
	rho, row, column, scratch sparse.Vector
	// border is an added row's entries in the basic columns.
	border      []sparse.Entry
	ratio       ratioTest
	certificate certificate
	saved       snapshot

	random     *rand.Rand
	iterations int
	run        run
}

// New loads the continuous relaxation of a model, as a minimisation whatever
// its sense. Unless it is given a basis, the first solve makes one.
func New(model *modelfmt.Model) *Solver { return load(model, columnScales(model)) }

// NewUnscaled is [New] without column scaling: a second opinion on a model that
// has met [Trouble].
func NewUnscaled(model *modelfmt.Model) *Solver { return load(model, ones(len(model.Columns))) }

func load(model *modelfmt.Model, scales []float64) *Solver {
	s := &Solver{n: len(model.Columns), scale: scales, costScale: 1, offset: model.Offset}
	s.Seed(0)
	s.resize()
	counts := make([]int, s.n)
	for _, row := range model.Rows {
		for _, t := range row.Terms {
			counts[t.Var]++
		}
	}
	var arena sparse.Arena[sparse.Entry]
	arena.Reserve(model.Nonzeros())
	for j, c := range model.Columns {
		s.columns[j] = arena.Take(counts[j])
		s.state[j] = AtLower
		s.initialise(j, c.Lower, c.Upper)
		s.SetCost(j, c.Cost)
	}
	s.AddRows(model.Rows)
	return s
}

// Seed restarts the random numbers that break degenerate ties.
func (s *Solver) Seed(seed uint64) {
	s.random = rand.New(rand.NewPCG(seed, 0))
}

// Rows returns the number of rows.
func (s *Solver) Rows() int { return s.m }

// Iterations counts the pivots of all solves and probes so far.
func (s *Solver) Iterations() int { return s.iterations }

// Value returns column j of the last solve's point.
func (s *Solver) Value(j int) float64 { return s.value[j] * s.scale[j] }

// Values writes the last solve's point over x, and returns it.
func (s *Solver) Values(x []float64) []float64 {
	x = sparse.Resize(x, s.n)
	for j := range x {
		x[j] = s.Value(j)
	}
	return x
}

// Activity returns the value of row i at the last solve's point.
func (s *Solver) Activity(i int) float64 { return -s.Value(s.n + i) }

// Bound returns a proven lower bound on the optimum, which may be -Inf. After
// [Optimal] it is the optimum.
func (s *Solver) Bound() float64 { return s.toModel(s.certificate.bound) }

// ReducedCost returns column j's reduced cost under the duals that prove Bound.
func (s *Solver) ReducedCost(j int) float64 {
	return s.certificate.reduced[j] / (s.scale[j] * s.costScale)
}

// Dual returns row i's multiplier in the proof of Bound: the optimum's rate of
// change with the row's bound.
func (s *Solver) Dual(i int) float64 { return 0 - s.ReducedCost(s.n+i) }

// InverseRow appends the row multipliers whose sum is the tableau row of the
// basic column j. It may be called after [Optimal], before any edit.
func (s *Solver) InverseRow(j int, multipliers []sparse.Entry) []sparse.Entry {
	s.factor.SolveLeaving(s.position[j], &s.rho)
	for _, i := range s.rho.Index {
		multipliers = append(multipliers, sparse.Entry{Index: i, Value: s.scale[j] * s.rho.Values[i] / s.scale[s.n+i]})
	}
	return multipliers
}

func (s *Solver) toModel(objective float64) float64 { return objective/s.costScale + s.offset }

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
