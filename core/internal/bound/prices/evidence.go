package prices

import (
	"math"
	"slices"

	"github.com/rps/rps/core/internal/bound"
	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/instance"
)

// wholeRows rounds the prices to integers. It also returns what the cuts' idle slots cost.
func wholeRows(inst *instance.Instance, priced []cuts.Priced) (m *bound.Multipliers, idle int64) {
	total := 0.0
	for _, c := range priced {
		total += c.Price
	}
	// No potential exceeds the cost of a lone packet's quickest path.
	resolution := bound.Resolution(inst, float64(slices.Max(inst.Tail)), 1)
	m = &bound.Multipliers{}
	for _, c := range priced {
		if price := int64(c.Price / total * resolution); price > 0 {
			m.Rows = append(m.Rows, bound.PricedRow{Row: bound.Row{Kind: bound.WholeRow, Cut: c.Cut}, Price: price})
			idle += price * int64(c.Idle)
		}
	}
	return m, idle
}

// Prove returns the bound that the prices give, in exact arithmetic. It changes the tree.
func (r *Router) Prove(priced []cuts.Priced) *bound.Evidence {
	m, value := wholeRows(r.Instance, priced)
	cell := make([]int64, r.Arcs())
	for _, row := range m.Rows {
		for i, a := range row.Cut.Arcs {
			cell[a] += bound.CellPrice(row.Cut, i, row.Price)
		}
	}
	packet := make([]float64, r.Arcs())
	for a, price := range cell {
		rate := r.RelayRate(instance.Arc(a))
		packet[a] = float64(bound.MulDiv(price, rate.Den, rate.Num))
	}
	r.Route(packet)
	e := &bound.Evidence{Source: bound.Prices, Proof: &bound.Step{Multipliers: m}}
	e.Groups, m.Potentials = r.groupByCost()
	for v := range e.Groups {
		value += int64(r.labels[v].Cost)*int64(r.Net.Node(v).Packets) + r.roundingCost(v, cell)
	}
	e.Slots = bound.Slots(value, m.Scale())
	return e
}

// groupByCost makes a group of the nodes whose paths cost the same. The gateways are in group 0.
func (r *Router) groupByCost() (groups []int32, potentials []int64) {
	groups, potentials = make([]int32, len(r.labels)), []int64{0}
	for _, v := range r.order {
		if cost := int64(r.labels[v].Cost); cost != potentials[len(potentials)-1] {
			potentials = append(potentials, cost)
		}
		groups[v] = int32(len(potentials) - 1)
	}
	return groups, potentials
}

// roundingCost is what v must pay beyond its cheapest path, because cells are whole.
func (r *Router) roundingCost(v int, cell []int64) int64 {
	if r.UnitRates() || r.Least[v] == 0 || r.next[v] == instance.NoArc {
		return 0
	}
	best := int64(bound.Impossible)
	for _, a := range r.Out(v) {
		gain := int64(r.labels[v].Cost - r.labels[r.To[a]].Cost)
		best = min(best, bound.ArcCost(r.Instance, a, cell[a], -gain, int(r.Least[v]), r.Net.Packets()))
	}
	return best
}

// sinks lists the gateways, and the nodes from which wires lead to one.
func sinks(inst *instance.Instance) (nodes []int) {
	for v, tail := range inst.Tail {
		if tail == 0 {
			nodes = append(nodes, v)
		}
	}
	return nodes
}

// GatewayCuts returns a cut for each gateway and each node that is wired to one, since such a node takes
// one cell a slot. Its price is its best rate, so that a packet costs the same at all of them.
func GatewayCuts(inst *instance.Instance, proven int) []cuts.Priced {
	var priced []cuts.Priced
	for _, sink := range sinks(inst) {
		arcs := slices.DeleteFunc(slices.Clone(inst.RadioIn(sink)), func(a instance.Arc) bool {
			return inst.Tail[inst.From[a]] == 0
		})
		if len(arcs) == 0 {
			continue
		}
		cost := math.Inf(1)
		for _, a := range arcs {
			cost = min(cost, inst.RelayRate(a).Cost())
		}
		clique := cuts.NewClique(inst.Graphs[len(inst.Graphs)-1], arcs, proven)
		priced = append(priced, cuts.Priced{Cut: clique, Price: 1 / cost})
	}
	return priced
}

// CountAtGateways returns the bound that needs no search.
func CountAtGateways(inst *instance.Instance) *bound.Evidence {
	if inst.Problem.HasWires() {
		return countAtSinks(inst)
	}
	// No gateway is idle for longer than the bound if it counts only the wait that all have.
	wait := int32(instance.Never)
	for _, gateway := range inst.Net.Gateways() {
		for _, a := range inst.In(gateway) {
			wait = min(wait, inst.Lead[inst.From[a]])
		}
	}
	if inst.Net.Packets() == 0 {
		return &bound.Evidence{}
	}
	priced := GatewayCuts(inst, int(wait))
	if !inst.UnitRates() {
		e := NewRouter(inst).Prove(priced)
		e.Source = bound.Gateways
		return e
	}
	// Every path has one cell into a gateway, and all such cells cost the same.
	m, idle := wholeRows(inst, priced)
	m.Potentials = []int64{0, 0}
	for _, row := range m.Rows {
		m.Potentials[1] = row.Price
	}
	groups := slices.Repeat([]int32{1}, inst.Net.Len())
	for _, gateway := range inst.Net.Gateways() {
		groups[gateway] = 0
	}
	slots := bound.Slots(idle+m.Potentials[1]*int64(inst.Net.Packets()), m.Scale())
	return &bound.Evidence{Slots: slots, Source: bound.Gateways, Proof: &bound.Step{Multipliers: m}, Groups: groups}
}

// countAtSinks is CountAtGateways with wires, where some packets or all may need no cell.
func countAtSinks(inst *instance.Instance) *bound.Evidence {
	if priced := GatewayCuts(inst, 0); len(priced) > 0 {
		return NewRouter(inst).Prove(priced)
	}
	return &bound.Evidence{}
}
