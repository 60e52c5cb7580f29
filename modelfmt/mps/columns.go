package mps

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/rps/rps/modelfmt"
)

// columnData is what the file has said of a column, beyond the Model's fields.
type columnData struct {
	hasCost, hasLower, hasBound bool
}

func (p *reader) column(fields []string) error {
	if n := len(fields); n >= 2 && strings.EqualFold(fields[n-2], "'MARKER'") {
		return p.marker(fields[n-1])
	}
	var room [2]entry
	list, err := p.entries(room[:0], fields[1:])
	if err != nil {
		return err
	}
	j, known := p.findColumn(fields[0])
	for _, e := range list {
		if math.IsInf(e.value, 0) {
			return fmt.Errorf("column %.40q has an infinite coefficient in row %.40q; give it a finite one", fields[0], e.name)
		}
		if known && p.hasEntry(j, e.row) {
			return fmt.Errorf("column %.40q has a second coefficient in row %.40q; add the two", fields[0], e.name)
		}
	}
	if !known {
		j = p.addColumn(strings.Clone(fields[0]))
	}
	p.currentColumn = p.model.Columns[j].Name
	for _, e := range list {
		if e.row == objectiveRow {
			p.model.Columns[j].Cost, p.columns[j].hasCost = e.value, true
			continue
		}
		row := &p.model.Rows[e.row]
		at, _ := findTerm(row.Terms, j)
		row.Terms = slices.Insert(row.Terms, at, modelfmt.Var(j).Times(e.value))
	}
	return nil
}

func (p *reader) marker(kind string) error {
	switch word := strings.ToUpper(strings.Trim(kind, "'")); word {
	case "INTORG", "INTEND":
		p.integer = word == "INTORG"
		return nil
	case "SOSORG", "SOSEND":
		return refuse("the marker "+word, unsupported["SOS"])
	default:
		return fmt.Errorf("marker %.40q is unknown; write 'INTORG' or 'INTEND'", kind)
	}
}

func (p *reader) findColumn(name string) (int, bool) {
	if last := len(p.columns) - 1; last >= 0 && p.model.Columns[last].Name == name {
		return last, true
	}
	j, known := p.columnIndex[name]
	return j, known
}

func (p *reader) addColumn(name string) int {
	j := len(p.columns)
	p.columnIndex[name] = j
	p.columns = append(p.columns, columnData{})
	p.model.Columns = append(p.model.Columns, modelfmt.Column{Name: name, Upper: math.Inf(1), Integer: p.integer})
	return j
}

func (p *reader) hasEntry(j, row int) bool {
	if row == objectiveRow {
		return p.columns[j].hasCost
	}
	_, found := findTerm(p.model.Rows[row].Terms, j)
	return found
}

// findTerm returns column j's place in terms, which are sorted. That is the end
// unless the file returns to an earlier column.
func findTerm(terms []modelfmt.Term, j int) (int, bool) {
	if n := len(terms); n == 0 || int(terms[n-1].Var) < j {
		return n, false
	}
	return slices.BinarySearchFunc(terms, j, func(t modelfmt.Term, j int) int { return cmp.Compare(int(t.Var), j) })
}

// undeclaredError is the name of a column that BOUNDS has and COLUMNS has not.
// OR-Tools writes an unused column so.
type undeclaredError string

func (e undeclaredError) Error() string {
	return fmt.Sprintf("column %.40q is not declared", string(e))
}

func (p *reader) bound(fields []string) error {
	kind := strings.ToUpper(fields[0])
	set, name, value, err := p.boundFields(kind, fields[1:])
	if err != nil {
		return err
	}
	j, known := p.columnIndex[name]
	if err := p.checkSet(set); err != nil {
		return err
	}
	switch {
	case !known && (set == "" || strings.ContainsFunc(name, unicode.IsControl)):
		// This is more likely damage, or a set's name on a line that lacks its column.
		return fmt.Errorf("column %.40q is not declared; add it to COLUMNS", name)
	case !known:
		return undeclaredError(name)
	}
	c, data := withBound(p.model.Columns[j], p.columns[j], kind, limit(value))
	if math.IsInf(c.Lower, 1) || math.IsInf(c.Upper, -1) {
		return fmt.Errorf("column %.40q cannot reach the infinite value %g; give it a finite bound", name, value)
	}
	p.model.Columns[j], p.columns[j] = c, data
	p.noteSet(set)
	return nil
}

// boundFields reads "[set] column [value]". A type that needs no value may
// still be given one, which is ignored.
func (p *reader) boundFields(kind string, fields []string) (set, name string, value float64, err error) {
	if len(fields) > 3 && fields[3][0] == '$' {
		fields = fields[:3]
	}
	hasValue := true
	switch kind {
	case "UP", "LO", "FX", "UI", "LI":
	case "FR", "MI", "PL", "BV":
		hasValue = len(fields) == 3
		if len(fields) == 2 {
			_, firstIsColumn := p.columnIndex[fields[0]]
			_, secondIsColumn := p.columnIndex[fields[1]]
			hasValue = firstIsColumn && !secondIsColumn
		}
	case "SC", "SI":
		return "", "", 0, refuse("the bound type "+kind, "a semi-continuous column")
	default:
		return "", "", 0, fmt.Errorf("bound type %.40q is unknown; write UP, LO, FX, FR, MI, PL, BV, LI or UI", kind)
	}
	if n := len(fields); hasValue && n > 0 {
		if value, err = parseNumber(fields[n-1]); err != nil {
			return "", "", 0, err
		}
		fields = fields[:n-1]
	}
	switch len(fields) {
	case 1:
		return "", fields[0], value, nil
	case 2:
		return fields[0], fields[1], value, nil
	default:
		return "", "", 0, errors.New("a line of BOUNDS has a type, a set, a column and a value, such as: UP BND x 4")
	}
}

func withBound(c modelfmt.Column, data columnData, kind string, value float64) (modelfmt.Column, columnData) {
	switch kind {
	case "UP", "UI":
		c.Upper = value
		if value < 0 && !data.hasLower {
			c.Lower = math.Inf(-1)
		}
	case "PL":
		c.Upper = math.Inf(1)
	case "LO", "LI":
		c.Lower, data.hasLower = value, true
	case "MI":
		c.Lower, data.hasLower = math.Inf(-1), true
	case "FX":
		c.Lower, c.Upper, data.hasLower = value, value, true
	case "FR":
		c.Lower, c.Upper, data.hasLower = math.Inf(-1), math.Inf(1), true
	case "BV":
		c.Lower, c.Upper, data.hasLower = 0, 1, true
	}
	c.Integer = c.Integer || kind == "BV" || kind == "LI" || kind == "UI"
	data.hasBound = true
	return c, data
}
