package host

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/internal/incumbent"
)

// heat is one solve of a race. It pools the entrants' points, so that a claim of
// one is held against the solutions of all.
type heat struct {
	mu         sync.Mutex
	onProgress func(backend.Progress)
	over       bool
	// known has the best point, which leader found, and no bound.
	known  incumbent.Record
	leader string
	// reported has the best bound that has been passed on.
	reported incumbent.Record
	finishes []finish
}

// finish is how one entrant's solve ended.
type finish struct {
	*entrant
	result backend.Result
	err    error
}

func newHeat(model *modelfmt.Model, opts backend.Options) *heat {
	h := &heat{onProgress: opts.OnProgress, known: incumbent.Record{Model: model}, reported: incumbent.Record{Model: model}}
	h.offer("", opts.Start)
	return h
}

func (h *heat) offer(name string, x []float64) bool {
	kept, _ := h.known.OfferPoint(x) // only a start can be infeasible here
	if kept {
		h.leader = name
	}
	return kept
}

func (h *heat) progress(name string, p backend.Progress) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.over {
		return
	}
	if p.Values != nil && !h.offer(name, p.Values) {
		p.Values = nil
	}
	p.HasBound = p.HasBound && !h.known.Refutes(p.Bound) && h.reported.OfferBound(p.Bound)
	if h.onProgress != nil && (p.Values != nil || p.HasBound) {
		h.onProgress(p)
	}
}

// close shuts out the losers' late reports.
func (h *heat) close() {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.over = true
}

// judge reports whether f is a proof that stands, or else what went wrong in it,
// if more did than a limit.
func (h *heat) judge(f finish) (won bool, trouble string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if f.result.HasPoint() {
		h.offer(f.name, f.result.Values)
	}
	if f.err == nil && isVerdict(f.result) {
		refuted := contradiction(&h.known, f.result)
		if refuted == nil {
			return true, ""
		}
		f.result = backend.Result{Status: backend.Unknown, Reason: "its answer was rejected: " + refuted.Error()}
	}
	h.finishes = append(h.finishes, f)
	switch {
	case f.err != nil:
		return false, f.err.Error()
	case f.result.Limit == backend.NoLimit || f.result.Limit == backend.OtherLimit:
		return false, f.result.Reason
	}
	return false, ""
}

// best returns the best point and bound of a heat that nobody won. It is an
// error if every entrant failed.
func (h *heat) best() (backend.Result, error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	res := backend.Result{Status: backend.Unknown}
	if h.known.HasPoint {
		res = backend.Result{Status: backend.Feasible, Values: h.known.Values, Objective: h.known.Objective, Backend: h.leader}
	}
	slices.SortFunc(h.finishes, func(a, b finish) int { return cmp.Compare(a.name, b.name) })
	bounds := incumbent.Record{Model: h.known.Model}
	var reasons []string
	var errs []error
	for _, f := range h.finishes {
		errs = append(errs, f.err)
		if f.result.HasBound && !h.known.Refutes(f.result.Bound) {
			bounds.OfferBound(f.result.Bound)
		}
		if f.result.Limit == backend.TimeLimit {
			res.Limit = backend.TimeLimit
		}
		if f.err != nil {
			reasons = append(reasons, f.err.Error())
		} else if f.result.Reason != "" {
			reasons = append(reasons, f.name+": "+f.result.Reason)
		}
	}
	res.Bound, res.HasBound, res.Reason = bounds.Bound, bounds.HasBound, strings.Join(reasons, "; ")
	if slices.Contains(errs, nil) {
		return res, nil
	}
	return res, joinErrors(errs)
}

// joinErrors wraps errors, none of them nil, in one line.
func joinErrors(errs []error) error {
	joined := errs[0]
	for _, err := range errs[1:] {
		joined = fmt.Errorf("%w; %w", joined, err)
	}
	return joined
}
