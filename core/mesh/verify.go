package mesh

import (
	"fmt"
	"slices"
)

// Verify is [Problem.Verify] on the ideal radio.
func Verify(n *Network, rule Interference, tree Tree, schedule Schedule) error {
	if err := rule.Validate(); err != nil {
		return err
	}
	p, err := Ideal(n, rule)
	if err != nil {
		return err
	}
	return p.Verify(Plan{Tree: tree, Schedule: schedule})
}

// Verify replays a plan and returns the first broken rule, with its slot (counted
// from 1), nodes and channel, or nil if every packet is delivered.
//
// It works from the rules alone, as each node would hear them, and shares no logic
// with the schedulers.
func (p *Problem) Verify(plan Plan) error { return p.verify(plan, true) }

// VerifyCells is [Problem.Verify] without the packets: it checks the tree, and that
// no cells conflict. A plan that passes can run, but may not deliver.
func (p *Problem) VerifyCells(plan Plan) error { return p.verify(plan, false) }

func (p *Problem) verify(plan Plan, withPackets bool) error {
	if err := p.verifyTree(plan.Tree); err != nil {
		return err
	}
	for _, perCell := range [][][]int{plan.Channels, plan.Moved} {
		if perCell != nil && !slices.EqualFunc(perCell, plan.Schedule, func(a []int, b []Transmission) bool { return len(a) == len(b) }) {
			return fmt.Errorf("the plan's channels or packets do not match its %d slots cell for cell", len(plan.Schedule))
		}
	}
	r := replay{Problem: p, plan: plan, withPackets: withPackets, stations: make([]station, p.net.Len()), lastSlot: make([]int32, p.net.Len())}
	for i, node := range p.net.nodes {
		if r.stations[i].held = node.Packets; !node.Gateway {
			r.stations[i].rate = p.Rate(i, plan.Tree[i])
		}
	}
	for t := range plan.Schedule {
		if err := r.play(t); err != nil {
			return fmt.Errorf("slot %d: %w", t+1, err)
		}
	}
	for i, node := range p.net.nodes {
		if held := r.stations[i].held; withPackets && !node.Gateway && held > 0 {
			return fmt.Errorf("after slot %d, the last, node %q still holds %d of the packets", len(plan.Schedule), node.ID, held)
		}
	}
	return nil
}

func (p *Problem) verifyTree(tree Tree) error {
	n := p.net
	if len(tree) != n.Len() {
		return fmt.Errorf("the tree has %d nodes and the network has %d", len(tree), n.Len())
	}
	for i, parent := range tree {
		given, fixed := p.FixedParent(i)
		switch node := n.nodes[i]; {
		case node.Gateway && parent != NoParent:
			return fmt.Errorf("gateway %q has a parent", node.ID)
		case node.Gateway:
		case parent < 0 || parent >= n.Len():
			return fmt.Errorf("node %q has no parent", node.ID)
		case !n.Linked(i, parent):
			return fmt.Errorf("node %q has the parent %q, which is not its neighbour", node.ID, p.id(parent))
		case fixed && parent != given:
			return fmt.Errorf("node %q has the parent %q, but its parent is fixed to %q", node.ID, p.id(parent), p.id(given))
		}
	}
	if i, found := tree.cycle(); found {
		return fmt.Errorf("the parents form a cycle through node %q", p.id(i))
	}
	return nil
}

// replay is the state of the network between slots.
type replay struct {
	*Problem
	plan        Plan
	withPackets bool
	stations    []station
	// lastSlot is that slot, counted from 1, for each node.
	lastSlot []int32
}

type station struct {
	rate Fraction
	// It holds held packets, and has sent sent/rate.Den of the first.
	held int
	sent int64
	// cell is its place in the last slot in which it took part.
	cell int
}

