package search

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rps/rps/modelfmt"
)

// Reports of a bound alone come in a burst of reportBurst at most, and beyond that
// one every reportInterval.
const reportBurst, reportInterval = 10, 20 * time.Millisecond

// sharedFloat is a number that workers read without a lock.
type sharedFloat struct{ bits atomic.Uint64 }

func (f *sharedFloat) load() float64 { return math.Float64frombits(f.bits.Load()) }

func (f *sharedFloat) store(x float64) { f.bits.Store(math.Float64bits(x)) }

// incumbent is the best point and bound for the caller's model.
type incumbent struct {
	model      *modelfmt.Model
	objective  sharedFloat
	onProgress func(point []float64, bound float64)

	mu        sync.Mutex
	point     []float64 // replaced, never changed
	bound     float64
	paidUntil time.Time
}

func newIncumbent(model *modelfmt.Model, onProgress func([]float64, float64)) *incumbent {
	b := &incumbent{model: model, onProgress: onProgress, bound: math.Inf(-1)}
	b.objective.store(math.Inf(1))
	return b
}

// value returns the objective of the best point, or +Inf.
func (b *incumbent) value() float64 { return b.objective.load() }

func (b *incumbent) current() []float64 {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.point
}

// offer reports whether x is feasible, and keeps it if it is the best so far.
func (b *incumbent) offer(x []float64) bool {
	if b.model.Check(x, modelfmt.Tolerance) != nil {
		return false
	}
	value := b.model.Objective(x)
	b.mu.Lock()
	defer b.mu.Unlock()
	if value < b.value() {
		b.point = x
		b.objective.store(value)
		b.report(x)
	}
	return true
}

// offerStart offers a copy of x, with its integer columns made exactly whole.
func (b *incumbent) offerStart(x []float64) {
	if x != nil && len(x) == len(b.model.Columns) && b.model.Check(x, modelfmt.Tolerance) == nil {
		b.offer(rounded(b.model, x))
	}
}

// raiseBound records that no point better than the incumbent lies below bound.
func (b *incumbent) raiseBound(bound float64) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if bound = min(bound, b.value()); bound > b.bound && !math.IsInf(bound, 1) {
		b.bound = bound
		if b.onProgress != nil && b.mayReport() {
			b.report(nil)
		}
	}
}

// mayReport charges a report to the allowance, if there is one left.
func (b *incumbent) mayReport() bool {
	now := time.Now()
	if b.paidUntil.Before(now) {
		b.paidUntil = now
	}
	if b.paidUntil.Sub(now) >= reportBurst*reportInterval {
		return false
	}
	b.paidUntil = b.paidUntil.Add(reportInterval)
	return true
}

func (b *incumbent) report(point []float64) {
	if b.onProgress != nil {
		b.onProgress(point, min(b.bound, b.value()))
	}
}

// rounded returns a copy of x with the integer columns rounded.
func rounded(model *modelfmt.Model, x []float64) []float64 {
	x = slices.Clone(x)
	for j := range x {
		if model.Columns[j].Integer {
			x[j] = math.Round(x[j]) + 0 // never a negative zero
		}
	}
	return x
}
