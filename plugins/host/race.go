package host

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/internal/incumbent"
)

// race is what is known in one solve by a portfolio. It pools the members'
// points, so that a claim of one is held against the solutions of all.
type race struct {
	*portfolio
	mu         sync.Mutex
	onProgress func(backend.Progress)
	over       bool
	// known has the best point, which leader found, and no bound.
	known  incumbent.Record
	leader string
	// reported has the best bound that has been passed on.
	reported incumbent.Record
	// claims has the latest of each member, in the order in which they finished.
	claims []*claim
}

// claim is a member's result, or while it runs its latest bound.
type claim struct {
	*member
	result backend.Result
	err    error
}

func newRace(p *portfolio, model *modelfmt.Model, opts backend.Options) *race {
	r := &race{portfolio: p, onProgress: opts.OnProgress, known: incumbent.Record{Model: model}, reported: incumbent.Record{Model: model}}
	for _, m := range p.members {
		r.claims = append(r.claims, &claim{member: m, result: backend.Result{Status: backend.Unknown}})
	}
	r.offer("", opts.Start)
	return r
}

func (r *race) offer(name string, x []float64) bool {
	kept, _ := r.known.OfferPoint(x) // only a start can be infeasible here
	if kept {
		r.leader = name
	}
	return kept
}

func (r *race) index(m *member) int {
	return slices.IndexFunc(r.claims, func(c *claim) bool { return c.member == m })
}

func (r *race) progress(m *member, p backend.Progress) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.over {
		return
	}
	if p.Values != nil && !r.offer(m.name, p.Values) {
		p.Values = nil
	}
	if own := &r.claims[r.index(m)].result; p.HasBound {
		own.Bound, own.HasBound = p.Bound, true
	}
	p.Bound, p.HasBound = r.bound()
	p.HasBound = p.HasBound && r.reported.OfferBound(p.Bound)
	if r.onProgress != nil && (p.Values != nil || p.HasBound) {
		r.onProgress(p)
	}
}

// finish takes in a member's result.
func (r *race) finish(c *claim) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if c.result.HasPoint() {
		r.offer(c.name, c.result.Values)
	}
	i := r.index(c.member)
	r.claims = append(slices.Delete(r.claims, i, i+1), c)
}

// close shuts out the losers' late reports.
func (r *race) close() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.over = true
}

// bestPoint returns a copy of the best point, or nil.
func (r *race) bestPoint() []float64 {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.known.Values)
}

// bound is the best that a quorum of members has claimed, and no point refutes.
func (r *race) bound() (float64, bool) {
	var bounds []float64
	for _, c := range r.claims {
		if c.result.HasBound && !r.known.Refutes(c.result.Bound) {
			bounds = append(bounds, c.result.Bound)
		}
	}
	if len(bounds) < r.quorum {
		return 0, false
	}
	if slices.Sort(bounds); !r.known.Model.Maximize {
		slices.Reverse(bounds)
	}
	return bounds[r.quorum-1], true
}

// verdicts withdraws those that the best point refutes, and returns the rest.
func (r *race) verdicts() []*claim {
	var standing []*claim
	for _, c := range r.claims {
		if c.err != nil || !isVerdict(c.result) {
			continue
		}
		refuted := contradiction(&r.known, c.result)
		if refuted == nil {
			standing = append(standing, c)
			continue
		}
		reason := fmt.Sprintf("%s contradicts it: %v", cmp.Or(r.leader, "the starting point"), refuted)
		c.result = backend.Result{Status: backend.Unknown, Reason: reason}
		r.warn(c.member, "a backend's verdict is false", reason)
	}
	return standing
}

// implies reports whether verdict a makes verdict b true. Two optima that no
// point refutes have one value.
func implies(a, b backend.Status) bool {
	return a == b || b == backend.InfeasibleOrUnbounded && a != backend.Optimal
}

// proof returns the earliest verdict that a quorum shares, and fewer deny. It
// prefers one that has duals.
func (r *race) proof() (proof backend.Result, found bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	verdicts := r.verdicts()
	for _, c := range verdicts {
		var seconds []string
		against := 0
		for _, other := range verdicts {
			switch a, b := other.result.Status, c.result.Status; {
			case other != c && implies(a, b):
				seconds = append(seconds, other.name)
			case !implies(b, a):
				against++
			}
		}
		if votes := 1 + len(seconds); votes >= r.quorum && votes > against && (!found || len(c.result.Duals) > len(proof.Duals)) {
			proof, found = c.result, true
			if proof.Backend = c.name; r.quorum > 1 {
				proof.ConfirmedBy = seconds[0]
			}
		}
	}
	return proof, found
}

// best returns the best point and bound of a race that ended with no proof. It
// is an error if every member failed.
func (r *race) best() (backend.Result, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	res := backend.Result{Status: backend.Unknown}
	if r.known.HasPoint {
		res = backend.Result{Status: backend.Feasible, Values: r.known.Values, Objective: r.known.Objective, Backend: r.leader}
	}
	r.verdicts()
	res.Bound, res.HasBound = r.bound()
	slices.SortFunc(r.claims, func(a, b *claim) int { return cmp.Compare(a.name, b.name) })
	var reasons []string
	var errs []error
	for _, c := range r.claims {
		errs = append(errs, c.err)
		if c.result.Limit == backend.TimeLimit {
			res.Limit = backend.TimeLimit
		}
		switch {
		case c.err != nil:
			reasons = append(reasons, c.err.Error())
		case isVerdict(c.result):
			reasons = append(reasons, fmt.Sprintf("%s says %s, which no other backend confirmed", c.name, c.result.Status))
		case c.result.Reason != "":
			reasons = append(reasons, c.name+": "+c.result.Reason)
		}
	}
	res.Reason = strings.Join(reasons, "; ")
	if slices.Contains(errs, nil) {
		return res, nil
	}
	return res, joinErrors(errs)
}

// trouble returns what went wrong in a solve, if more did than a limit.
func (c *claim) trouble() error {
	if limit := c.result.Limit; c.err == nil && c.result.Reason != "" && (limit == backend.NoLimit || limit == backend.OtherLimit) {
		return errors.New(c.result.Reason)
	}
	return c.err
}

// joinErrors wraps errors, none of them nil, in one line.
func joinErrors(errs []error) error {
	joined := errs[0]
	for _, err := range errs[1:] {
		joined = fmt.Errorf("%w; %w", joined, err)
	}
	return joined
}
