package search

import (
	"sync"

	"github.com/rps/rps/plugins/native/internal/domain"
)

// conflictGrowth is by how much each conflict outweighs the one before.
const conflictGrowth = 1.02

// history is what the workers have seen of each way of branching.
type history struct {
	mu    sync.Mutex
	sides []record
	// total sums the records, and bump is the weight of the next conflict.
	total record
	bump  float64
}

// record is the past of raising one side: a column's up or down branch.
type record struct {
	// gain is the rise of the bound for each unit moved: the pseudocost.
	gain mean
	// inferences is the number of bounds that propagation then tightened.
	inferences mean
	conflicts  float64
}

type mean struct{ sum, count float64 }

func (m *mean) add(x float64) { m.sum, m.count = m.sum+x, m.count+1 }

// or returns the mean, or the fallback if there are no samples.
func (m mean) or(fallback float64) float64 {
	if m.count == 0 {
		return fallback
	}
	return m.sum / m.count
}

// inherit starts a history for the given columns of an earlier one, or of none.
func (h *history) inherit(past *history, columns []int) {
	h.sides = make([]record, 2*len(columns))
	if past == nil {
		return
	}
	past.mu.Lock()
	defer past.mu.Unlock()
	for k, j := range columns {
		copy(h.sides[2*k:2*k+2], past.sides[2*j:])
	}
	h.total, h.bump = past.total, past.bump
}

func (h *history) noteGain(side domain.Side, gain float64) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.sides[side].gain.add(max(0, gain))
	h.total.gain.add(max(0, gain))
}

func (h *history) noteInferences(side domain.Side, count int) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.sides[side].inferences.add(float64(count))
	h.total.inferences.add(float64(count))
}

func (h *history) noteConflict(bounds []domain.Bound) {
	if len(bounds) == 0 {
		return
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	const tooLarge = 1e100
	if h.bump = max(1, h.bump*conflictGrowth); h.bump > tooLarge {
		for side := range h.sides {
			h.sides[side].conflicts /= h.bump
		}
		h.total.conflicts, h.bump = h.total.conflicts/h.bump, 1
	}
	for _, b := range bounds {
		h.sides[b.Side].conflicts += h.bump
		h.total.conflicts += h.bump
	}
}
