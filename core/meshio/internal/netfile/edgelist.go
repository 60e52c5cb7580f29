package netfile

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"
)

func (t *table) readLinks() error {
	if t.opts.NodeTable {
		return errors.New("this is a list of links; give a table with columns such as id,packets,gateway")
	}
	var first row
	style := t.numberStyle()
	sources := map[string]bool{}
	positional := t.guessed // so far, each row is a new id and two numbers
	err := t.eachRow(func(r *row) error {
		source, target, err := t.linkEnds(r)
		if err != nil {
			return err
		}
		if t.linksSeen == 0 {
			first = row{line: r.line, cells: slices.Clone(r.cells)}
		}
		if positional = positional && !sources[source] && isNumber(target) && t.hasWeight(r); positional {
			sources[source] = true
		}
		l := link{source: source, target: target}
		if err := t.linkAttributes(&l, r, style); err != nil {
			return err
		}
		return t.addLink(l)
	})
	if err != nil || !t.guessed {
		return err
	}
	if t.opts.Header == "" && slices.Equal(first.cells, []string{fmt.Sprint(len(t.names)), fmt.Sprint(t.linksSeen - 1)}) {
		t.Warnf("line %d was read as a link; if it counts the nodes and links, give --header yes", first.line)
	}
	if positional && len(sources) > 1 {
		return t.doubtPositions(sources)
	}
	return nil
}

// hasWeight looks at the third column of a guessed layout.
func (t *table) hasWeight(r *row) bool {
	return isNumber(r.cell(t.width-1)) && !isArrow(r.cell(t.width-2))
}

func isArrow(cell string) bool {
	switch cell {
	case "-", "--", "->", "-->", "<-", "<->", "=>", "–", "→", "↔":
		return true
	}
	return false
}

func (t *table) linkEnds(r *row) (source, target string, err error) {
	column := t.layout.column(fieldTarget)
	if t.guessed && isArrow(r.cell(column)) {
		plain := *r
		plain.cells = slices.Delete(slices.Clone(r.cells), column, column+1)
		r = &plain
	}
	source, target = r.cell(t.layout.column(fieldSource)), r.cell(column)
	weight := r.cell(column + 1)
	switch {
	case source == "" || target == "":
		err = fmt.Errorf("the row %s is not a link; write two ids, parted as in the other rows", Quote(strings.Join(r.cells, " ")))
	case r.attributes != "" && !strings.Contains(r.attributes, "}"):
		err = errors.New("a { opens here and never closes; close it, or get a complete copy of the file")
	case t.guessed && len(r.cells) > t.width && isNumber(target) && isNumber(weight):
		err = fmt.Errorf("a link has two ids and a weight, but the row has %d cells; add --range R if these are positions, or name the columns with --columns",
			len(r.cells))
	case t.guessed && (len(r.cells) > t.width || !isBlank(weight) && !isNumber(weight) && !strings.EqualFold(weight, "inf")):
		err = fmt.Errorf("the row %s is not two ids and a weight; put quotes around an id with spaces, or name the columns, as in --columns source,target,type",
			Quote(strings.Join(r.cells, " ")))
	default:
		err = cmp.Or(t.checkWidth(r), t.checkID(source), t.checkID(target))
	}
	return source, target, err
}

// doubtPositions judges a list in which each row is a new id and two numbers.
// As links, those form one tree for each target that is not also a source, so
// more than one such target, or ids of another kind, point to positions.
func (t *table) doubtPositions(sources map[string]bool) error {
	const remedy = "add --range R if they are id, x and y, or --columns source,target if they are links"
	numbered := slices.ContainsFunc(t.names, func(id string) bool { return sources[id] && isNumber(id) })
	if roots := len(t.names) - len(sources); roots > 1 || !numbered {
		return errors.New("the rows look more like positions than links; " + remedy)
	}
	t.Warnf("the rows were read as weighted links; %s", remedy)
	return nil
}

// linkAttributes reads the other cells of a link's row, and its networkx dictionary.
func (t *table) linkAttributes(l *link, r *row, style *numberStyle) error {
	for key, value := range dictionary(r.attributes) {
		if err := t.setLink(l, key, value, style); err != nil {
			return err
		}
	}
	l.kind = cmp.Or(r.cell(t.layout.column(fieldType)), l.kind)
	if t.guessed {
		if !t.hasWeight(r) && !isNumber(r.cell(t.width)) {
			return nil
		}
		return t.setQuality(&l.Quality, "weight", r.cells[len(r.cells)-1], style)
	}
	for column, key := range t.keys[:min(len(t.keys), len(r.cells))] {
		if t.layout[column] == fieldIgnored {
			if err := t.setQuality(&l.Quality, key, r.cells[column], style); err != nil {
				return err
			}
		}
	}
	return nil
}

// dictionary yields the keys and plain values of a networkx dictionary.
func dictionary(text string) iter.Seq2[string, string] {
	return func(yield func(string, string) bool) {
		for entry := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ',' || r == '}' }) {
			key, value, found := strings.Cut(entry, ":")
			if _, inner, wrapped := strings.Cut(value, "("); wrapped && strings.Contains(value, "np.") {
				value = strings.TrimSuffix(inner, ")") // NumPy writes np.float64(0.5)
			}
			if found && !yield(strings.Trim(key, `{ '"`), strings.Trim(value, ` '"`)) {
				return
			}
		}
	}
}
