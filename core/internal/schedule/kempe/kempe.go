// Package kempe shortens the schedule of one tree by simulated annealing on its slots.
//
// It takes a slot away, and then moves cells until all packets arrive again. No move makes a conflict: it
// exchanges a Kempe chain between two slots, moves a whole slot, or gives a link a cell in place of those
// in its way. A replay prices each move, so it sees part-filled cells and full queues just as they are.
package kempe

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/rps/rps/core/internal/draw"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
)

// Search holds a valid plan, and an attempt at one with a slot fewer.
type Search struct {
	*instance.Instance
	rng  *rand.Rand
	best mesh.Plan
	replay
	// slots is the attempt, and cost its price. Its cells may find nothing to send.
	slots [][]cell
	cost  float64
	// late lists the links that the attempt leaves with packets.
	late []int32
	// relations has, for each pair of links, how they conflict.
	relations []relation
	// temperature is in cells.
	temperature float64
	// saved are the slots as they were before the move in hand.
	saved [2][]cell
	chain []cell
	work  int
}

type cell struct{ link, channel int16 }

type relation uint8

const (
	independent relation = iota
	interfering
	sharingNode
)

// MaxLinks is the most links that a tree may have.
const MaxLinks = 1000

const (
	// Each call of Shorten draws its first temperature from coolest to hottest, and ends at lastShare of that.
	coolest, hottest, lastShare = 0.015, 0.1, 0.3
	// It also draws the cost of delay from this range.
	leastDelayCost, mostDelayCost = 0.05, 0.4
	// Of ten moves, so many give a cell to a late link and to any link, and move a slot. The rest exchange chains.
	lateCells, anyCells, slotMoves = 2, 2, 2
)

// New starts from a valid plan without wires or spare cells, and shares rng with the caller.
func New(inst *instance.Instance, plan mesh.Plan, rng *rand.Rand) *Search {
	s := &Search{Instance: inst, rng: rng, best: plan}
	number := s.setLinks(inst, plan.Tree)
	s.slots = make([][]cell, len(plan.Schedule))
	for c := range plan.Cells() {
		s.slots[c.Slot] = append(s.slots[c.Slot], cell{int16(number[c.From]), int16(c.Channel)})
	}
	sharedNode := &instance.Graph{Instance: inst}
	for _, a := range s.links {
		for _, b := range s.links {
			switch {
			case sharedNode.Conflict(a.arc, b.arc):
				s.relations = append(s.relations, sharingNode)
			case inst.Graphs[0].Conflict(a.arc, b.arc):
				s.relations = append(s.relations, interfering)
			default:
				s.relations = append(s.relations, independent)
			}
		}
	}
	s.work = 2 * len(s.relations)
	return s
}

// Slots is the length of the plan.
func (s *Search) Slots() int { return len(s.best.Schedule) }

// Plan returns the plan, which is read-only.
func (s *Search) Plan() mesh.Plan { return s.best }

// Work is the effort spent so far, in steps of some ten nanoseconds.
func (s *Search) Work() int { return s.work }

// Shorten tries to save a slot, unless it has reached target, for about the given work or until ctx ends, and reports
// whether it did. The next call takes up where this one stopped.
func (s *Search) Shorten(ctx context.Context, target, work int) bool {
	if s.Slots() <= max(target, 2) {
		return false
	}
	s.slots = s.slots[:min(len(s.slots), s.Slots()-1)]
	first := draw.Between(s.rng, coolest, hottest)
	s.delayCost = draw.Between(s.rng, leastDelayCost, mostDelayCost)
	s.accept(s.play(s.slots))
	for began, moves := s.work, 0; len(s.late) > 0; moves++ {
		if s.work-began > work || moves%256 == 0 && ctx.Err() != nil {
			return false
		}
		s.temperature = first * (1 - (1-lastShare)*float64(s.work-began)/float64(work))
		s.move()
	}
	s.best = s.plan(s.Instance, s.best.Tree, s.slots)
	return true
}

