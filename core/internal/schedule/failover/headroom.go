package failover

import (
	"slices"

	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/internal/schedule/forest"
	"github.com/rps/rps/core/mesh"
)

// RestoreHeadroom returns a valid plan with further spare cells, where they fit in its slots.
//
// A plan need only give a link the cells of its worst failure with no headroom. But such a link then runs full,
// and its queue overflows if it gets a little worse. The further cells give it back its headroom.
func RestoreHeadroom(inst *instance.Instance, plan mesh.Plan) mesh.Plan {
	lacking := lackingHeadroom(inst, plan)
	bySlot := make([][]mesh.Cell, len(plan.Schedule))
	for cell := range plan.Cells() {
		bySlot[cell.Slot] = append(bySlot[cell.Slot], cell)
	}
	plan.Spare = slices.Clone(plan.Spare)
	filler := instance.NewFiller(inst.Graphs[0], inst.Graphs[0].Capacity)
	for slot := 0; slot < len(bySlot) && len(lacking) > 0; slot++ {
		filler.NextSlot()
		for _, cell := range bySlot[slot] {
			filler.Take(int32(cell.From), int32(cell.To), cell.Channel)
		}
		for k, demand := range lacking {
			from, to := inst.From[demand.Arc], inst.To[demand.Arc]
			if channel := filler.Fit(from, to); channel >= 0 {
				plan.Spare = append(plan.Spare, mesh.Cell{Slot: slot, From: int(from), To: int(to), Channel: channel})
				lacking[k].Cells--
			}
		}
		lacking = slices.DeleteFunc(lacking, func(d instance.Demand) bool { return d.Cells == 0 })
	}
	slices.SortStableFunc(plan.Spare, func(a, b mesh.Cell) int { return a.Slot - b.Slot })
	return plan
}

// lackingHeadroom lists the cells that each link lacks to keep its headroom in its worst failure, the most first.
func lackingHeadroom(inst *instance.Instance, plan mesh.Plan) (lacking []instance.Demand) {
	held := make([]int, inst.Arcs())
	for cell := range plan.Cells() {
		held[inst.Arc(cell.From, cell.To)]++
	}
	r := New(&forest.Forest{Instance: inst}, 1)
	r.Reset(plan.Tree, plan.Backups)
	for id, l := range r.links {
		if l.cells == 0 {
			continue
		}
		packets := int(l.worst.packets)
		if node := r.Nodes[id/2]; l.arc == node.Arc {
			packets += int(node.Load)
		}
		if cells := inst.Cells(l.arc, packets) - held[l.arc]; cells > 0 {
			lacking = append(lacking, instance.Demand{Arc: l.arc, Cells: cells})
		}
	}
	slices.SortStableFunc(lacking, func(a, b instance.Demand) int { return b.Cells - a.Cells })
	return lacking
}
