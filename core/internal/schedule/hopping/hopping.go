// Package hopping chooses a plan's channel offsets with channel hopping in mind.
//
// A TSCH cell is sent on the frequency (slot + offset) mod the length of the hopping sequence. Real links are
// often good on some frequencies and dead on others. If a link's cells all fall on one frequency, so do a
// packet's retries, and it is lost where another frequency would have carried it.
package hopping

import (
	"cmp"
	"slices"

	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
)

// Diversify renumbers the channels within each slot of the uplink, so that successive cells of a link fall on
// different frequencies. The slowest links choose first. Cells that shared a channel still do, and no others, so
// the plan stays valid. It returns the plan as it is if there are more than instance.MaxChannels.
func Diversify(p *mesh.Problem, plan mesh.Plan) mesh.Plan {
	channels := p.Channels()
	if channels == 1 || channels > instance.MaxChannels || plan.Channels == nil {
		return plan
	}
	plan.Channels = slices.Clone(plan.Channels)
	plan.Spare = slices.Clone(plan.Spare)
	bySlot := make([][]cell, len(plan.Schedule))
	for t, slot := range plan.Schedule {
		plan.Channels[t] = slices.Clone(plan.Channels[t])
		for k, link := range slot {
			bySlot[t] = append(bySlot[t], cell{link, &plan.Channels[t][k]})
		}
	}
	for k, c := range plan.Spare {
		bySlot[c.Slot] = append(bySlot[c.Slot], cell{mesh.Transmission{From: c.From, To: c.To}, &plan.Spare[k].Channel})
	}

	h := history{problem: p, recent: map[mesh.Transmission][]float64{}}
	for t, cells := range bySlot {
		renumbered := h.renumber(t, cells)
		for _, c := range cells {
			*c.channel = renumbered[*c.channel]
			h.note(c.link, (t+*c.channel)%channels)
		}
	}
	return plan
}

type cell struct {
	link    mesh.Transmission
	channel *int
}

// history has, for each link and frequency, how lately the link's cells have used it.
type history struct {
	problem *mesh.Problem
	recent  map[mesh.Transmission][]float64
}

// note counts a cell, and halves the weight of the link's earlier ones.
func (h *history) note(link mesh.Transmission, frequency int) {
	if h.recent[link] == nil {
		h.recent[link] = make([]float64, h.problem.Channels())
	}
	for f := range h.recent[link] {
		h.recent[link][f] /= 2
	}
	h.recent[link][frequency]++
}

// renumber returns a new number for each channel that the cells of slot t use. No two get the same.
func (h *history) renumber(t int, cells []cell) map[int]int {
	channels := h.problem.Channels()
	weight := func(c cell) float64 { return 1 / h.problem.Rate(c.link.From, c.link.To).Float() }
	slices.SortStableFunc(cells, func(a, b cell) int { return cmp.Compare(weight(b), weight(a)) })
	repeats := make([][]float64, channels)
	for _, c := range cells {
		if repeats[*c.channel] == nil {
			repeats[*c.channel] = make([]float64, channels)
		}
		for frequency, lately := range h.recent[c.link] {
			repeats[*c.channel][frequency] += weight(c) * weight(c) * lately
		}
	}

	free := make([]int, channels)
	for channel := range free {
		free[channel] = channel
	}
	renumbered := map[int]int{}
	for _, c := range cells {
		if _, done := renumbered[*c.channel]; done {
			continue
		}
		cost := repeats[*c.channel]
		best := slices.MinFunc(free, func(a, b int) int { return cmp.Compare(cost[(t+a)%channels], cost[(t+b)%channels]) })
		renumbered[*c.channel] = best
		free = slices.DeleteFunc(free, func(channel int) bool { return channel == best })
	}
	return renumbered
}
