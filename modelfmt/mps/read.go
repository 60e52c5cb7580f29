package mps

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/rps/rps/modelfmt"
)

// linesPerPoll is how many lines are handled between looks at the context.
const linesPerPoll = 1 << 12

// unsupported names what each section that a Model cannot hold describes.
var unsupported = map[string]string{
	"QUADOBJ":    "a quadratic objective",
	"QMATRIX":    "a quadratic objective",
	"QSECTION":   "quadratic terms",
	"QCMATRIX":   "a quadratic constraint",
	"CSECTION":   "a cone",
	"SOS":        "special ordered sets",
	"SETS":       "special ordered sets",
	"INDICATORS": "indicator constraints",
	"GENCONS":    "general constraints",
	"PWLOBJ":     "a piecewise-linear objective",
}

// sections maps each section to the reader of its lines. A reader that returns
// an error has changed nothing, so the line can be tried in the other layout.
var sections = map[string]func(*reader, []string) error{
	"OBJSENSE": (*reader).sense,
	"OBJSENS":  (*reader).sense,
	"OBJNAME":  (*reader).objectiveName,
	"ROWS":     (*reader).row,
	"LAZYCONS": (*reader).row,
	"USERCUTS": (*reader).row,
	"COLUMNS":  (*reader).column,
	"RHS":      (*reader).rhs,
	"RANGES":   (*reader).ranges,
	"BOUNDS":   (*reader).bound,
}

// Read parses a fixed or free MPS file, gzipped or not. Anything that a
// [modelfmt.Model] cannot hold, and anything that solvers would silently read
// in different ways, is an error that gives the line.
func Read(ctx context.Context, r io.Reader) (*modelfmt.Model, error) {
	m, _, err := ReadWithWarnings(ctx, r)
	return m, err
}

// ReadWithWarnings is [Read], and also tells where it had to go by the habits of
// the file's writer.
func ReadWithWarnings(ctx context.Context, r io.Reader) (*modelfmt.Model, []string, error) {
	p := &reader{rowIndex: map[string]int{}, columnIndex: map[string]int{}, sets: map[string]string{}}
	m, err := p.read(ctx, r)
	return m, p.warnings, err
}

func (p *reader) read(ctx context.Context, r io.Reader) (*modelfmt.Model, error) {
	scanner, err := newScanner(r)
	if err != nil {
		return nil, err
	}
	line := 0
	for ; p.section != "ENDATA" && scanner.Scan(); line++ {
		if line%linesPerPoll == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err := p.line(scanner.Text()); err != nil && scanner.Err() == nil {
			return nil, fmt.Errorf("line %d: %w", line+1, err)
		}
	}
	if p.section == "ENDATA" {
		if line, err = trailer(ctx, scanner, line); err != nil {
			return nil, err
		}
	}
	switch err := scanner.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return nil, fmt.Errorf("line %d is longer than %d bytes; is this an MPS file?", line+1, maxLine)
	case err != nil:
		return nil, fmt.Errorf("line %d: the file is damaged or cut off: %w", line+1, err)
	case p.section == "":
		return nil, errors.New("the file is empty; an MPS file has ROWS, COLUMNS and ENDATA")
	case p.section != "ENDATA":
		return nil, fmt.Errorf("line %d: the file ends in %s with no ENDATA; it may have been cut off", line, p.section)
	}
	return p.finish()
}

// trailer reads past ENDATA, where some files have notes but others have a
// quadratic part. Reaching the end also makes gzip test its checksum.
func trailer(ctx context.Context, scanner *bufio.Scanner, line int) (int, error) {
	for ; ctx.Err() == nil && scanner.Scan(); line++ {
		word, _, _ := strings.Cut(scanner.Text(), " ")
		if unsupported[word] != "" {
			return line, fmt.Errorf("line %d: %w", line+1, refuse(word, unsupported[word]))
		}
	}
	return line, ctx.Err()
}

// reader is the state of one Read.
type reader struct {
	preamble
	warnings []string
	// undeclared has the columns that stand only in BOUNDS.
	undeclared []string

	model       modelfmt.Model
	rows        []rowData
	columns     []columnData
	rowIndex    map[string]int // a place in model.Rows, objectiveRow or droppedRow
	columnIndex map[string]int
	sets        map[string]string // the set that each section has named

	section      string
	objective    string // as OBJNAME gave it
	hasObjective bool
	hasOffset    bool
	hasSense     bool
	integer      bool // between INTORG and INTEND
	fixed        bool // a line has made sense only in the fixed layout
	fields       []string
	// currentColumn is the column of the last line of COLUMNS, which the fixed
	// layout need not repeat.
	currentColumn string
}

