package repair

import "math/rand/v2"

// A layer has one constraint for each node and slot, with a weight.
type layer interface {
	broken(node, slot int32) bool
	// gain is what the weight has risen by, and addGain changes that.
	gain(node, slot int32) int32
	addGain(node, slot, more int32)
	unlist(node, slot int32)
}

type constraint struct {
	layer      layer
	node, slot int32
}

func (c constraint) broken() bool { return c.layer.broken(c.node, c.slot) }

// constraints is what all layers share.
type constraints struct {
	slots int32
	// listed has every constraint that is broken, and some that were. raised has those with a gain.
	listed, raised []constraint
	gains          int
	// step is what a weight rises by at a time.
	step int32
	// cost follows the weighted sum of the violations, for as long as the weights stay the same.
	cost int
	work int
}

const (
	// A weight rises by unitStep at a time if all rates are 1. Otherwise a move changes several
	// amounts at once, and it takes the larger mixedStep to make one pay.
	unitStep, mixedStep = collisionWeight / 8, collisionWeight / 3
	// The mean of the gains stays below meanGain, so that old trouble is forgotten.
	meanGain = 6 * collisionWeight
)

// pick draws a broken constraint, if there is one.
func (all *constraints) pick(rng *rand.Rand) (constraint, bool) {
	for len(all.listed) > 0 {
		i, last := rng.IntN(len(all.listed)), len(all.listed)-1
		c := all.listed[i]
		if c.slot < all.slots && c.broken() {
			return c, true
		}
		c.layer.unlist(c.node, c.slot)
		all.listed[i], all.listed = all.listed[last], all.listed[:last]
		all.work++
	}
	return constraint{}, false
}

// raise adds to a weight. All gains fall by an eighth whenever their mean is above meanGain.
func (all *constraints) raise(c constraint) {
	if c.layer.gain(c.node, c.slot) == 0 {
		all.raised = append(all.raised, c)
	}
	c.layer.addGain(c.node, c.slot, all.step)
	all.work++
	if all.gains += int(all.step); all.gains <= meanGain*(len(all.raised)+int(all.slots)) {
		return
	}
	raised := all.raised
	all.raised, all.gains = raised[:0], 0
	for _, c := range raised {
		gain := c.layer.gain(c.node, c.slot)
		left := gain - (gain+7)/8
		if c.layer.addGain(c.node, c.slot, left-gain); left > 0 {
			all.raised, all.gains = append(all.raised, c), all.gains+int(left)
		}
	}
	all.work += len(raised)
}
