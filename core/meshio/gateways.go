package meshio

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/netgraph"
)

const (
	// comparedRunes is how much of an id the search for a typo looks at, which
	// bounds its quadratic cost.
	comparedRunes = 48
	// A typo is at most one edit in so many characters, and at most maxEdits.
	runesPerEdit = 3
	maxEdits     = 3
)

// markGateways finds each name of --gateway among the ids, or else the labels.
func (a *assembly) markGateways() error {
	for _, name := range a.opts.Gateways {
		found := a.Find(name)
		if len(found) == 1 {
			a.nodes[found[0]].Gateway = true
			continue
		}
		quoted := message.Quote(name)
		if len(found) > 1 {
			return fmt.Errorf("--gateway %s is the name of several nodes; choose from their ids, %s",
				quoted, listIDs(a.Graph, found))
		}
		if first, _, several := strings.Cut(name, ","); several && len(a.Find(first)) > 0 {
			return fmt.Errorf("--gateway %s names no node; repeat --gateway for each id", quoted)
		}
		if nearest := a.nearestName(name); nearest != "" {
			return fmt.Errorf("--gateway %s names no node; did you mean %s?", quoted, message.Quote(nearest))
		}
		return fmt.Errorf("--gateway %s names no node; give an id or a name from the file", quoted)
	}
	var replaced []int
	for i := range a.Nodes {
		if mark, _ := a.Nodes[i].Get(netgraph.Gateway); mark == 1 && !a.nodes[i].Gateway {
			replaced = append(replaced, i)
		}
	}
	if len(replaced) > 0 {
		a.Warnf("--gateway replaces the file's gateways, so the plan loses %s: %s; to keep one, name it too",
			message.Count(len(replaced), "gateway"), listIDs(a.Graph, replaced))
	}
	return nil
}

// makeProvisionalGateways gives each connected part a gateway, if the spec allows it and there is none.
// It takes the best-connected node, and if it can, one without a fixed parent, which a gateway would lose.
func (a *assembly) makeProvisionalGateways() {
	if !a.opts.ProvisionalGateways || slices.ContainsFunc(a.nodes, func(n mesh.Node) bool { return n.Gateway }) {
		return
	}
	merit := make([]int, len(a.nodes))
	for _, l := range a.pairs.links {
		merit[l.A]++
		merit[l.B]++
	}
	parts := newParts(len(a.nodes), a.pairs.links)
	best := map[int]int{}
	for i := range a.nodes {
		if a.Nodes[i].Text(netgraph.Parent) != "" {
			merit[i] = -1
		}
		rival, contested := best[parts.Root(i)]
		if !a.allDead([]int{i}) && (!contested || merit[i] > merit[rival]) {
			best[parts.Root(i)] = i
		}
	}
	a.provisional = slices.Sorted(maps.Values(best))
	for _, i := range a.provisional {
		a.nodes[i].Gateway = true
	}
}

// nearestName finds the id or label that takes the fewest edits to reach, ignoring case; or "" if none is near.
func (a *assembly) nearestName(typed string) (nearest string) {
	fold := func(s string) []rune {
		runes := []rune(strings.ToLower(s))
		return runes[:min(len(runes), comparedRunes)]
	}
	want := fold(typed)
	fewest := min(len(want)/runesPerEdit, maxEdits) + 1
	for i := range a.Nodes {
		for _, name := range [...]string{a.Nodes[i].ID, a.Nodes[i].Text(netgraph.Label)} {
			have := fold(name)
			if name == "" || max(len(have)-len(want), len(want)-len(have)) >= fewest {
				continue
			}
			if edits := editDistance(want, have); edits < fewest && len(a.Find(name)) == 1 {
				nearest = name
				fewest = edits
			}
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
		older = above
		above = row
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

func (a *assembly) warnOfIdleGateways() {
	var idle []string
	for _, i := range a.net.Gateways() {
		if len(a.net.Neighbours(i)) == 0 {
			idle = append(idle, a.net.Node(i).ID)
		}
	}
	if len(idle) > 0 && a.provisional == nil {
		a.Warnf("no packet can reach %s without links: %s", message.Count(len(idle), "gateway"), message.List(idle))
	}
}