func (p *reader) line(text string) error {
	p.fields = freeFields(p.fields[:0], text)
	if len(p.fields) == 0 || text[0] == '*' {
		if len(p.rowIndex) == 0 {
			p.comment(text)
		}
		return nil
	}
	if indented := text[0] == ' ' || text[0] == '\t'; !indented || len(p.fields) == 1 || p.section == "" {
		if isHeader, err := p.header(p.fields); isHeader {
			return err
		}
	}
	err := p.data(text)
	if err != nil && p.fields[0][0] == '*' {
		return nil // an indented comment
	}
	return err
}

// header starts a section if the line is a heading. Free files need not indent
// their data, so a column called RHS is told apart by what follows it.
func (p *reader) header(fields []string) (bool, error) {
	word, rest := strings.ToUpper(fields[0]), fields[1:]
	switch {
	case word == "NAME" && len(p.rowIndex) == 0:
		if len(rest) > 1 && rest[len(rest)-1] == "FREE" {
			rest = rest[:len(rest)-1]
		}
		p.section, p.model.Name = word, strings.Join(rest, " ")
	case unsupported[word] != "" && (len(rest) < 2 || word == "CSECTION"):
		return true, refuse(word, unsupported[word])
	case len(rest) == 0 && (word == "ENDATA" || sections[word] != nil):
		p.section, p.currentColumn = word, ""
	case len(rest) == 1 && strings.HasPrefix(word, "OBJ") && sections[word] != nil:
		p.section = word
		return true, sections[word](p, rest)
	default:
		return false, nil
	}
	return true, nil
}

// data reads a line in the free layout, or in the fixed one where that differs
// and makes sense.
func (p *reader) data(text string) error {
	read := sections[p.section]
	if read == nil {
		return fmt.Errorf("expected a section such as NAME or ROWS, not %.40q; is this an MPS file?", p.fields[0])
	}
	var err error
	if !p.fixed {
		if err = read(p, p.fields); err == nil {
			return nil
		}
	}
	if fields := fixedFields(text, p.currentColumn); len(fields) > 0 && !slices.Equal(fields, p.fields) && read(p, fields) == nil {
		p.fixed = true
		return nil
	}
	if p.fixed {
		err = read(p, p.fields)
	}
	// Only now is it known that neither layout gives the name of a known column.
	if missing, ok := errors.AsType[undeclaredError](err); ok {
		name := strings.Clone(string(missing))
		p.undeclared, p.integer = append(p.undeclared, name), false
		p.addColumn(name)
		return read(p, p.fields)
	}
	if err != nil && len(p.fields) == 1 && !strings.HasPrefix(p.section, "OBJ") {
		return fmt.Errorf("%.40q is neither a known section nor a whole line of %s", p.fields[0], p.section)
	}
	return err
}

func refuse(keyword, what string) error {
	return fmt.Errorf("%s describes %s; only linear models with continuous and integer columns are supported", keyword, what)
}

func (p *reader) sense(fields []string) error {
	switch word := strings.ToUpper(strings.Join(fields, " ")); word {
	case "MAX", "MAXIMIZE", "MAXIMISE", "MIN", "MINIMIZE", "MINIMISE":
		p.model.Maximize, p.hasSense = strings.HasPrefix(word, "MAX"), true
		return nil
	default:
		return fmt.Errorf("OBJSENSE is %.40q; write MAX or MIN", word)
	}
}

func (p *reader) objectiveName(fields []string) error {
	if len(p.rowIndex) > 0 {
		return errors.New("OBJNAME comes after ROWS; move it before")
	}
	p.objective = strings.Join(fields, " ")
	return nil
}

func (p *reader) finish() (*modelfmt.Model, error) {
	if p.objective != "" && !p.hasObjective {
		return nil, fmt.Errorf("OBJNAME is %.40q, but ROWS has no N row of that name", p.objective)
	}
	m := p.model
	p.restoreObjective(&m)
	if n := len(p.undeclared); n > 0 {
		p.warnings = append(p.warnings, fmt.Sprintf(
			"column %.40q stands only in BOUNDS (%d in all); unless it is meant to be unused, check its spelling", p.undeclared[0], n))
	}
	for i := range m.Rows {
		row := &m.Rows[i]
		row.Lower, row.Upper = p.rows[i].bounds()
		row.Terms = slices.DeleteFunc(row.Terms, func(t modelfmt.Term) bool { return t.Coef == 0 })
	}
	for j := range m.Columns {
		if m.Columns[j].Integer && !p.columns[j].hasBound {
			m.Columns[j].Upper = 1
		}
	}
	if err := m.Validate(); err != nil {
		return nil, err
	}
	return &m, nil
}
