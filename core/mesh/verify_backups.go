package mesh

import (
	"context"
	"fmt"
	"math/big"
)

func (p *Problem) verifyBackups(plan Plan) error {
	if plan.Backups != nil && len(plan.Backups) != p.net.Len() {
		return fmt.Errorf("the backups are for %d nodes and the network has %d", len(plan.Backups), p.net.Len())
	}
	for i, backup := range plan.Backups {
		switch {
		case backup == NoParent:
		case p.net.nodes[i].Gateway:
			return fmt.Errorf("gateway %q has a backup", p.id(i))
		case backup < 0 || backup >= p.net.Len():
			return fmt.Errorf("node %q has a backup outside the network", p.id(i))
		case !p.net.Linked(i, backup):
			return fmt.Errorf("node %q has the backup %q, which is not its neighbour", p.id(i), p.id(backup))
		case backup == plan.Tree[i]:
			return fmt.Errorf("node %q has its parent %q as its backup", p.id(i), p.id(backup))
		}
	}
	return nil
}

// verifySpare checks each slot with all its cells, spare or not.
func (p *Problem) verifySpare(ctx context.Context, plan Plan) error {
	if len(plan.Spare) == 0 {
		return nil
	}
	slots := len(plan.Schedule)
	all := Plan{Tree: plan.Tree, Schedule: make(Schedule, slots), Channels: make([][]int, slots)}
	for c := range plan.Cells() {
		if c.Slot < 0 || c.Slot >= slots {
			return fmt.Errorf("a spare cell has the slot index %d, but the schedule has %d slots", c.Slot, slots)
		}
		all.Schedule[c.Slot] = append(all.Schedule[c.Slot], Transmission{From: c.From, To: c.To})
		all.Channels[c.Slot] = append(all.Channels[c.Slot], c.Channel)
	}
	if err := p.verifySlots(ctx, all, false, plan.Backups); err != nil {
		return fmt.Errorf("with the spare cells, %w", err)
	}
	return nil
}

// verifyFailures checks that each link has the cells for its worst failure. The frame repeats, so
// their order does not matter then.
func (p *Problem) verifyFailures(plan Plan) error {
	cells := map[Transmission]int{}
	for c := range plan.Cells() {
		cells[Transmission{From: c.From, To: c.To}]++
	}
	r := p.playFailures(plan)
	check := func(link Transmission, worst worstCase) error {
		if link.To == NoParent || p.Wired(link.From, link.To) {
			return nil
		}
		need := p.cellsInFailure(link, worst.packets)
		if need.Cmp(big.NewInt(int64(cells[link]))) <= 0 {
			return nil
		}
		return fmt.Errorf("if %s, the link from %q to %q carries %d packets and needs %v cells, but it has %d",
			p.describe(plan.Tree, worst.failure), p.id(link.From), p.id(link.To), worst.packets, need, cells[link])
	}
	for i := range plan.Tree {
		if err := check(Transmission{From: i, To: plan.Tree[i]}, r.toParent[i]); err != nil {
			return err
		}
		if err := check(Transmission{From: i, To: plan.Backups[i]}, r.toBackup[i]); err != nil {
			return err
		}
	}
	if plan.Exposed != r.exposed {
		return fmt.Errorf("the plan claims %d exposed pairs of a failure and a node, but has %d",
			plan.Exposed, r.exposed)
	}
	return nil
}

// cellsInFailure is ⌈packets / (rate × headroom)⌉, since a failure may use up the headroom.
func (p *Problem) cellsInFailure(link Transmission, packets int) *big.Int {
	cells := big.NewRat(int64(packets), 1)
	cells.Quo(cells, p.Rate(link.From, link.To).rat())
	cells.Quo(cells, p.Headroom().rat())
	whole, rest := new(big.Int).QuoRem(cells.Num(), cells.Denom(), new(big.Int))
	return whole.Add(whole, big.NewInt(int64(rest.Sign())))
}

func (p *Problem) describe(tree Tree, f Failure) string {
	switch {
	case f.Node == NoParent:
		return "anything else fails"
	case f.Link:
		return fmt.Sprintf("the link from %q to %q fails", p.id(f.Node), p.id(tree[f.Node]))
	}
	return fmt.Sprintf("node %q fails", p.id(f.Node))
}
