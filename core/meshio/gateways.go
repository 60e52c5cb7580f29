package meshio

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio/internal/netfile"
)

const (
	// suggestedGateways is how many candidates a network without gateways is offered.
	suggestedGateways = 3
	// comparedRunes is how much of an id the search for a typo looks at, which
	// bounds its quadratic cost.
	comparedRunes = 48
)

func markGateways(nodes []mesh.Node, ids []string) error {
	for _, id := range ids {
		i := slices.IndexFunc(nodes, func(n mesh.Node) bool { return n.ID == id })
		if i >= 0 {
			nodes[i].Gateway = true
			continue
		}
		if first, _, several := strings.Cut(id, ","); several && nearestID(nodes, first) == first {
			return fmt.Errorf("--gateway %s names no node; repeat --gateway for each id", netfile.Quote(id))
		}
		return fmt.Errorf("--gateway %s names no node; did you mean %s?",
			netfile.Quote(id), netfile.Quote(nearestID(nodes, id)))
	}
	return nil
}

// nearestID finds the id that takes the fewest edits to reach, ignoring case.
func nearestID(nodes []mesh.Node, typed string) string {
	fold := func(s string) []rune {
		runes := []rune(strings.ToLower(s))
		return runes[:min(len(runes), comparedRunes)]
	}
	want := fold(typed)
	nearest, fewest := "", comparedRunes+1
	for _, n := range nodes {
		if d := editDistance(want, fold(n.ID)); d < fewest {
			nearest, fewest = n.ID, d
		}
	}
	return nearest
}

// editDistance counts insertions, deletions, substitutions and swaps of
// neighbours (the optimal string alignment distance).
func editDistance(a, b []rune) int {
	var older, above, row [comparedRunes + 1]int
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, above = above, row
		row[0] = i + 1
		for j := range b {
			substitute := above[j]
			if a[i] != b[j] {
				substitute++
			}
			row[j+1] = min(substitute, above[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}

// suggestGateways is the remedy for a network with none: its best-connected nodes.
func suggestGateways(nodes []mesh.Node, links []mesh.Link) string {
	distinct := make([]mesh.Link, len(links))
	for k, l := range links {
		distinct[k] = mesh.Link{A: min(l.A, l.B), B: max(l.A, l.B)}
	}
	slices.SortFunc(distinct, func(p, q mesh.Link) int { return cmp.Or(p.A-q.A, p.B-q.B) })
	degree := make([]int, len(nodes))
	for _, l := range slices.Compact(distinct) {
		degree[l.A]++
		degree[l.B]++
	}
	order := make([]int, len(nodes))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Or(degree[j]-degree[i], i-j) })
	var best []string
	for _, i := range order[:min(len(order), suggestedGateways)] {
		best = append(best, fmt.Sprintf("%s (%s)", netfile.Quote(nodes[i].ID), netfile.Count(degree[i], "link")))
	}
	return "name one with --gateway ID, for which the best-connected nodes are " + strings.Join(best, ", ")
}

func warnOfIdleGateways(g *netfile.Graph, net *mesh.Network) {
	var idle []string
	for _, i := range net.Gateways() {
		if len(net.Neighbours(i)) == 0 {
			idle = append(idle, net.Node(i).ID)
		}
	}
	if len(idle) > 0 {
		g.Warnf("no packet can reach %s without links: %s", netfile.Count(len(idle), "gateway"), netfile.List(idle))
	}
}
