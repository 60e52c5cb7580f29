package mps

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/rps/rps/modelfmt"
)

// The places of N rows and user cuts in reader.rowIndex.
const (
	objectiveRow = -1
	droppedRow   = -2
)

// rowData is what ROWS, RHS and RANGES have said of a constraint.
type rowData struct {
	kind            byte
	rhs, span       float64
	hasRHS, hasSpan bool
}

func (r rowData) bounds() (lower, upper float64) {
	width := math.Inf(1)
	if r.hasSpan || r.kind == 'E' {
		width = math.Abs(r.span)
	}
	below := r.kind == 'L' || r.kind == 'E' && r.span < 0
	switch {
	case below && math.IsInf(width, 1):
		return -width, r.rhs
	case below:
		return r.rhs - width, r.rhs
	case math.IsInf(width, 1):
		return r.rhs, width
	default:
		return r.rhs, r.rhs + width
	}
}

func (p *reader) row(fields []string) error {
	if len(fields) > 2 && fields[2][0] == '$' {
		fields = fields[:2]
	}
	if len(fields) != 2 {
		return errors.New("a line of ROWS has a type and a name, such as: L capacity")
	}
	kind, name := strings.ToUpper(fields[0]), strings.Clone(fields[1])
	if _, seen := p.rowIndex[name]; seen {
		return fmt.Errorf("row %.40q is declared twice; rename one", name)
	}
	switch {
	case kind == "N" && !p.hasObjective && (p.objective == "" || p.objective == name):
		p.rowIndex[name], p.hasObjective = objectiveRow, true
	case kind == "N" || p.section == "USERCUTS" && (kind == "L" || kind == "G" || kind == "E"):
		p.rowIndex[name] = droppedRow
	case kind == "L" || kind == "G" || kind == "E":
		p.rowIndex[name] = len(p.rows)
		p.rows = append(p.rows, rowData{kind: kind[0]})
		p.model.Rows = append(p.model.Rows, modelfmt.Row{Name: name})
	default:
		return fmt.Errorf("row type %.40q is unknown; write N, L, G or E", fields[0])
	}
	return nil
}

// entry is a row and a number, as COLUMNS, RHS and RANGES list them.
type entry struct {
	name  string
	row   int
	value float64
}

// entries appends the line's row and value pairs to list, but for dropped rows.
func (p *reader) entries(list []entry, fields []string) ([]entry, error) {
	if len(fields) < 2 {
		return nil, fmt.Errorf("a line of %s has a name, a row and a value", p.section)
	}
	for ; len(fields) > 0; fields = fields[2:] {
		name := fields[0]
		row, known := p.rowIndex[name]
		switch {
		case !known && name[0] == '$': // a comment
			return list, nil
		case !known:
			return nil, fmt.Errorf("row %.40q is not declared; add it to ROWS", name)
		case len(fields) == 1:
			return nil, fmt.Errorf("row %.40q has no value after it", name)
		}
		value, err := parseNumber(fields[1])
		if err != nil {
			return nil, err
		}
		for _, e := range list {
			if e.row == row {
				return nil, p.repeated(e)
			}
		}
		if row != droppedRow {
			list = append(list, entry{name, row, value})
		}
	}
	return list, nil
}

func (p *reader) repeated(e entry) error {
	return fmt.Errorf("%s gives row %.40q a second value; keep one", p.section, e.name)
}

// vector reads a line of RHS or RANGES, whose set name may be left out.
func (p *reader) vector(fields []string) (set string, list []entry, err error) {
	if _, isRow := p.rowIndex[fields[0]]; len(fields)%2 == 1 || !isRow && len(fields) > 2 {
		set, fields = fields[0], fields[1:]
	}
	if list, err = p.entries(nil, fields); err != nil {
		return "", nil, err
	}
	return set, list, p.checkSet(set)
}

// checkSet refuses a second set, which some solvers skip and others merge.
func (p *reader) checkSet(set string) error {
	if first := p.sets[p.section]; set != "" && first != "" && set != first {
		return fmt.Errorf("%s has a second set, %.40q, after %.40q; keep one, or give them one name", p.section, set, first)
	}
	return nil
}

func (p *reader) noteSet(set string) {
	if set != "" {
		p.sets[p.section] = set
	}
}

func (p *reader) rhs(fields []string) error {
	set, list, err := p.vector(fields)
	if err != nil {
		return err
	}
	for _, e := range list {
		if err := p.checkRHS(e); err != nil {
			return err
		}
	}
	p.noteSet(set)
	for _, e := range list {
		if e.row == objectiveRow {
			p.model.Offset, p.hasOffset = 0-e.value, true
		} else {
			p.rows[e.row].rhs, p.rows[e.row].hasRHS = limit(e.value), true
		}
	}
	return nil
}

func (p *reader) checkRHS(e entry) error {
	row := rowData{kind: 'E', hasRHS: p.hasOffset}
	if e.row != objectiveRow {
		row = p.rows[e.row]
	}
	if row.hasRHS {
		return p.repeated(e)
	}
	if v := limit(e.value); math.IsInf(v, 1) && row.kind != 'L' || math.IsInf(v, -1) && row.kind != 'G' {
		return fmt.Errorf("row %.40q cannot reach the infinite value %g; give it a finite one", e.name, e.value)
	}
	return nil
}

func (p *reader) ranges(fields []string) error {
	set, list, err := p.vector(fields)
	if err != nil {
		return err
	}
	for _, e := range list {
		if e.row != objectiveRow && p.rows[e.row].hasSpan {
			return p.repeated(e)
		}
	}
	p.noteSet(set)
	for _, e := range list {
		if e.row != objectiveRow {
			p.rows[e.row].span, p.rows[e.row].hasSpan = limit(e.value), true
		}
	}
	return nil
}
