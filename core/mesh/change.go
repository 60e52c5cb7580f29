package mesh

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// NamedPlan is a plan with the ids of its nodes, by index. So it keeps its meaning when the
// network gains or loses nodes.
type NamedPlan struct {
	IDs []string
	Plan
	// Numbers has, by id, the numbers that a deployment gave the nodes. It is nil if they follow from IDs.
	Numbers map[string]int
}

// Name gives a plan of this network its ids.
func (n *Network) Name(plan Plan) *NamedPlan {
	ids := make([]string, n.Len())
	for i, node := range n.nodes {
		ids[i] = node.ID
	}
	return &NamedPlan{IDs: ids, Plan: plan}
}

// Validate checks that the plan is well formed: its parts fit each other, and it names only nodes that
// have an id. It says nothing of any network.
func (p *NamedPlan) Validate() error {
	nodes := len(p.IDs)
	outside := func(i int) bool { return i < 0 || i >= nodes }
	if len(p.Tree) != nodes || p.Backups != nil && len(p.Backups) != nodes {
		return fmt.Errorf("it has %d ids, but its tree or backups are for another number of nodes", nodes)
	}
	if len(slices.Compact(slices.Sorted(slices.Values(p.IDs)))) < nodes {
		return errors.New("two of its nodes have the same id")
	}
	if slices.ContainsFunc(slices.Concat(p.Tree, p.Backups), func(i int) bool { return i != NoParent && outside(i) }) {
		return errors.New("a parent or a backup has no id")
	}
	for _, subframe := range []Plan{p.Plan, {Schedule: p.Downlink, Channels: p.DownlinkChannels}} {
		if !subframe.Schedule.hasShapeOf(subframe.Channels) {
			return errors.New("its channels do not match its slots cell for cell")
		}
		for c := range subframe.Cells() {
			if outside(c.From) || outside(c.To) || c.Slot < 0 || c.Slot >= len(subframe.Schedule) {
				return fmt.Errorf("a cell from node %d to node %d with the slot index %d lies outside the plan",
					c.From, c.To, c.Slot)
			}
		}
	}
	return nil
}

// Changed lists, in the order of p's nodes, those that have a parent in both plans, and whose
// parent differs or the set of cells in which they send. Spare cells and the downlink's count too.
// Both plans must be well formed.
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
