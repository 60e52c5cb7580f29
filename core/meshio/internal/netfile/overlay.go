package netfile

import (
	"errors"

	"github.com/rps/rps/core/mesh"
)

// overlay lets the --nodes file override what b states. Nodes that b lacks are
// added, so that a mistyped id shows up as unreachable instead of vanishing.
func (b *builder) overlay(table *builder, rejected map[string]bool) error {
	var added []string
	index := make([]int, len(table.Nodes))
	for k := range table.Nodes {
		n := &table.Nodes[k]
		if rejected[n.ID] {
			index[k] = leftOut
			continue
		}
		if found := b.Find(n.ID); len(found) == 1 {
			index[k] = found[0]
			b.Nodes[index[k]].override(n)
			continue
		}
		index[k], added = len(b.Nodes), append(added, n.ID)
		b.Nodes = append(b.Nodes, *n)
	}
	if b.byName = nil; len(added) > 0 {
		b.Warnf("the --nodes file adds %s that the network file lacks: %s", Count(len(added), "node"), List(added))
	}
	if len(b.Nodes) > MaxNodes {
		return errTooManyNodes
	}
	for f := X; f <= Z; f++ {
		if table.Stating(f) > 0 {
			b.units[f] = table.units[f]
		}
	}
	b.NodeKeys.merge(&table.NodeKeys)
	b.LinkKeys.merge(&table.LinkKeys)
	b.HasRates, b.HasPDRs = b.HasRates || table.HasRates, b.HasPDRs || table.HasPDRs
	return b.overlayQualities(table, index)
}

// overlayQualities keeps the table's rates and delivery ratios. index gives its nodes' places in b.
func (b *builder) overlayQualities(table *builder, index []int) error {
	if !table.HasRates && !table.HasPDRs {
		if len(table.Links) > 0 && !table.hasNodeList {
			return errors.New(inNodeTable + "this is a list of links, and --rate or --pdr names none of its columns; " +
				"name one, or give a table with columns such as id,packets,gateway")
		}
		if len(table.Links) > 0 {
			b.Warnf("ignored the links in the --nodes file")
		}
		return nil
	}
	if b.Qualities == nil {
		b.Qualities = make([]Quality, len(b.Links))
	}
	b.pairQualities, b.nodeQualities = map[mesh.Link]Quality{}, map[int]Quality{}
	for k, l := range table.Links {
		l, q := Ordered(mesh.Link{A: index[l.A], B: index[l.B]}), table.Qualities[k]
		if l.A != leftOut {
			b.pairQualities[l] = q.lowerStated(b.pairQualities[l])
		}
	}
	var everyLink tally
	for k, q := range table.nodeQualities {
		if index[k] != leftOut {
			b.nodeQualities[index[k]] = q
		}
	}
	for i := range b.Nodes {
		if _, stated := b.nodeQualities[i]; stated && b.Nodes[i].texts[Parent] == "" {
			everyLink.add(b.Nodes[i].ID)
		}
	}
	everyLink.report(&b.Graph, "node", "the --nodes file gives a rate or ratio to %s without a fixed parent, starting with %s; it holds for all their links")
	return nil
}

// warnOfStrayQualities counts the links of the --nodes file that are not among the distinct pairs of the network.
func (g *Graph) warnOfStrayQualities(pairs []mesh.Link) {
	stray := len(g.pairQualities)
	for k := 0; stray > 0 && k < len(pairs); k++ {
		if _, stated := g.pairQualities[pairs[k]]; stated {
			stray--
		}
	}
	if stray > 0 {
		g.Warnf("ignored %s in the --nodes file that the network lacks", Count(stray, "link"))
	}
}

// overridden gives a pair's quality after the --nodes file has had its say. A node's
// own values hold for the link to its fixed parent, or for all its links if it has none.
func (g *Graph) overridden(l mesh.Link, q Quality) Quality {
	stated := g.pairQualities[l]
	for _, end := range [...]mesh.Link{l, {A: l.B, B: l.A}} {
		own, has := g.nodeQualities[end.A]
		if parent := g.Nodes[end.A].texts[Parent]; has && (parent == "" || parent == g.Nodes[end.B].ID || parent == g.Nodes[end.B].texts[Label]) {
			stated = stated.lowerStated(own)
		}
	}
	if stated.Rate.Den != 0 {
		q.Rate = stated.Rate
	}
	if stated.HasLoss {
		q.Loss = stated.Loss
		q.HasLoss = true
	}
	return q
}
