package tsch

import (
	"context"
	"math"

	"github.com/rps/rps/core/internal/slotframe"
	"github.com/rps/rps/core/mesh"
)

// Delivery is short below either of these shares.
const (
	// wantedDelivery is what a plan with enough headroom reaches with ease.
	wantedDelivery = 0.999
	// wantedInFrame tells a standing backlog from bad luck.
	wantedInFrame = 0.75
)

// retryLoss is the share of its packets that the worst link may give up. Twenty such hops still
// leave wantedDelivery.
const retryLoss = 5e-5

// headrooms are the values that [Outcome.Advise] tries.
var headrooms = []float64{1.25, 1.5, 2, 2.5, 3, 4, 6}

// Short reports whether under 99.9% of the packets arrived, or under 75% within their own frame. Under
// failures or a trace only the first counts, since spare cells keep no order.
func (o *Outcome) Short() bool {
	return o.Delivered() < wantedDelivery || !o.disturbed() && o.InFrame() < wantedInFrame
}

func (o *Outcome) disturbed() bool { return len(o.opts.Failed) > 0 || o.opts.Trace != nil }

// Advice is a change that would make up for short delivery. Fields that are 0 need none.
type Advice struct {
	// Headroom is for a new solve. It is an estimate.
	Headroom         float64
	Tries, QueueSize int
}

// Advise looks for a remedy by further simulations: first the tries and queues that suit the plan, then more
// and more headroom. It returns nil if delivery is not short, if nothing helps, or if the run was interrupted or
// had failures or a trace. The only error is that of ctx.
func (o *Outcome) Advise(ctx context.Context) (*Advice, error) {
	if !o.Short() || o.disturbed() || o.Interrupted || o.frame == nil {
		return nil, nil
	}
	var advice Advice
	opts := o.opts
	opts.Progress = nil
	if tries := o.suitedTries(); o.RetryDrops > 0 && tries > o.Tries {
		advice.Tries = tries
		opts.Tries = tries
	}
	size, err := suitedQueue(ctx, o.frame, opts.Tries)
	if err != nil {
		return nil, err
	}
	if o.QueueDrops > 0 && size > o.QueueSize {
		advice.QueueSize = size
		opts.QueueSize = size
	}
	for _, headroom := range append([]float64{0}, headrooms...) {
		s := newSimulator(o.frame, opts)
		widened := s.widen(headroom)
		if !widened && (headroom > 0 || advice == Advice{}) {
			continue
		}
		trial, backlog := s.run(ctx)
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if backlog == nil && !trial.Short() {
			advice.Headroom = headroom
			return &advice, nil
		}
	}
	return nil, nil
}

// suitedTries is the limit at which even the worst link in use seldom gives a packet up.
func (o *Outcome) suitedTries() int {
	least := 1.0
	for i, node := range o.frame.Nodes {
		if node.Up.Packets+node.Down.Packets > 0 {
			least = min(least, o.Nodes[i].Uplink.PDR)
		}
	}
	tries := math.Ceil(math.Log(retryLoss) / math.Log1p(-least))
	return min(max(int(tries), standardTries), maxTries)
}

// widen stands in for a new solve with this headroom. The cells stay where they are, and each has room for
// as many more sends as its link would get more cells. It reports whether any link would.
func (s *simulator) widen(headroom float64) bool {
	widened := false
	for i, node := range s.Nodes {
		widened = s.stations[i].toParent.widen(node.Up, headroom) || widened
		widened = s.stations[i].fromParent.widen(node.Down, headroom) || widened
	}
	return widened
}

func (l *link) widen(load slotframe.Load, headroom float64) bool {
	const scale = 1 << 20 // the new rate's denominator
	if load.Cells == 0 {
		return false
	}
	rate := l.rate.Float()
	// Round-off must not add a cell where the quotient is whole.
	cells := math.Ceil(float64(load.Packets)*headroom/(rate*l.pdr) - 1e-9)
	if cells <= float64(load.Cells) {
		return false
	}
	l.rate = mesh.Fraction{Num: int64(math.Ceil(scale * rate * cells / float64(load.Cells))), Den: scale}
	return true
}
