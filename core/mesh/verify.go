package mesh

import (
	"context"
	"errors"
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
// from 1), nodes and channel, or nil if every packet is delivered. It also checks the spare
// cells and the downlink, and of a plan with backups, that every link has enough cells in every
// failure, and the claim [Plan.Exposed].
//
// It works from the rules alone, as each node would hear them, and shares no logic
// with the schedulers.
func (p *Problem) Verify(plan Plan) error { return p.VerifyContext(context.Background(), plan) }

// VerifyContext is [Problem.Verify], but gives up with the context's error when that ends.
func (p *Problem) VerifyContext(ctx context.Context, plan Plan) error {
	return p.verify(ctx, plan, true)
}

// VerifyCells is [Problem.Verify] without the packets: it checks the tree, and that
// no cells conflict. A plan that passes can run, but may not deliver.
func (p *Problem) VerifyCells(plan Plan) error { return p.verify(context.Background(), plan, false) }

func (p *Problem) verify(ctx context.Context, plan Plan, withPackets bool) error {
	if err := p.verifyTree(plan.Tree); err != nil {
		return err
	}
	if err := p.verifyBackups(plan); err != nil {
		return err
	}
	if err := p.verifySlots(ctx, plan, withPackets, nil); err != nil {
		return err
	}
	if err := p.verifySpare(ctx, plan); err != nil {
		return err
	}
	if withPackets && plan.Backups != nil {
		if err := p.verifyFailures(plan); err != nil {
			return err
		}
	}
	return p.verifyDownlink(ctx, plan, withPackets)
}

func (p *Problem) verifyDownlink(ctx context.Context, plan Plan, withPackets bool) error {
	if p.downlink == nil {
		if len(plan.Downlink) > 0 {
			return errors.New("the plan has a downlink, and the problem has none")
		}
		return nil
	}
	if err := p.downlink.verifySlots(ctx, plan.Turned(), withPackets, nil); err != nil {
		return fmt.Errorf("the downlink, played backwards with every cell turned round: %w", err)
	}
	return nil
}

// verifySlots replays the plan's schedule. A cell may lead to its sender's parent, or to its entry in backups.
func (p *Problem) verifySlots(ctx context.Context, plan Plan, withPackets bool, backups Tree) error {
	if !plan.Schedule.hasShapeOf(plan.Channels) || !plan.Schedule.hasShapeOf(plan.Moved) {
		return fmt.Errorf("the plan's channels or packets do not match its %d slots cell for cell", len(plan.Schedule))
	}
	r := p.newReplay(plan, withPackets, backups)
	for t := range plan.Schedule {
		if err := ctx.Err(); err != nil {
			return err
		}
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
	backups     Tree
	// holders gives the node at which each node's packets wait.
	holders  []int
	stations []station
	// onAir is the last slot, counted from 1, in which each node transmitted. Under
	// Bidirectional a receiver does, when it acknowledges.
	onAir []int32
}

type station struct {
	rate Fraction
	// It holds held packets, and has sent sent/rate.Den of the first.
	held int
	sent int64
	// moved is the packets that its last cell moved.
	moved int
	// It last took part in this slot, counted from 1, and on this channel.
	slot, channel int
}

func (p *Problem) newReplay(plan Plan, withPackets bool, backups Tree) *replay {
	r := &replay{
		Problem: p, plan: plan, withPackets: withPackets, backups: backups, holders: p.Holders(plan.Tree),
		stations: make([]station, p.net.Len()), onAir: make([]int32, p.net.Len()),
	}
	for i, node := range p.net.nodes {
		r.stations[r.holders[i]].held += node.Packets
		if !node.Gateway {
			r.stations[i].rate = p.Rate(i, plan.Tree[i])
		}
	}
	return r
}

func (r *replay) play(t int) error {
	if err := r.send(t); err != nil || r.radio.Interference == Primary {
		return err
	}
	acknowledged := r.radio.Interference == Bidirectional
	for _, s := range r.plan.Schedule[t] {
		if r.onAir[s.From] = int32(t + 1); acknowledged {
			r.onAir[s.To] = int32(t + 1)
		}
	}
	for k, s := range r.plan.Schedule[t] {
		if j, found := r.interferer(t, s.To, s.From); found {
			return r.collision(t, k, s.To, j)
		}
		if !acknowledged {
			continue
		}
		if j, found := r.interferer(t, s.From, s.To); found {
			return r.collision(t, k, s.From, j)
		}
	}
	return nil
}

// send checks each cell of slot t by itself and against those that share a node, and moves its packets.
func (r *replay) send(t int) error {
	for k, s := range r.plan.Schedule[t] {
		if min(s.From, s.To) < 0 || max(s.From, s.To) >= len(r.stations) {
			return fmt.Errorf("a transmission from node %d to node %d is outside the network", s.From, s.To)
		}
		from, to, channel := &r.stations[s.From], &r.stations[s.To], r.plan.Channel(t, k)
		switch {
		case r.plan.Tree[s.From] != s.To && r.backups == nil:
			return fmt.Errorf("node %q sends to %q%s, which is not its parent", r.id(s.From), r.id(s.To), r.onChannel(t, k))
		case r.plan.Tree[s.From] != s.To && r.backups[s.From] != s.To:
			return fmt.Errorf("node %q sends to %q%s, which is neither its parent nor its backup",
				r.id(s.From), r.id(s.To), r.onChannel(t, k))
		case r.Wired(s.From, s.To):
			return fmt.Errorf("node %q has a cell to %q, but a wire joins them", r.id(s.From), r.id(s.To))
		case channel < 0 || channel >= r.radio.Channels:
			return fmt.Errorf("node %q sends to %q on channel %d, but the channels run from 0 to %d", r.id(s.From), r.id(s.To), channel, r.radio.Channels-1)
		case from.slot == t+1:
			return r.twoAtOnce(t, k, s.From)
		case to.slot == t+1:
			return r.twoAtOnce(t, k, s.To)
		}
		from.slot, to.slot, from.channel, to.channel = t+1, t+1, channel, channel
	}
	if !r.withPackets {
		return nil
	}
	return r.move(t)
}

// move takes the packets of slot t from their senders, and only then gives them to those that
// hold them next. Over a wire, that may be a node that has sent in the same slot.
func (r *replay) move(t int) error {
	slot := r.plan.Schedule[t]
	for k, s := range slot {
		from := &r.stations[s.From]
		if from.held == 0 {
			return fmt.Errorf("node %q sends to %q%s but holds no packet", r.id(s.From), r.id(s.To), r.onChannel(t, k))
		}
		from.moved = 1
		if from.rate != one {
			amount := min(from.sent+from.rate.Num, int64(from.held)*from.rate.Den)
			from.moved = int(amount / from.rate.Den)
			from.sent = amount % from.rate.Den
		}
		from.held -= from.moved
		if r.plan.Moved != nil && r.plan.Moved[t][k] != from.moved {
			return fmt.Errorf("the cell from %q to %q%s claims %d packets, but moves %d",
				r.id(s.From), r.id(s.To), r.onChannel(t, k), r.plan.Moved[t][k], from.moved)
		}
	}
	limit := r.radio.QueueLimit
	for k, s := range slot {
		holder := r.holders[s.To]
		moved := r.stations[s.From].moved
		to := &r.stations[holder]
		to.held += moved
		if limit > 0 && moved > 0 && to.held > limit && !r.net.nodes[holder].Gateway {
			return fmt.Errorf("node %q holds %d packets after receiving from %q%s, and the queue limit is %d",
				r.id(holder), to.held, r.id(s.From), r.onChannel(t, k), limit)
		}
	}
	return nil
}

// interferer finds a node other than peer that node i hears on its channel in slot t. It goes
// through the shorter of the slot and the nodes that i hears, so that a hub costs little.
func (r *replay) interferer(t, i, peer int) (node int, found bool) {
	slot, heard, onAir := r.plan.Schedule[t], r.heard[i], r.onAir
	disturbs := func(j int) bool {
		return onAir[j] == int32(t+1) && j != peer && r.stations[j].channel == r.stations[i].channel
	}
	if len(heard) <= 8*len(slot) {
		// Counting is quicker than searching, and most often only the peer is on the air.
		transmitting := 0
		for _, j := range heard {
			if onAir[j] == int32(t+1) {
				transmitting++
			}
		}
		if transmitting > 1 {
			if k := slices.IndexFunc(heard, disturbs); k >= 0 {
				return heard[k], true
			}
		}
		return 0, false
	}
	for _, other := range slot {
		for _, j := range [2]int{other.From, other.To} {
			if j != i && disturbs(j) && r.Hears(i, j) {
				return j, true
			}
		}
	}
	return 0, false
}

func (r *replay) twoAtOnce(t, k, i int) error {
	s := r.plan.Schedule[t][k]
	return fmt.Errorf("node %q takes part in two transmissions, one of them from %q to %q%s", r.id(i), r.id(s.From), r.id(s.To), r.onChannel(t, k))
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
