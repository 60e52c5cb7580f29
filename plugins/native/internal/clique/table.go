// Package clique records which binary columns exclude one another.
package clique

import (
	"cmp"
	"math"
	"slices"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/native/internal/sparse"
)

// Literal is the statement that binary column j is 1, written 2j, or 0, 2j+1.
type Literal int

// Is returns the literal that column j has the given value.
func Is(j int, one bool) Literal {
	if one {
		return Literal(2 * j)
	}
	return Literal(2*j + 1)
}

// Column returns the column of l.
func (l Literal) Column() int { return int(l >> 1) }

// One reports whether l says that its column is 1.
func (l Literal) One() bool { return l&1 == 0 }

// Not returns the opposite literal.
func (l Literal) Not() Literal { return l ^ 1 }

// Value returns how true l is at the point x.
func (l Literal) Value(x []float64) float64 {
	if l.One() {
		return x[l.Column()]
	}
	return 1 - x[l.Column()]
}

// Binary reports whether a column is an unfixed 0 or 1.
func Binary(c *modelfmt.Column) bool { return c.Integer && c.Lower == 0 && c.Upper == 1 }

// Clique is a set of literals of which at most one is true.
type Clique struct {
	Literals []Literal
	// Row is the model's row that says this and nothing more, or -1.
	Row int
}

// Table holds the cliques of a model, and finds a literal's neighbours: the
// literals that it excludes.
type Table struct {
	Cliques []Clique
	// Work counts the literals visited, as a repeatable measure of time.
	Work       int
	membership [][]int
	// excluded holds further neighbours, which need not exclude one another.
	excluded   [][]Literal
	neighbours sparse.Set
}

// New reads the largest clique off each side of each row.
func New(model *modelfmt.Model) *Table {
	n := 2 * len(model.Columns)
	t := &Table{membership: make([][]int, n), excluded: make([][]Literal, n)}
	t.neighbours.Reset(n)
	var items []sparse.Entry
	for i, row := range model.Rows {
		source := -1
		if math.IsInf(row.Lower, -1) || math.IsInf(row.Upper, 1) {
			source = i
		}
		items = t.extract(model, row.Terms, 1, row.Upper, source, items)
		items = t.extract(model, row.Terms, -1, -row.Lower, source, items)
	}
	return t
}

// extract reads sign·terms ≤ limit as a knapsack, in which the heaviest items
// form a clique for as long as no two of them fit.
func (t *Table) extract(model *modelfmt.Model, terms []modelfmt.Term, sign, limit float64, row int, items []sparse.Entry) []sparse.Entry {
	if math.IsInf(limit, 1) {
		return items
	}
	items = items[:0]
	size := math.Abs(limit)
	for _, term := range terms {
		c, a := &model.Columns[term.Var], sign*term.Coef
		if a == 0 {
			continue
		}
		least := min(a*c.Lower, a*c.Upper)
		limit -= least
		size += math.Abs(least)
		if Binary(c) {
			items = append(items, sparse.Entry{Index: int(Is(int(term.Var), a > 0)), Value: math.Abs(a)})
		}
	}
	if len(items) < 2 || math.IsInf(limit, 1) {
		return items
	}
	const roundoff = 1e-11
	slices.SortStableFunc(items, func(a, b sparse.Entry) int { return cmp.Compare(b.Value, a.Value) })
	count := 1
	for count < len(items) && items[count-1].Value+items[count].Value > limit+modelfmt.Tolerance+roundoff*size {
		count++
	}
	if count < 2 {
		return items
	}
	if count < len(terms) || items[0].Value > limit {
		row = -1
	}
	literals := make([]Literal, count)
	for k := range literals {
		literals[k] = Literal(items[k].Index)
	}
	t.Add(Clique{Literals: literals, Row: row})
	return items
}

// Add records a clique.
func (t *Table) Add(c Clique) {
	for _, l := range c.Literals {
		t.membership[l] = append(t.membership[l], len(t.Cliques))
	}
	t.Cliques = append(t.Cliques, c)
}

// Exclude records that a and b are not both true.
func (t *Table) Exclude(a, b Literal) {
	t.excluded[a], t.excluded[b] = append(t.excluded[a], b), append(t.excluded[b], a)
}

// Containing returns the indices of the cliques that hold l.
func (t *Table) Containing(l Literal) []int { return t.membership[l] }

// Neighbours returns the literals of other columns that l excludes, in a set
// that the next call overwrites.
func (t *Table) Neighbours(l Literal) *sparse.Set {
	t.neighbours.Clear()
	add := func(literals []Literal) {
		t.Work += len(literals)
		for _, other := range literals {
			if other.Column() != l.Column() {
				t.neighbours.Add(int(other))
			}
		}
	}
	for _, c := range t.membership[l] {
		add(t.Cliques[c].Literals)
	}
	add(t.excluded[l])
	return &t.neighbours
}

// Extend appends literals to a clique until no more can join it, or until that
// has taken too long.
func (t *Table) Extend(clique []Literal) []Literal {
	candidates := slices.Clone(t.Neighbours(clique[0]).Members)
	t.neighbours.Clear()
	for _, l := range clique {
		t.neighbours.Add(int(l))
	}
	candidates = slices.DeleteFunc(candidates, t.neighbours.Has)
	const maxWork = 1_000_000
	for k, start := 1, t.Work; len(candidates) > 0 && t.Work < start+maxWork; k++ {
		if k == len(clique) {
			clique = append(clique, Literal(candidates[0]))
		}
		neighbours := t.Neighbours(clique[k])
		candidates = slices.DeleteFunc(candidates, func(l int) bool { return !neighbours.Has(l) })
	}
	return clique
}

// Inequality returns the row that allows at most one of the literals, which
// must be of different columns.
func Inequality(literals []Literal) modelfmt.Row {
	row := modelfmt.Row{Lower: math.Inf(-1), Upper: 1, Terms: make([]modelfmt.Term, len(literals))}
	for k, l := range literals {
		row.Terms[k] = modelfmt.Var(l.Column()).Times(1)
		if !l.One() {
			row.Terms[k].Coef = -1
			row.Upper--
		}
	}
	return row
}
