package modelfmt

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// Builder writes a [Model] a column and a row at a time. It adds up repeated
// terms, drops zeros, and leaves all errors to [Builder.Model].
// The zero Builder is an unnamed minimisation.
type Builder struct {
	model Model
	// place is one more than each column's position in the row being added.
	place []int
	err   error
}

// NewBuilder starts a minimisation with the given name.
func NewBuilder(name string) *Builder { return &Builder{model: Model{Name: name}} }

// Continuous adds a real column.
func (b *Builder) Continuous(name string, lower, upper float64) Var {
	return b.column(Column{Name: name, Lower: lower, Upper: upper})
}

// Integer adds a column that takes whole values.
func (b *Builder) Integer(name string, lower, upper float64) Var {
	return b.column(Column{Name: name, Lower: lower, Upper: upper, Integer: true})
}

// Binary adds a column that is 0 or 1.
func (b *Builder) Binary(name string) Var { return b.Integer(name, 0, 1) }

func (b *Builder) column(c Column) Var {
	b.model.Columns = append(b.model.Columns, c)
	b.place = append(b.place, 0)
	return Var(len(b.model.Columns) - 1)
}

// SetCost sets the objective coefficient of v.
func (b *Builder) SetCost(v Var, cost float64) {
	if !b.has(v) {
		b.err = fmt.Errorf("column %d has a cost but does not exist", v)
		return
	}
	b.model.Columns[v].Cost = cost
}

func (b *Builder) has(v Var) bool { return v >= 0 && int(v) < len(b.place) }

// SetOffset sets the objective's constant.
func (b *Builder) SetOffset(offset float64) { b.model.Offset = offset }

// Maximize makes the model a maximisation.
func (b *Builder) Maximize() { b.model.Maximize = true }

// AtMost adds the row Σ terms ≤ upper and returns its index.
func (b *Builder) AtMost(name string, upper float64, terms ...Term) int {
	return b.Between(name, math.Inf(-1), upper, terms...)
}

// AtLeast adds the row Σ terms ≥ lower and returns its index.
func (b *Builder) AtLeast(name string, lower float64, terms ...Term) int {
	return b.Between(name, lower, math.Inf(1), terms...)
}

// Equal adds the row Σ terms = value and returns its index.
func (b *Builder) Equal(name string, value float64, terms ...Term) int {
	return b.Between(name, value, value, terms...)
}

// Between adds the row lower ≤ Σ terms ≤ upper and returns its index.
// The terms are copied, so the caller may reuse the slice.
func (b *Builder) Between(name string, lower, upper float64, terms ...Term) int {
	b.model.Rows = append(b.model.Rows, Row{Name: name, Lower: lower, Upper: upper, Terms: b.merge(terms)})
	return len(b.model.Rows) - 1
}

func (b *Builder) merge(terms []Term) []Term {
	merged := make([]Term, 0, len(terms))
	for _, t := range terms {
		if b.has(t.Var) && b.place[t.Var] > 0 {
			merged[b.place[t.Var]-1].Coef += t.Coef
			continue
		}
		merged = append(merged, t)
		if b.has(t.Var) {
			b.place[t.Var] = len(merged)
		}
	}
	for _, t := range merged {
		if b.has(t.Var) {
			b.place[t.Var] = 0
		}
	}
	return slices.DeleteFunc(merged, func(t Term) bool { return t.Coef == 0 })
}

// Model validates and returns what was built, and leaves b empty.
func (b *Builder) Model() (*Model, error) {
	m, err := b.model, b.err
	*b = Builder{}
	if err = cmp.Or(err, m.Validate()); err != nil {
		return nil, err
	}
	return &m, nil
}
