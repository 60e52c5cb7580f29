package prices

import (
	"slices"

	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
)

// Routing is the outline of a fractional flow. It is read-only.
type Routing struct {
	// Slots is what the flow needs, and Cuts are those that its bound rests on.
	Slots int
	Cuts  []cuts.Priced
	// Sent is the flow on each node's busiest arc, or 0 where there is none.
	Sent []float64

	inst   *instance.Instance
	main   []instance.Arc
	groups []int32
}

// NewRouting takes the packets on the used arcs. If groups is not nil, the flow
// within each is unknown.
func NewRouting(inst *instance.Instance, used []instance.Arc, packets []float64, groups []int32, slots int, priced []cuts.Priced) Routing {
	n := inst.Net.Len()
	r := Routing{Slots: slots, Cuts: priced, Sent: make([]float64, n), inst: inst, main: slices.Repeat([]instance.Arc{instance.NoArc}, n), groups: groups}
	for _, a := range used {
		if v := inst.From[a]; packets[a] > r.Sent[v] {
			r.Sent[v], r.main[v] = packets[a], a
		}
	}
	return r
}

// Tree sends each node along its busiest arc where that makes no cycle. Other packets
// make for the nearest place at which the flow takes them up.
func (r *Routing) Tree() mesh.Tree {
	const step, unplannedEntry, againstFlow = 1, 10, 1e4
	price := make([]float64, r.inst.Arcs())
	for a, from := range r.inst.From {
		switch {
		case r.main[from] == instance.Arc(a):
		case r.main[from] != instance.NoArc:
			price[a] = againstFlow
		case r.groups != nil && r.groups[from] != r.groups[r.inst.To[a]]:
			price[a] = unplannedEntry
		default:
			price[a] = step
		}
	}
	router := NewRouter(r.inst)
	router.Route(price)
	return router.Tree()
}
