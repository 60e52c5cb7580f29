package meshio

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio/internal/geometry"
	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/netgraph"
)

// suggestedGateways is how many candidates a network without gateways is offered.
const suggestedGateways = 3

func newParts(nodes int, links []mesh.Link) geometry.Parts {
	p := geometry.NewParts(nodes)
	for _, l := range links {
		p.Join(l.A, l.B)
	}
	return p
}

// explainWeakLinks gives the cause of an error in connecting the nodes, if all pairs are too weak for links.
func (a *assembly) explainWeakLinks(err error) error {
	weak := a.weakPairs()
	if len(a.pairs.links) > 0 || len(weak) == 0 {
		return err
	}
	best := a.pairs.qualities[weak[0]].PDR
	needed := best
	p := newParts(len(a.nodes), nil)
	for _, l := range weak {
		if p.Join(l.A, l.B) {
			needed = a.pairs.qualities[l].PDR
		}
	}
	return fmt.Errorf("every link is too weak: the best delivery ratio is %v, and a link needs %v; "+
		"allow weaker links with --min-pdr %v", best, a.radio.MinPDR, needed)
}

// weakPairs lists those that a lower --min-pdr would make links, the best first.
func (a *assembly) weakPairs() []mesh.Link {
	weak := slices.DeleteFunc(slices.Clone(a.pairs.weak),
		func(l mesh.Link) bool { return !carries(a.pairs.qualities[l]) })
	slices.SortStableFunc(weak, func(p, q mesh.Link) int {
		return cmp.Compare(a.pairs.qualities[q].PDR.Num, a.pairs.qualities[p].PDR.Num)
	})
	return weak
}

// suggestGateways names the best-connected nodes of the largest part.
func (a *assembly) suggestGateways() string {
	distinct := make([]mesh.Link, len(a.pairs.links))
	for k, l := range a.pairs.links {
		distinct[k] = netgraph.Ordered(l)
	}
	slices.SortFunc(distinct, func(p, q mesh.Link) int { return cmp.Or(p.A-q.A, p.B-q.B) })
	degree := make([]int, len(a.nodes))
	size := make([]int, len(a.nodes))
	for _, l := range slices.Compact(distinct) {
		degree[l.A]++
		degree[l.B]++
	}
	p := newParts(len(a.nodes), a.pairs.links)
	for i := range p {
		size[p.Root(i)]++
	}
	largest := slices.Index(size, slices.Max(size))
	var members []int
	for i := range p {
		if p.Root(i) == largest {
			members = append(members, i)
		}
	}
	if len(members) == 1 && len(p) > 1 {
		return "link the nodes, and name a gateway with --gateway ID"
	}
	slices.SortStableFunc(members, func(i, j int) int { return degree[j] - degree[i] })
	var best []string
	for _, i := range members[:min(len(members), suggestedGateways)] {
		best = append(best, fmt.Sprintf("%s (%s)", message.Quote(a.nodes[i].ID), message.Count(degree[i], "link")))
	}
	advice := "name a gateway with --gateway ID, for which the best-connected nodes are " + strings.Join(best, ", ")
	if rest := len(p) - len(members); rest > 0 {
		advice += fmt.Sprintf("; the %s outside their part would need more gateways, or --drop-unreachable",
			message.Count(rest, "node"))
	}
	return advice
}

// reconnectHint names a change that lets all the lost nodes reach a gateway.
func (a *assembly) reconnectHint(lost []int) string {
	if _, ok := a.reconnects(a.OtherLinks); ok {
		return "keep all links by omitting --link-type"
	}
	weak := a.weakPairs()
	if last, ok := a.reconnects(weak); ok {
		return fmt.Sprintf("allow weaker links with --min-pdr %v", a.pairs.qualities[weak[last]].PDR)
	}
	if a.opts.Range == 0 {
		return "add links or gateways"
	}
	unplaced := func(i int) bool { return a.sites[i].drawn == nil && !a.RangeApplied }
	if k := slices.IndexFunc(lost, unplaced); k == 0 {
		return "give it a position"
	} else if k > 0 {
		return "give " + message.Quote(a.nodes[lost[k]].ID) + " a position"
	}
	for i, n := range a.nodes {
		if n.Gateway && !unplaced(i) {
			return "raise --range"
		}
	}
	return "give a gateway a position"
}

// reconnects finds how many of the extra links, in order, let every node reach a gateway.
func (a *assembly) reconnects(extra []mesh.Link) (last int, ok bool) {
	p := newParts(len(a.nodes), a.pairs.links)
	gateway := slices.IndexFunc(a.nodes, func(n mesh.Node) bool { return n.Gateway })
	count := 0
	for i, n := range a.nodes {
		if n.Gateway {
			p.Join(gateway, i)
		}
	}
	for i := range p {
		if p[i] == i {
			count++
		}
	}
	for k, l := range extra {
		if !p.Join(l.A, l.B) {
			continue
		}
		count--
		if count == 1 {
			return k, true
		}
	}
	return 0, false
}
