package tsch

import (
	"context"
	"math"
	"slices"

	"github.com/rps/rps/core/mesh"
)

// Delivery is short below either of these shares.
const (
	// WantedDelivery is what a plan with enough headroom reaches with ease.
	WantedDelivery = 0.999
	// WantedInFrame tells a standing backlog from bad luck.
	WantedInFrame = 0.75
)

// Short reports whether too many packets were lost or late.
func (c Counts) Short() bool { return c.Delivered() < WantedDelivery || c.InFrame() < WantedInFrame }

// headrooms are the values that [Slotframe.Advise] tries.
var headrooms = []float64{1.25, 1.5, 2, 2.5, 3, 4, 6}

// Advice is a change that would make up for short delivery. Fields that are 0 need none.
type Advice struct {
	Headroom float64
	MAC
}

// Advise finds a remedy by further simulations: first the MAC settings that suit the
// frame, then more and more headroom. It returns nil if delivery is not short, if
// nothing helps, or if ctx ends.
func (f *Slotframe) Advise(ctx context.Context, o *Outcome) *Advice {
	if !o.Short() {
		return nil
	}
	var advice Advice
	opts := Options{MAC: o.MAC, Frames: o.Frames, Seed: o.Seed}
	if retries := f.Retries(); o.RetryDrops > 0 && retries > o.Retries {
		advice.Retries, opts.Retries = retries, retries
	}
	if size, err := f.QueueSize(ctx, opts.Retries); err == nil && o.QueueDrops > 0 && size > o.QueueSize {
		advice.QueueSize, opts.QueueSize = size, size
	}
	enough := func(f *Slotframe) bool { return ctx.Err() == nil && !f.Simulate(ctx, opts).Short() && ctx.Err() == nil }
	if opts.MAC != o.MAC && enough(f) {
		return &advice
	}
	for _, advice.Headroom = range headrooms {
		if wider := f.withHeadroom(advice.Headroom); wider != nil && enough(wider) {
			return &advice
		}
	}
	return nil
}

// withHeadroom stands in for a new solve: the cells stay where they are, and each has
// room for as many more sends as its link would get more cells. It returns nil if none would.
func (f *Slotframe) withHeadroom(headroom float64) *Slotframe {
	const scale = 1 << 20 // the new rates' denominator
	wider, changed := *f, false
	wider.Uplinks = slices.Clone(f.Uplinks)
	for i, u := range f.Uplinks {
		if u.Cells == 0 {
			continue
		}
		rate := u.Rate.Float()
		// Round-off must not add a cell where the quotient is whole.
		if cells := math.Ceil(float64(u.Packets)*headroom/(rate*u.PDR) - 1e-9); cells > float64(u.Cells) {
			wider.Uplinks[i].Rate = mesh.Fraction{Num: int64(math.Ceil(scale * rate * cells / float64(u.Cells))), Den: scale}
			changed = true
		}
	}
	if !changed {
		return nil
	}
	return &wider
}
