package deploy

import (
	"fmt"
	"slices"

	"github.com/rps/rps/core/internal/slotframe"
	"github.com/rps/rps/core/mesh"
)

// separate chooses the offsets of a plan under the primary rule, whose channels keep nothing apart. Each cell
// in turn takes the first offset on which neither of its ends hears another cell of the timeslot.
func separate(f *slotframe.Frame) error {
	// latest is, for each node, the last cell so far that it takes part in.
	latest := make([]slotframe.Cell, len(f.Nodes))
	for k := range f.Cells {
		c := &f.Cells[k]
		heard := make([]bool, len(f.Hopping))
		for _, j := range slices.Concat(f.Problem.Heard(c.From), f.Problem.Heard(c.To)) {
			if latest[j].Timeslot == c.Timeslot {
				heard[latest[j].Offset] = true
			}
		}
		c.Offset = slices.Index(heard, false)
		if c.Offset < 0 {
			return fmt.Errorf("in timeslot %d, node %q finds all %d channels in use nearby; "+
				"solve with --interference %s --channels %[3]d", c.Timeslot, f.ID(c.From), len(heard), mesh.Bidirectional)
		}
		latest[c.From] = *c
		latest[c.To] = *c
	}
	return nil
}