func (s *Search) accept(cost float64) {
	s.cost = cost
	s.late = s.appendLate(s.late[:0])
}

// judge keeps the move in hand if the Metropolis rule accepts it.
func (s *Search) judge() bool {
	cost := s.play(s.slots)
	s.work += s.played/2 + len(s.links)/3
	if cost > s.cost+s.temperature*s.rng.ExpFloat64() {
		return false
	}
	s.accept(cost)
	return true
}

func (s *Search) conflict(a, b cell) bool {
	r := s.relations[int(a.link)*len(s.links)+int(b.link)]
	return r == sharingNode || r == interfering && a.channel == b.channel
}

func (s *Search) move() {
	s.work += 5
	t := s.rng.IntN(len(s.slots))
	distance := int(draw.Between(s.rng, 1, float64(len(s.slots))))
	other := t + distance*(1-2*s.rng.IntN(2))
	switch kind := s.rng.IntN(10); {
	case kind < lateCells:
		s.addCell(t, int16(s.late[s.rng.IntN(len(s.late))]))
	case kind < lateCells+anyCells:
		if slot := s.slots[s.rng.IntN(len(s.slots))]; len(slot) > 0 {
			s.addCell(t, slot[s.rng.IntN(len(slot))].link)
		}
	case other < 0 || other >= len(s.slots):
	case kind < lateCells+anyCells+slotMoves:
		s.moveSlot(t, other)
		if !s.judge() {
			s.moveSlot(other, t)
		}
	default:
		s.exchangeChain(t, other)
	}
}

// addCell gives a link a cell in slot t, on a random channel, and drops those in its way.
func (s *Search) addCell(t int, link int16) {
	added := cell{link, int16(s.rng.IntN(min(s.Graphs[0].Capacity, instance.MaxChannels)))}
	if slices.Contains(s.slots[t], added) {
		return
	}
	s.saved[0] = append(s.saved[0][:0], s.slots[t]...)
	s.slots[t] = append(slices.DeleteFunc(s.slots[t], func(c cell) bool { return s.conflict(added, c) }), added)
	if !s.judge() {
		s.slots[t] = append(s.slots[t][:0], s.saved[0]...)
	}
}

func (s *Search) moveSlot(from, to int) {
	moved := s.slots[from]
	s.slots = slices.Insert(slices.Delete(s.slots, from, from+1), to, moved)
}

// exchangeChain moves a cell of slot t to the other slot, those in its way there to t, and so on.
func (s *Search) exchangeChain(t, other int) {
	if len(s.slots[t]) == 0 {
		return
	}
	ends := [2]int{t, other}
	for side, slot := range ends {
		s.saved[side] = append(s.saved[side][:0], s.slots[slot]...)
	}
	// The first kept[side] cells of each slot stay in it. The rest are in the chain.
	a := s.slots[t]
	b := s.slots[other]
	sides := [2][]cell{a, b}
	kept := [2]int{len(a), len(b)}
	take := func(side, k int) {
		kept[side]--
		sides[side][k], sides[side][kept[side]] = sides[side][kept[side]], sides[side][k]
	}
	take(0, s.rng.IntN(len(a)))
	for done := [2]int{len(a), len(b)}; done != kept; {
		side := 0
		if done[0] == kept[0] {
			side = 1
		}
		done[side]--
		c := sides[side][done[side]]
		for k := kept[1-side] - 1; k >= 0; k-- {
			if s.conflict(c, sides[1-side][k]) {
				take(1-side, k)
			}
		}
		s.work += 1 + kept[1-side]/4
	}
	s.chain = append(s.chain[:0], a[kept[0]:]...)
	s.slots[t] = append(a[:kept[0]], b[kept[1]:]...)
	s.slots[other] = append(b[:kept[1]], s.chain...)
	if !s.judge() {
		for side, slot := range ends {
			s.slots[slot] = append(s.slots[slot][:0], s.saved[side]...)
		}
	}
}
