package repair

import (
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
)

// snapshot is a copy of a valid timetable, which is quicker to take than a plan.
type snapshot struct {
	slots int32
	tree  mesh.Tree
	// cells has those of all links in turn, and ends says where each link's end.
	cells []cell
	ends  []int
}

// take copies the links without their empty cells, and returns the work that took.
func (p *snapshot) take(links []link, slots int32) (work int) {
	p.slots, p.tree, p.cells, p.ends = slots, make(mesh.Tree, len(links)), p.cells[:0], p.ends[:0]
	for v := range links {
		l := &links[v]
		p.tree[v] = int(l.to)
		for k, c := range l.cells {
			if l.unitRate() || l.amounts[k] > l.amount(k) {
				p.cells = append(p.cells, c)
			}
		}
		p.ends = append(p.ends, len(p.cells))
	}
	return len(links) + len(p.cells)/16
}

// plan sorts the cells by slot, by counting. It leaves out slots without any.
func (p *snapshot) plan(inst *instance.Instance) mesh.Plan {
	next := make([]int, p.slots+1)
	for _, c := range p.cells {
		next[c.slot()+1]++
	}
	for slot := range p.slots {
		next[slot+1] += next[slot]
	}
	sorted, first := make([]edit, len(p.cells)), 0
	for v, end := range p.ends {
		for _, c := range p.cells[first:end] {
			sorted[next[c.slot()]] = edit{int32(v), c}
			next[c.slot()]++
		}
		first = end
	}
	cells := inst.NewCells(len(sorted))
	for k, e := range sorted {
		cells.Add(mesh.Transmission{From: int(e.node), To: p.tree[e.node]}, e.cell.channel())
		if k+1 == next[e.cell.slot()] {
			cells.EndSlot()
		}
	}
	return cells.Plan(p.tree)
}
