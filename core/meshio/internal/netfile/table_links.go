package netfile

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"
)

// asAdjacencyList is the remedy for rows that may be a node and its neighbours.
const asAdjacencyList = "if this is an adjacency list, give --columns source,targets"

// readLinks reads an edge list, an adjacency list, or a table of children and parents.
func (t *table) readLinks() error {
	t.oneWay = oneWayIsUsual
	style := t.numberStyle()
	if t.layout.has(fieldTargets) {
		return t.eachRow(t.readNeighbours)
	}
	if isParentKey(t.keyOf(fieldTarget)) {
		return t.readParents(style)
	}
	guess := edgeListGuess{sources: map[string]bool{}, distinct: true, numbered: true}
	err := t.eachRow(func(r *row) error {
		l, weight, err := t.linkEnds(r)
		if err != nil {
			return err
		}
		if t.guessed {
			guess.observe(r, l, weight)
		}
		return t.addRow(l, r, weight, style)
	})
	if err != nil || !t.guessed {
		return err
	}
	return t.doubtEdgeList(&guess)
}

func isArrow(cell string) bool {
	switch cell {
	case "-", "--", "->", "-->", "<-", "<->", "=>", "–", "→", "↔":
		return true
	}
	return false
}

// linkEnds reads a row's ends, and the weight that follows them in a table without a header.
func (t *table) linkEnds(r *row) (l link, weight string, err error) {
	column := t.layout.column(fieldTarget)
	if t.guessed && isArrow(r.cell(column)) {
		plain := *r
		plain.cells = slices.Delete(slices.Clone(r.cells), column, column+1)
		r = &plain
	}
	l = link{source: r.cell(t.layout.column(fieldSource)), target: r.cell(column), directed: true}
	if t.guessed {
		weight = r.cell(column + 1)
	} else if !r.unfinished && (l.source == "") != (l.target == "") && (r.width > column || t.separator == '\t') {
		l.source, l.target = cmp.Or(l.source, "NA"), cmp.Or(l.target, "NA") // as R writes what pandas leaves blank
	}
	quoted := func() string { return Quote(strings.Join(r.cells, " ")) }
	switch {
	case l.source == "" || l.target == "":
		err = fmt.Errorf("the row %s is not a link; write two ids, parted as in the other rows, or, %s", quoted(), asAdjacencyList)
	case r.attributes != "" && !strings.Contains(r.attributes, "}"):
		err = errors.New("a { opens here and never closes; close it, or get a complete copy of the file")
	case t.guessed && len(r.cells) > t.width && isNumber(l.target) && isNumber(weight):
		err = fmt.Errorf("a link has two ids and a weight, but the row has %d cells; if these are positions, add --range R; %s; "+
			"or name the columns with --columns", len(r.cells), asAdjacencyList)
	case t.guessed && (len(r.cells) > t.width || !isBlank(weight) && !isNumber(weight) && !strings.EqualFold(weight, "inf")):
		err = fmt.Errorf("the row %s is not two ids and a weight; put quotes around an id with spaces, or name the columns, as in --columns %s; %s",
			quoted(), t.likelyColumns(), asAdjacencyList)
	default:
		err = cmp.Or(t.checkWidth(r), t.checkID(l.source), t.checkID(l.target))
	}
	return l, weight, err
}

// likelyColumns places a link's type in three columns of words. Cytoscape's SIF has it
// in the middle, which shows in a third column that shares more ids with the first.
func (t *table) likelyColumns() string {
	sources, distinct := map[string]bool{}, [2]map[string]bool{{}, {}}
	for _, r := range t.rows {
		sources[r.cell(0)], distinct[0][r.cell(1)], distinct[1][r.cell(2)] = true, true, true
	}
	var shared [2]int
	for id := range sources {
		for k := range shared {
			if distinct[k][id] {
				shared[k]++
			}
		}
	}
	if cmp.Or(shared[1]-shared[0], len(distinct[1])-len(distinct[0])) > 0 {
		return "source,type,target"
	}
	return "source,target,type"
}

// addRow adds a link with the other cells of its row, and its networkx dictionary.
func (t *table) addRow(l link, r *row, weight string, style *numberStyle) (err error) {
	for key, value := range dictionary(r.attributes) {
		err = cmp.Or(err, t.setLink(&l, key, value, &numberStyle{decimal: '.'}))
	}
	l.kind = cmp.Or(r.cell(t.layout.column(fieldType)), l.kind)
	for column, key := range t.keys[:min(len(t.keys), len(r.cells))] {
		t.judge(&l.standing, ofLink, key, r.cells[column])
		if t.layout[column] == fieldIgnored {
			err = cmp.Or(err, t.setQuality(&l.Quality, key, r.cells[column], style))
		}
	}
	if err != nil {
		return err
	}
	return t.addWeighted(l, weight, style)
}

// addWeighted adds a link with a value that has no name, and goes by "weight".
func (b *builder) addWeighted(l link, weight string, style *numberStyle) error {
	if err := b.setQuality(&l.Quality, "weight", weight, style); err != nil {
		return err
	}
	return b.addLink(l)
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

// readNeighbours reads a node and a list: the rest of the row, or one cell if other columns follow.
func (t *table) readNeighbours(r *row) error {
	source, column := strings.TrimSuffix(r.cell(t.layout.column(fieldSource)), ":"), t.layout.column(fieldTargets)
	cells := r.cells[min(column, len(r.cells)):]
	if column < len(t.layout)-1 {
		cells = []string{r.cell(column)}
	}
	_, _, err := t.node(source)
	for _, cell := range cells {
		for target := range strings.FieldsFuncSeq(cell, func(r rune) bool { return strings.ContainsRune(",;|[]", r) }) {
			if target = strings.Trim(target, ` '"`); err == nil && target != "" && target != ":" && !isArrow(target) {
				err = t.addLink(link{source: source, target: target, directed: true})
			}
		}
	}
	return err
}

// readParents links each child to its parent. The other columns describe the child, or that link.
func (t *table) readParents(style *numberStyle) error {
	children := map[string]bool{}
	err := t.eachRow(func(r *row) error {
		n := Node{ID: r.cell(t.layout.column(fieldSource))}
		parent := parentOf(n.ID, r.cell(t.layout.column(fieldTarget)))
		if err := t.describe(&n, r, style); err != nil {
			return err
		}
		isRoot := parent == "" || isMissingValue(parent) || parent == "-1" || parent == n.ID
		if isRoot {
			n.texts[Parent] = ""
		}
		if _, err := t.mergeNode(&n); err != nil || isRoot {
			return err
		}
		children[n.ID] = true
		if _, _, err := t.node(parent); err != nil {
			return err
		}
		return t.addRow(link{source: n.ID, target: parent}, r, "", style)
	})
	var roots tally
	mark := len(t.opts.Gateways) == 0 && !t.opts.hasNodeTable() && t.Stating(Gateway) == 0
	for i := 0; mark && i < len(t.Nodes); i++ {
		if !children[t.Nodes[i].ID] {
			t.Nodes[i].put(Gateway, 1)
			roots.add(t.Nodes[i].ID)
		}
	}
	roots.report(&t.Graph, "node", "took %s without a parent as the gateways, starting with %s; --gateway names others")
	return err
}