func (r *replay) play(t int) error {
	slot := r.plan.Schedule[t]
	for k, s := range slot {
		if err := r.occupy(t, k, s); err != nil {
			return err
		}
		if !r.withPackets {
			continue
		}
		if err := r.move(t, k, s); err != nil {
			return err
		}
	}
	if r.radio.Interference == Primary {
		return nil
	}
	for k, s := range slot {
		err := r.listen(t, k, s.To)
		if err == nil && r.radio.Interference == Bidirectional {
			err = r.listen(t, k, s.From)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *replay) occupy(t, k int, s Transmission) error {
	if !r.has(Link{A: s.From, B: s.To}) {
		return fmt.Errorf("a transmission from node %d to node %d is outside the network", s.From, s.To)
	}
	if r.plan.Tree[s.From] != s.To {
		return fmt.Errorf("node %q sends to %q%s, which is not its parent", r.id(s.From), r.id(s.To), r.onChannel(t, k))
	}
	if c := r.plan.Channel(t, k); c < 0 || c >= r.radio.Channels {
		return fmt.Errorf("node %q sends to %q on channel %d, but the channels run from 0 to %d", r.id(s.From), r.id(s.To), c, r.radio.Channels-1)
	}
	for _, i := range [2]int{s.From, s.To} {
		if r.lastSlot[i] == int32(t+1) {
			return fmt.Errorf("node %q takes part in two transmissions, one of them from %q to %q%s", r.id(i), r.id(s.From), r.id(s.To), r.onChannel(t, k))
		}
		r.lastSlot[i], r.stations[i].cell = int32(t+1), k
	}
	return nil
}

func (r *replay) move(t, k int, s Transmission) error {
	from, to := &r.stations[s.From], &r.stations[s.To]
	if from.held == 0 {
		return fmt.Errorf("node %q sends to %q%s but holds no packet", r.id(s.From), r.id(s.To), r.onChannel(t, k))
	}
	amount := min(from.sent+from.rate.Num, int64(from.held)*from.rate.Den)
	moved := int(amount / from.rate.Den)
	from.sent, from.held, to.held = amount%from.rate.Den, from.held-moved, to.held+moved
	if r.plan.Moved != nil && r.plan.Moved[t][k] != moved {
		return fmt.Errorf("the cell from %q to %q%s claims %d packets, but moves %d", r.id(s.From), r.id(s.To), r.onChannel(t, k), r.plan.Moved[t][k], moved)
	}
	if limit := r.radio.QueueLimit; limit > 0 && moved > 0 && to.held > limit && !r.net.nodes[s.To].Gateway {
		return fmt.Errorf("node %q holds %d packets after receiving from %q%s, and the queue limit is %d", r.id(s.To), to.held, r.id(s.From), r.onChannel(t, k), limit)
	}
	return nil
}

// listen checks what node i, an end of cell k, hears of the other cells. It goes through
// the shorter of the slot and the nodes that i hears, so that a hub costs little.
func (r *replay) listen(t, k, i int) error {
	slot := r.plan.Schedule[t]
	if len(r.heard[i]) <= 8*len(slot) {
		for _, j := range r.heard[i] {
			if r.lastSlot[j] == int32(t+1) && r.disturbs(t, k, j) {
				return r.collision(t, k, i, j)
			}
		}
		return nil
	}
	for _, other := range slot {
		for _, j := range [2]int{other.From, other.To} {
			if r.disturbs(t, k, j) && r.Hears(i, j) {
				return r.collision(t, k, i, j)
			}
		}
	}
	return nil
}

// disturbs reports whether node j, which takes part in slot t, transmits for another cell
// on cell k's channel. Under Bidirectional a receiver does, when it acknowledges.
func (r *replay) disturbs(t, k, j int) bool {
	cell := r.stations[j].cell
	return cell != k && r.plan.Channel(t, cell) == r.plan.Channel(t, k) &&
		(r.plan.Schedule[t][cell].From == j || r.radio.Interference == Bidirectional)
}

func (r *replay) collision(t, k, i, j int) error {
	s := r.plan.Schedule[t][k]
	return fmt.Errorf("node %q hears both %q and %q%s", r.id(i), r.id(s.From+s.To-i), r.id(j), r.onChannel(t, k))
}

func (r *replay) onChannel(t, k int) string {
	if r.radio.Channels == 1 {
		return ""
	}
	return fmt.Sprint(" on channel ", r.plan.Channel(t, k))
}
