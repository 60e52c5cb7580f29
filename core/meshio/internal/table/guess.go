package table

import (
	"errors"
	"fmt"
	"slices"

	"github.com/rps/rps/core/meshio/internal/netgraph"
	"github.com/rps/rps/core/meshio/internal/textscan"
)

// edgeListGuess watches rows without a header, which were taken for links, for signs that they are something else.
type edgeListGuess struct {
	first Row
	// distinct says that each row starts with a new id. While they do, sources and weights hold the
	// first and third cells.
	distinct bool
	sources  map[string]bool
	weights  []string
	// numbered says that each row ends in two numbers.
	numbered bool
}

func (g *edgeListGuess) observe(r *Row, l netgraph.Link, weight string) {
	if g.first.Line == 0 {
		g.first = Row{Line: r.Line, Cells: slices.Clone(r.Cells)}
	}
	g.numbered = g.numbered && textscan.IsNumber(l.Target) && textscan.IsNumber(weight) &&
		!slices.ContainsFunc(r.Cells, textscan.IsArrow)
	g.distinct = g.distinct && !g.sources[l.Source]
	if g.distinct {
		g.sources[l.Source] = true
		if weight != "" {
			g.weights = append(g.weights, weight)
		}
	}
}

func (t *reader) doubtEdgeList(g *edgeListGuess) error {
	ids := t.MentionedIDs()
	if t.Options.Header == "" && slices.Equal(g.first.Cells,
		[]string{fmt.Sprint(len(ids)), fmt.Sprint(t.LinkCount() - 1)}) {
		t.Warnf("line %d was read as a link; if it counts the nodes and links, give --header yes", g.first.Line)
	}
	if !g.distinct || len(g.sources) < 2 {
		return nil
	}
	// In an adjacency list the third cells are nodes: ids that occur elsewhere, or the next few numbers.
	remedy := "give --columns source,target if they are weighted links"
	isList := len(g.weights) > 0 && !slices.ContainsFunc(g.weights, func(w string) bool {
		number, whole := netgraph.WholeNumber(w)
		return !t.Mentioned(w) && (!whole || !textscan.AllDigits(w) || !textscan.AllDigits(ids[0]) ||
			number > len(ids)+len(g.weights))
	})
	if isList {
		remedy += "; " + asAdjacencyList
	}
	if g.numbered {
		// As links, such rows form one tree for each target that is not also a source,
		// so more than one such target, or ids of another kind, point to positions.
		remedy = "add --range R if they are id, x and y, or " + remedy
		numberedIDs := slices.ContainsFunc(ids, func(id string) bool { return g.sources[id] && textscan.IsNumber(id) })
		if roots := len(ids) - len(g.sources); roots > 1 || !numberedIDs {
			return errors.New("the rows look more like positions than links; " + remedy)
		}
	}
	if g.numbered || isList {
		t.Warnf("the rows were read as weighted links; %s", remedy)
	}
	return nil
}
