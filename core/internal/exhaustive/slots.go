package exhaustive

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/rps/rps/core/mesh"
)

// senders is a set of nodes, a bit each. On a given tree it is also a set of links.
type senders uint

func (set senders) size() int { return bits.OnesCount(uint(set)) }

func (set senders) all() iter.Seq[int] {
	return func(yield func(int) bool) {
		for rest := uint(set); rest != 0 && yield(bits.TrailingZeros(rest)); {
			rest &= rest - 1
		}
	}
}

// slot is a set of links that may be active together, with a channel for each sender.
type slot struct {
	senders senders
	channel [maxNodes]uint8
}

// allSlots lists every set of the tree's links that may share a slot, the largest first.
func allSlots(p *mesh.Problem, tree mesh.Tree) []slot {
	var slots []slot
	listed := map[senders]bool{}
	// Channels are alike, so a cell takes one of those in use or the next.
	var extend func(s slot, first, inUse int)
	extend = func(s slot, first, inUse int) {
		if s.senders != 0 && !listed[s.senders] {
			listed[s.senders], slots = true, append(slots, s)
		}
		for v := first; v < len(tree); v++ {
			for c := range min(inUse+1, p.Channels()) {
				if tree[v] != mesh.NoParent && !p.Wired(v, tree[v]) && fits(p, tree, s, v, uint8(c)) {
					larger := s
					larger.senders, larger.channel[v] = s.senders|1<<v, uint8(c)
					extend(larger, v+1, max(inUse, c+1))
				}
			}
		}
	}
	extend(slot{}, 0, 0)
	slices.SortStableFunc(slots, func(a, b slot) int { return b.senders.size() - a.senders.size() })
	return slots
}

// fits compares i's cell on a channel with each cell of the slot.
func fits(p *mesh.Problem, tree mesh.Tree, s slot, i int, channel uint8) bool {
	for k := range s.senders.all() {
		j, l := tree[i], tree[k]
		data, acknowledgements := p.Hears(j, k) || p.Hears(l, i), p.Hears(i, k) || p.Hears(j, l)
		switch rule := p.Interference(); {
		case i == l || j == k || j == l:
			return false
		case s.channel[k] != channel:
		case rule == mesh.Protocol && data, rule == mesh.Bidirectional && (data || acknowledgements):
			return false
		}
	}
	return true
}

// group is a set of links of which no slot has more than width.
type group struct {
	links senders
	width int
}

// groups lists the sets of links that any further link would widen.
func groups(links senders, slots []slot) []group {
	width := make([]int, links+1)
	for _, s := range slots {
		width[s.senders] = s.senders.size()
	}
	for set := range links + 1 {
		for v := range set.all() {
			width[set] = max(width[set], width[set&^(1<<v)])
		}
	}
	var found []group
	for set := links; set != 0; set = (set - 1) & links {
		largest := true
		for v := range (links &^ set).all() {
			largest = largest && width[set|1<<v] > width[set]
		}
		if largest {
			found = append(found, group{set, width[set]})
		}
	}
	return found
}
