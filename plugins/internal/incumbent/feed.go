package incumbent

import (
	"sync"

	"github.com/rps/rps/modelfmt"
)

// Feed records the progress that a running solver reports, from any goroutine,
// so that a result can be made of it if the solver is late or leaves it out.
type Feed struct {
	mu     sync.Mutex
	record Record
	closed bool
}

// NewFeed returns an open feed, whose incumbent is start if that is feasible.
func NewFeed(model *modelfmt.Model, start []float64) (f *Feed, feasible bool) {
	f = &Feed{record: Record{Model: model}}
	_, err := f.record.OfferPoint(start)
	return f, err == nil
}

// Post records a point, which may be nil, and a bound, and then calls forward.
// Posts take turns, and do nothing once the feed is closed.
func (f *Feed) Post(x []float64, bound float64, hasBound bool, forward func()) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.closed {
		return
	}
	if x != nil {
		_, _ = f.record.OfferPoint(x) // an infeasible point is passed on, but not kept
	}
	if hasBound {
		f.record.OfferBound(bound)
	}
	forward()
}

// Close makes later posts harmless, and returns what was recorded.
func (f *Feed) Close() Record {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.closed = true
	return f.record
}
