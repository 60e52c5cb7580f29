package deploy

import (
	"fmt"
	"slices"

	"github.com/rps/rps/cli/internal/tsch"
	"github.com/rps/rps/core/mesh"
)

const noOffset = -1

// spreader chooses channel offsets. It spreads each slot's cells over the whole
// hopping sequence, which guards against interferers that nobody measured.
type spreader struct {
	*tsch.Slotframe
	// offset is, for each node, that of its cell in the slot at hand.
	offset []int
}

func newSpreader(f *tsch.Slotframe) *spreader {
	return &spreader{f, slices.Repeat([]int{noOffset}, len(f.Uplinks))}
}

// spread returns the offsets of slot t. Each cell in turn leaves its planned channel for
// the emptiest offset on which neither of its ends hears another cell, if there is one.
// Under the primary rule, planned channels keep nothing apart, so there must be one.
func (s *spreader) spread(t int) ([]int, error) {
	slot, load := s.Plan.Schedule[t], make([]int, len(s.Hopping))
	planned := s.Problem.Interference() != mesh.Primary
	offsets := slices.Repeat([]int{noOffset}, len(slot))
	for k, c := range slot {
		if planned {
			offsets[k] = s.Plan.Channel(t, k)
			load[offsets[k]]++
			s.set(c, offsets[k])
		}
	}
	for k, c := range slot {
		if planned {
			load[offsets[k]]--
			s.set(c, noOffset)
		}
		if quiet := s.emptiestQuiet(c, load); quiet != noOffset {
			offsets[k] = quiet
		} else if !planned {
			return nil, fmt.Errorf("in slot %d, node %q finds all %d channels in use nearby; solve with --interference %s --channels %[3]d",
				t+1, s.Problem.Network().Node(c.From).ID, len(load), mesh.Bidirectional)
		}
		load[offsets[k]]++
		s.set(c, offsets[k])
	}
	for _, c := range slot {
		s.set(c, noOffset)
	}
	return offsets, nil
}

func (s *spreader) set(c mesh.Transmission, offset int) {
	s.offset[c.From], s.offset[c.To] = offset, offset
}

func (s *spreader) emptiestQuiet(c mesh.Transmission, load []int) int {
	heard := make([]bool, len(load))
	for _, end := range [2]int{c.From, c.To} {
		for _, j := range s.Problem.Heard(end) {
			if s.offset[j] != noOffset {
				heard[s.offset[j]] = true
			}
		}
	}
	best := noOffset
	for offset := range load {
		if !heard[offset] && (best == noOffset || load[offset] < load[best]) {
			best = offset
		}
	}
	return best
}
