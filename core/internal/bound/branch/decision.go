package branch

import (
	"slices"

	"github.com/rps/rps/core/internal/bound"
	"github.com/rps/rps/core/internal/instance"
)

// decision is one side of a split.
type decision struct {
	bound.Split
	above bool
}

func (d decision) opposite() decision { return decision{d.Split, !d.above} }

// span bounds the packets on an arc. Both ends are multiples of the instance's unit.
type span struct{ least, most int32 }

// domain is what some decisions leave of the trees.
type domain struct {
	*region
	// spans is parallel to the region's arcs. forced marks the nodes that have an arc that must carry packets.
	spans  []span
	forced []bool
	// narrowed lists the nodes whose arcs the decisions narrow, and cells the decisions on boundary cells.
	narrowed []int32
	cells    []decision
}

func newDomain(r *region) *domain {
	return &domain{region: r, spans: slices.Repeat([]span{r.unlimited()}, len(r.arcs)), forced: make([]bool, r.Net.Len())}
}

func (r *region) unlimited() span { return span{most: int32(r.Net.Packets())} }

func (d *domain) set(path []decision) {
	for _, v := range d.narrowed {
		d.forced[v] = false
		for _, a := range d.Out(int(v)) {
			if j := d.index[a]; j >= 0 {
				d.spans[j] = d.unlimited()
			}
		}
	}
	d.narrowed, d.cells = d.narrowed[:0], d.cells[:0]
	for _, step := range path {
		if step.Slot != 0 {
			d.cells = append(d.cells, step)
		} else {
			d.narrow(step)
		}
	}
	slices.Sort(d.narrowed)
	d.narrowed = slices.Compact(d.narrowed)
}

// narrow applies a decision on a load. An arc that carries a packet is its
// sender's only way out, and in a tree nothing comes back along it.
func (d *domain) narrow(step decision) {
	from, to, own := d.From[step.Arc], d.To[step.Arc], &d.spans[d.index[step.Arc]]
	atMost := step.AtMost - step.AtMost%int32(d.Unit)
	if d.narrowed = append(d.narrowed, from); !step.above {
		own.most = min(own.most, atMost)
		return
	}
	own.least, d.forced[from] = max(own.least, atMost+int32(d.Unit)), true
	for _, a := range d.Out(int(from)) {
		if j := d.index[a]; a != step.Arc && j >= 0 {
			d.spans[j].most = 0
		}
	}
	if back := d.Arc(int(to), int(from)); back != instance.NoArc {
		d.spans[d.index[back]].most, d.narrowed = 0, append(d.narrowed, to)
	}
}

// ifUsed is the span of the j-th arc in the trees in which it carries packets. It may be empty.
func (d *domain) ifUsed(j int32) span {
	return span{max(d.spans[j].least, d.Least[d.From[d.arcs[j]]], int32(d.Unit)), d.spans[j].most}
}

// mayIdle reports whether v may send nothing to another supernode.
func (d *domain) mayIdle(v int32) bool {
	return !d.forced[v] && (d.Least[v] == 0 || slices.ContainsFunc(d.Out(int(v)), func(a instance.Arc) bool { return d.index[a] < 0 }))
}

// refutation proves that the trees which follow certain decisions need at least
// this many slots. The decisions are given by their depths, ascending.
type refutation struct {
	depths []int
	slots  int
	proof  *bound.Step
	// work is that of the searches in proof, which the checker must repeat.
	work int
}

func (r refutation) uses(depth int) bool { return slices.Contains(r.depths, depth) }

// join combines the refutations of a decision and of its opposite. Every tree
// follows one of the two, so the result does not depend on that depth.
func join(d decision, own, opposite refutation, depth int) refutation {
	depths := slices.Concat(own.depths, opposite.depths)
	slices.Sort(depths)
	depths = slices.DeleteFunc(slices.Compact(depths), func(d int) bool { return d == depth })
	step := &bound.Step{Split: &d.Split, Below: own.proof, Above: opposite.proof}
	if d.above {
		step.Below, step.Above = step.Above, step.Below
	}
	return refutation{depths: depths, slots: min(own.slots, opposite.slots), proof: step, work: own.work + opposite.work}
}

// explain drops, deepest first, each decision of the path without which the
// multipliers still prove more than target.
func (s *Search) explain(d *dual, path []decision) refutation {
	slots := func(path []decision) int {
		s.domain.set(path)
		return bound.Slots(d.value(s.domain), d.scale)
	}
	kept := slices.Clone(path)
	why := refutation{slots: slots(kept), proof: &bound.Step{Multipliers: d.Multipliers}}
	for depth, step := range slices.Backward(path) {
		kept = slices.Delete(kept, depth, depth+1)
		if without := slots(kept); without > s.target {
			why.slots = without
		} else {
			kept, why.depths = slices.Insert(kept, depth, step), append(why.depths, depth)
		}
	}
	slices.Reverse(why.depths)
	return why
}
