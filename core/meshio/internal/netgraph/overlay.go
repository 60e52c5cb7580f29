package netgraph

import (
	"errors"
	"fmt"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio/internal/message"
)

// ReadNodeTable gives read a builder for the --nodes file, and returns it finished.
func (b *Builder) ReadNodeTable(read func(*Builder) error) (*Builder, error) {
	opts := b.Options
	opts.Separator = ""
	opts.Header = ""
	opts.Columns = nil
	opts.LinkTypes = nil
	opts.Sheet = opts.NodesSheet
	table, _ := NewBuilder(b.Ctx, opts) // The options have been checked.
	table.IsNodeTable = true
	// A key of --map or --keep may be in either file.
	table.Mapping = b.Mapping
	table.filters = b.filters
	table.idleStates = b.idleStates
	err := read(table)
	if err == nil {
		err = table.Finish(nil)
	}
	for _, w := range table.Warnings {
		b.Warnf("%s%s", inNodeTable, w)
	}
	b.idleStates = table.idleStates
	b.Revised = b.Revised || table.Revised
	if err != nil {
		return nil, fmt.Errorf("%s%w", inNodeTable, err)
	}
	return table, nil
}

// overlay lets the --nodes file override what b states. Nodes that b lacks are
// added, so that a mistyped id shows up as unreachable instead of vanishing.
func (b *Builder) overlay(table *Builder, rejected map[string]bool) error {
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
			b.Nodes[index[k]].Override(n)
			continue
		}
		index[k] = len(b.Nodes)
		added = append(added, n.ID)
		b.Nodes = append(b.Nodes, *n)
	}
	b.byName = nil
	if len(added) > 0 {
		b.Warnf("the --nodes file adds %s that the network file lacks: %s",
			message.Count(len(added), "node"), message.List(added))
	}
	if len(b.Nodes) > MaxNodes {
		return ErrTooManyNodes
	}
	for f := X; f <= Z; f++ {
		if table.Stating(f) > 0 {
			b.Units[f] = table.Units[f]
		}
	}
	b.NodeKeys.merge(&table.NodeKeys)
	b.LinkKeys.merge(&table.LinkKeys)
	b.HasRates = b.HasRates || table.HasRates
	b.HasPDRs = b.HasPDRs || table.HasPDRs
	return b.overlayQualities(table, index)
}

// overlayQualities keeps the table's rates and delivery ratios. index gives its nodes' places in b.
func (b *Builder) overlayQualities(table *Builder, index []int) error {
	if !table.HasRates && !table.HasPDRs {
		if len(table.Links) > 0 && !table.HasNodeList {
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
	b.NodeTableIsTrace = table.Trace != nil
	b.pairQualities = map[mesh.Link]Quality{}
	b.nodeQualities = map[int]Quality{}
	for k, l := range table.Links {
		l := Ordered(mesh.Link{A: index[l.A], B: index[l.B]})
		q := table.Qualities[k]
		if l.A != leftOut {
			b.pairQualities[l] = q.lowerStated(b.pairQualities[l])
		}
	}
	var everyLink message.Tally
	for k, q := range table.nodeQualities {
		if index[k] != leftOut {
			b.nodeQualities[index[k]] = q
		}
	}
	for i := range b.Nodes {
		if _, stated := b.nodeQualities[i]; stated && b.Nodes[i].Texts[Parent] == "" {
			everyLink.Add(b.Nodes[i].ID)
		}
	}
	everyLink.Report(b, "node", "the --nodes file gives a rate or ratio to %s without a fixed parent, "+
		"starting with %s; it holds for all their links")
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
		g.Warnf("ignored %s in the --nodes file that the network lacks", message.Count(stray, "link"))
	}
}

// overridden gives a pair's quality after the --nodes file has had its say. A node's
// own values hold for the link to its fixed parent, or for all its links if it has none.
func (g *Graph) overridden(l mesh.Link, q Quality) Quality {
	stated := g.pairQualities[l]
	for _, end := range [...]mesh.Link{l, {A: l.B, B: l.A}} {
		own, has := g.nodeQualities[end.A]
		parent := g.Nodes[end.A].Texts[Parent]
		if has && (parent == "" || parent == g.Nodes[end.B].ID || parent == g.Nodes[end.B].Texts[Label]) {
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

// SetNodeQuality keeps a rate or a delivery ratio that the --nodes file gives a node.
func (b *Builder) SetNodeQuality(id string, q Quality) {
	if q == (Quality{}) {
		return
	}
	if b.nodeQualities == nil {
		b.nodeQualities = map[int]Quality{}
	}
	i, _ := b.IndexOf(id)
	b.nodeQualities[i] = q.lowerStated(b.nodeQualities[i])
}
