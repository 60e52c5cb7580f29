package table

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/netgraph"
	"github.com/rps/rps/core/meshio/internal/textscan"
)

// asAdjacencyList is the remedy for rows that may be a node and its neighbours.
const asAdjacencyList = "if this is an adjacency list, give --columns source,targets"

// readLinks reads an edge list, an adjacency list, or a table of children and parents.
func (t *reader) readLinks() error {
	t.OneWay = netgraph.OneWayIsUsual
	style := t.numberStyle()
	if t.layout.Has(netgraph.FieldTargets) {
		return t.eachRow(t.readNeighbours)
	}
	if netgraph.IsParentKey(t.keyOf(netgraph.FieldTarget)) {
		return t.readParents(style)
	}
	guess := edgeListGuess{sources: map[string]bool{}, distinct: true, numbered: true}
	err := t.eachRow(func(r *Row) error {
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

// linkEnds reads a row's ends, and the weight that follows them in a table without a header.
func (t *reader) linkEnds(r *Row) (l netgraph.Link, weight string, err error) {
	column := t.layout.Column(netgraph.FieldTarget)
	if t.guessed && textscan.IsArrow(r.Cell(column)) {
		plain := *r
		plain.Cells = slices.Delete(slices.Clone(r.Cells), column, column+1)
		r = &plain
	}
	l = netgraph.Link{Source: r.Cell(t.layout.Column(netgraph.FieldSource)), Target: r.Cell(column), Directed: true}
	if t.guessed {
		weight = r.Cell(column + 1)
	} else if !r.unfinished && (l.Source == "") != (l.Target == "") && (r.width > column || t.separator == '\t') {
		l.Source = cmp.Or(l.Source, "NA")
		l.Target = cmp.Or(l.Target, "NA") // as R writes what pandas leaves blank
	}
	quoted := func() string { return message.Quote(strings.Join(r.Cells, " ")) }
	switch {
	case l.Source == "" || l.Target == "":
		err = fmt.Errorf("the row %s is not a link; write two ids, parted as in the other rows, or, %s",
			quoted(), asAdjacencyList)
	case r.attributes != "" && !strings.Contains(r.attributes, "}"):
		err = errors.New("a { opens here and never closes; close it, or get a complete copy of the file")
	case t.guessed && len(r.Cells) > t.width && textscan.IsNumber(l.Target) && textscan.IsNumber(weight):
		err = fmt.Errorf("a link has two ids and a weight, but the row has %d cells; "+
			"if these are positions, add --range R; %s; "+
			"or name the columns with --columns", len(r.Cells), asAdjacencyList)
	case t.guessed && (len(r.Cells) > t.width ||
		!textscan.IsBlank(weight) && !textscan.IsNumber(weight) && !strings.EqualFold(weight, "inf")):
		err = fmt.Errorf("the row %s is not two ids and a weight; "+
			"put quotes around an id with spaces, or name the columns, as in --columns %s; %s",
			quoted(), t.likelyColumns(), asAdjacencyList)
	default:
		err = cmp.Or(t.checkWidth(r), t.checkID(l.Source), t.checkID(l.Target))
	}
	return l, weight, err
}

// likelyColumns places a link's type in three columns of words. Cytoscape's SIF has it
// in the middle, which shows in a third column that shares more ids with the first.
func (t *reader) likelyColumns() string {
	sources := map[string]bool{}
	distinct := [2]map[string]bool{{}, {}}
	for _, r := range t.rows {
		sources[r.Cell(0)] = true
		distinct[0][r.Cell(1)] = true
		distinct[1][r.Cell(2)] = true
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
func (t *reader) addRow(l netgraph.Link, r *Row, weight string, style *textscan.NumberStyle) (err error) {
	for key, value := range dictionary(r.attributes) {
		err = cmp.Or(err, t.SetLink(&l, key, value, textscan.PointStyle()))
	}
	l.Kind = cmp.Or(r.Cell(t.layout.Column(netgraph.FieldType)), l.Kind)
	for column, key := range t.keys[:min(len(t.keys), len(r.Cells))] {
		t.JudgeLink(&l, key, r.Cells[column])
		if t.layout[column] == netgraph.FieldIgnored {
			err = cmp.Or(err, t.SetQuality(&l.Quality, key, r.Cells[column], style))
		}
	}
	if err != nil {
		return err
	}
	return t.AddWeighted(l, weight, style)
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
func (t *reader) readNeighbours(r *Row) error {
	source := strings.TrimSuffix(r.Cell(t.layout.Column(netgraph.FieldSource)), ":")
	column := t.layout.Column(netgraph.FieldTargets)
	cells := r.Cells[min(column, len(r.Cells)):]
	if column < len(t.layout)-1 {
		cells = []string{r.Cell(column)}
	}
	_, _, err := t.FindOrAdd(source)
	for _, cell := range cells {
		for target := range strings.FieldsFuncSeq(cell, func(r rune) bool { return strings.ContainsRune(",;|[]", r) }) {
			target = strings.Trim(target, ` '"`)
			if err == nil && target != "" && target != ":" && !textscan.IsArrow(target) {
				err = t.AddLink(netgraph.Link{Source: source, Target: target, Directed: true})
			}
		}
	}
	return err
}

// readParents links each child to its parent. The other columns describe the child, or that link.
func (t *reader) readParents(style *textscan.NumberStyle) error {
	children := map[string]bool{}
	err := t.eachRow(func(r *Row) error {
		n := netgraph.Node{ID: r.Cell(t.layout.Column(netgraph.FieldSource))}
		parent := netgraph.ParentOf(n.ID, r.Cell(t.layout.Column(netgraph.FieldTarget)))
		if err := t.describe(&n, r, style); err != nil {
			return err
		}
		isRoot := parent == "" || netgraph.IsMissingValue(parent) || parent == "-1" || parent == n.ID
		if isRoot {
			n.Texts[netgraph.Parent] = ""
		}
		if _, err := t.MergeNode(&n); err != nil || isRoot {
			return err
		}
		children[n.ID] = true
		if _, _, err := t.FindOrAdd(parent); err != nil {
			return err
		}
		return t.addRow(netgraph.Link{Source: n.ID, Target: parent}, r, "", style)
	})
	var roots message.Tally
	mark := len(t.Options.Gateways) == 0 && !t.Options.HasNodeTable() && t.Stating(netgraph.Gateway) == 0
	for i := 0; mark && i < len(t.Nodes); i++ {
		if !children[t.Nodes[i].ID] {
			t.Nodes[i].Put(netgraph.Gateway, 1)
			roots.Add(t.Nodes[i].ID)
		}
	}
	roots.Report(t, "node", "took %s without a parent as the gateways, starting with %s; --gateway names others")
	return err
}
