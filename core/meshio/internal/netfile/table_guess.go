package netfile

import (
	"errors"
	"fmt"
	"slices"
)

// edgeListGuess watches rows without a header, which were taken for links, for signs that they are something else.
type edgeListGuess struct {
	first row
	// distinct says that each row starts with a new id. While they do, sources and weights hold the first and third cells.
	distinct bool
	sources  map[string]bool
	weights  []string
	// numbered says that each row ends in two numbers.
	numbered bool
}

func (g *edgeListGuess) observe(r *row, l link, weight string) {
	if g.first.line == 0 {
		g.first = row{line: r.line, cells: slices.Clone(r.cells)}
	}
	g.numbered = g.numbered && isNumber(l.target) && isNumber(weight) && !slices.ContainsFunc(r.cells, isArrow)
	if g.distinct = g.distinct && !g.sources[l.source]; g.distinct {
		if g.sources[l.source] = true; weight != "" {
			g.weights = append(g.weights, weight)
		}
	}
}

func (t *table) doubtEdgeList(g *edgeListGuess) error {
	if t.opts.Header == "" && slices.Equal(g.first.cells, []string{fmt.Sprint(len(t.names)), fmt.Sprint(len(t.links) - 1)}) {
		t.Warnf("line %d was read as a link; if it counts the nodes and links, give --header yes", g.first.line)
	}
	if !g.distinct || len(g.sources) < 2 {
		return nil
	}
	// In an adjacency list the third cells are nodes: ids that occur elsewhere, or the next few numbers.
	remedy := "give --columns source,target if they are weighted links"
	isList := len(g.weights) > 0 && !slices.ContainsFunc(g.weights, func(w string) bool {
		_, isID := t.numbers[w]
		number, whole := wholeNumber(w)
		return !isID && (!whole || !allDigits(w) || !allDigits(t.names[0]) || number > len(t.names)+len(g.weights))
	})
	if isList {
		remedy += "; " + asAdjacencyList
	}
	if g.numbered {
		// As links, such rows form one tree for each target that is not also a source,
		// so more than one such target, or ids of another kind, point to positions.
		remedy = "add --range R if they are id, x and y, or " + remedy
		numberedIDs := slices.ContainsFunc(t.names, func(id string) bool { return g.sources[id] && isNumber(id) })
		if roots := len(t.names) - len(g.sources); roots > 1 || !numberedIDs {
			return errors.New("the rows look more like positions than links; " + remedy)
		}
	}
	if g.numbered || isList {
		t.Warnf("the rows were read as weighted links; %s", remedy)
	}
	return nil
}
