package sequence

import (
	"math/bits"
	"slices"

	"github.com/rps/rps/core/internal/instance"
)

// slotSets lists the sets of links that fit in one slot.
type slotSets struct {
	interferes, sharesNode []uint64
	channels               int
	// maximal leaves out the sets that another link could join. With endless queues, having sent more never hurts.
	maximal bool
	cache   map[uint64][]uint64
	// work is the effort of the listing under way, which ends for good once stop says so.
	work    int
	stop    func(work int) bool
	stopped bool
}

func newSlotSets(inst *instance.Instance, links []link, maximal bool) slotSets {
	s := slotSets{interferes: make([]uint64, len(links)), sharesNode: make([]uint64, len(links)),
		channels: inst.Graphs[0].Capacity, maximal: maximal, cache: map[uint64][]uint64{}}
	for k, a := range links {
		for l, b := range links {
			if inst.Graphs[0].Conflict(a.arc, b.arc) {
				s.interferes[k] |= 1 << l
			}
			// With one channel, any conflict is as good as a shared node.
			if inst.Graphs[len(inst.Graphs)-1].Conflict(a.arc, b.arc) {
				s.sharesNode[k] |= 1 << l
			}
		}
	}
	return s
}

// of returns the non-empty sets of ready links, those with the first links first, and
// adds its effort to work. It reports false if it was stopped.
func (s *slotSets) of(ready uint64, work *int) ([]uint64, bool) {
	sets, known := s.cache[ready]
	if !known {
		s.work = *work
		sets = s.extend(nil, 0, ready, 0)
		if *work = s.work; s.stopped {
			return nil, false
		}
		s.cache[ready] = sets
	}
	return sets, true
}

// extend appends the sets that add some of the candidates to chosen, as in the algorithm of
// Bron and Kerbosch (1973). The links of passed were left out although they share no node with chosen.
func (s *slotSets) extend(sets []uint64, chosen, candidates, passed uint64) []uint64 {
	s.work += 4
	if s.stopped = s.stopped || s.stop(s.work); s.stopped {
		return sets
	}
	for rest := passed; s.maximal && rest != 0; rest &= rest - 1 {
		k := bits.TrailingZeros64(rest)
		if s.interferes[k]&candidates == 0 && (candidates == 0 || s.channels == 1) && s.fits(chosen|1<<k) {
			return sets
		}
	}
	if candidates == 0 {
		if chosen != 0 {
			sets = append(sets, chosen)
		}
		return sets
	}
	k := bits.TrailingZeros64(candidates)
	if s.fits(chosen | 1<<k) {
		sets = s.extend(sets, chosen|1<<k, candidates&^s.sharesNode[k], passed&^s.sharesNode[k])
		passed |= 1 << k
	}
	return s.extend(sets, chosen, candidates&^(1<<k), passed)
}

// fits takes links that share no node.
func (s *slotSets) fits(set uint64) bool {
	return s.channels == 1 || bits.OnesCount64(set) <= s.channels || s.assign(set, nil) != nil
}

// assign spreads the set over the channels in use and new ones, and returns each channel's links or nil.
func (s *slotSets) assign(set uint64, channels []uint64) []uint64 {
	if s.work += 6; set == 0 {
		return channels
	}
	k := bits.TrailingZeros64(set)
	for c := range min(len(channels)+1, s.channels) {
		if c < len(channels) && channels[c]&s.interferes[k] != 0 {
			continue
		}
		with := append(slices.Clone(channels), 0)[:max(len(channels), c+1)]
		with[c] |= 1 << k
		if done := s.assign(set&^(1<<k), with); done != nil {
			return done
		}
	}
	return nil
}
