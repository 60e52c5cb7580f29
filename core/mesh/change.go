package mesh

import (
	"cmp"
	"slices"
)

// NamedPlan is a plan with the ids of its nodes, by index. So it keeps its meaning when the
// network gains or loses nodes.
type NamedPlan struct {
	IDs []string
	Plan
}

// Name gives a plan of this network its ids.
func (n *Network) Name(plan Plan) *NamedPlan {
	ids := make([]string, n.Len())
	for i, node := range n.nodes {
		ids[i] = node.ID
	}
	return &NamedPlan{IDs: ids, Plan: plan}
}

// Changed lists, in the order of p's nodes, those that have a parent in both plans, and whose
// parent differs or the set of cells in which they send. Spare cells and the downlink's count too.
// Both plans must name only nodes that have an id.
func (p *NamedPlan) Changed(old *NamedPlan) []int {
	index := make(map[string]int, len(p.IDs))
	for i, id := range p.IDs {
		index[id] = i
	}
	const gone = -2
	renumbered := make([]int, len(old.IDs))
	for k, id := range old.IDs {
		renumbered[k] = gone
		if i, found := index[id]; found {
			renumbered[k] = i
		}
	}
	before := old.sends(func(k int) int { return renumbered[k] })
	after := p.sends(func(i int) int { return i })
	var changed []int
	for k, i := range renumbered {
		if i == gone || old.Tree[k] == NoParent || p.Tree[i] == NoParent {
			continue
		}
		if renumbered[old.Tree[k]] != p.Tree[i] || !slices.Equal(before[k], after[i]) {
			changed = append(changed, i)
		}
	}
	slices.Sort(changed)
	return changed
}

// send is a cell as its sender knows it. The downlink's slots count from −1 downwards.
type send struct{ slot, to, channel int }

// sends lists each node's cells by slot, with the receivers renumbered.
func (p *NamedPlan) sends(renumber func(int) int) [][]send {
	sends := make([][]send, len(p.IDs))
	for c := range p.Cells() {
		sends[c.From] = append(sends[c.From], send{c.Slot, renumber(c.To), c.Channel})
	}
	for c := range (Plan{Schedule: p.Downlink, Channels: p.DownlinkChannels}).Cells() {
		sends[c.From] = append(sends[c.From], send{-1 - c.Slot, renumber(c.To), c.Channel})
	}
	for _, cells := range sends {
		slices.SortFunc(cells, func(a, b send) int { return cmp.Compare(a.slot, b.slot) })
	}
	return sends
}
