package instance

import "github.com/rps/rps/core/mesh"

// Cells collects a schedule slot by slot, in few allocations.
type Cells struct {
	sends []mesh.Transmission
	// channels is nil if the problem has only one.
	channels []int
	ends     []int32
}

// NewCells returns an empty schedule with room for the given number of cells.
func (inst *Instance) NewCells(room int) *Cells {
	c := &Cells{sends: make([]mesh.Transmission, 0, room)}
	if inst.Problem.Channels() > 1 {
		c.channels = make([]int, 0, room)
	}
	return c
}

// Add puts a cell in the current slot.
func (c *Cells) Add(send mesh.Transmission, channel int) {
	if c.sends = append(c.sends, send); c.channels != nil {
		c.channels = append(c.channels, channel)
	}
}

// EndSlot begins the next slot.
func (c *Cells) EndSlot() { c.ends = append(c.ends, int32(len(c.sends))) }

// Plan returns the slots that were ended.
func (c *Cells) Plan(tree mesh.Tree) mesh.Plan {
	plan := mesh.Plan{Tree: tree, Schedule: split(c.sends, c.ends)}
	if c.channels != nil {
		plan.Channels = split(c.channels, c.ends)
	}
	return plan
}

func split[T any](all []T, ends []int32) [][]T {
	parts, from := make([][]T, len(ends)), int32(0)
	for t, to := range ends {
		parts[t], from = all[from:to:to], to
	}
	return parts
}
