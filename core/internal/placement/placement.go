// Package placement chooses which nodes to make gateways. It proposes sets of them, and leaves each
// set's plan and bound to the solver. A set is first solved briefly, and then for longer while it may
// be the best (successive halving; Karnin, Koren and Somekh, 2013).
package placement

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/rps/rps/core/internal/draw"
	"github.com/rps/rps/core/mesh"
)

// Trial is a set of new gateways, and what is known of it.
type Trial struct {
	// Added is ascending.
	Added []int
	// Plan is the best so far, or nil. Bound is proven.
	Plan  *mesh.NamedPlan
	Bound int
	cells int
	// rounds counts its solves, and running says that one is under way.
	rounds  int
	running bool
}

// Solver solves the problem with more gateways for effort times a short solve's work. It starts from a
// plan unless that is nil, and may stop once its bound reaches cutoff, unless that is 0.
type Solver func(ctx context.Context, added []int, start *mesh.NamedPlan, effort, cutoff int) (plan *mesh.NamedPlan, bound int, err error)

// Search looks for the best set of one size at a time.
type Search struct {
	*Sites
	Solve   Solver
	Threads int
	Rand    *rand.Rand

	mu     sync.Mutex
	trials map[string]*Trial
	// ranked are the trials with a plan, best first. untried are still to have their first solve, in order.
	ranked, untried []*Trial
	// complete says that those two hold every set of this size.
	complete bool
	// vain counts the solves since the best plan last got shorter, and Solves all of them.
	vain, Solves int
}

const (
	// Each further solve of a set gets effortGrowth times the work, up to mostRounds solves.
	effortGrowth, mostRounds = 4, 8
	// The search of several gateways ends after patience solves without a gain, for each gateway.
	patience = 1500
	// A proposal starts from one of the elite best sets.
	elite = 32
	// proposals is how often it may draw a set that was tried before.
	proposals = 50
	// nearlyAsGood is a share of the best length.
	nearlyAsGood = 0.05
)

// Run searches the sets of one more gateway than from has, until they are settled, spent returns true, or ctx
// ends. It returns the best, which always has a plan, and a bound that no set of that size can beat.
func (s *Search) Run(ctx context.Context, from []int, spent func() bool) (best *Trial, bound int, err error) {
	s.spent = func() bool { return ctx.Err() != nil || spent() }
	s.begin(from)
	if err := s.solve(ctx, s.untried[0]); err != nil {
		return nil, 0, err
	}
	var threads errgroup.Group
	for range s.Threads {
		threads.Go(func() error {
			for t := s.next(); t != nil; t = s.next() {
				if err := s.solve(ctx, t); err != nil {
					return err
				}
			}
			return nil
		})
	}
	if err := threads.Wait(); err != nil {
		return nil, 0, err
	}
	return s.ranked[0], s.Bound(), nil
}

// Grow adds to a set of gateways until it has the given size, by the cells that each saves, and solves nothing.
func (s *Search) Grow(added []int, size int, spent func() bool) []int {
	s.spent = spent
	added = slices.Clone(added)
	for len(added) < size {
		added = append(added, s.byGain(added, s.Rand)[0])
	}
	return added
}

func (s *Search) begin(from []int) {
	s.trials = map[string]*Trial{}
	s.ranked = nil
	s.untried = nil
	s.vain = 0
	s.complete = len(from) == 0
	additions := s.byGain(from, s.Rand)
	if s.complete {
		for _, v := range additions {
			s.enlist([]int{v})
		}
		s.complete = len(additions) == len(s.Candidates)
	} else {
		greedy := append(slices.Clone(from), additions[0])
		s.enlist(s.medoids(greedy, s.Rand))
		s.enlist(greedy)
	}
	if len(s.untried) == 0 {
		s.enlist(slices.Clone(s.needed))
	}
}

// enlist puts a set among the untried ones, and reports whether it is new and reaches all nodes.
func (s *Search) enlist(added []int) bool {
	slices.Sort(added)
	key := fmt.Sprint(added)
	if s.trials[key] != nil || !s.reachesAll(added) {
		return false
	}
	t := &Trial{Added: added, Bound: s.countingBound(added, 0)}
	s.trials[key] = t
	s.untried = append(s.untried, t)
	return true
}

// Bound is what no set of the size in hand can beat.
func (s *Search) Bound() int {
	if !s.complete {
		return s.countingBound(nil, len(s.ranked[0].Added))
	}
	bound := s.ranked[0].Bound
	for _, t := range s.trials {
		bound = min(bound, t.Bound)
	}
	return bound
}

// next returns the set to solve, or nil if the thread is done.
func (s *Search) next() *Trial {
	s.mu.Lock()
	defer s.mu.Unlock()
	var t *Trial
	switch {
	case s.spent() || s.ranked[0].Plan.Slots() <= s.Bound():
	case s.complete:
		t = cmp.Or(s.promoted(), s.nextUntried(), s.stillOpen())
	case s.vain < patience*len(s.ranked[0].Added):
		t = s.promoted()
		if t == nil {
			s.propose()
			t = cmp.Or(s.nextUntried(), s.stillOpen())
		}
	}
	if t != nil {
		t.running = true
	}
	return t
}

// mayWin reports whether a set's bound leaves room for a shorter plan than the best.
func (s *Search) mayWin(t *Trial) bool {
	return !t.running && t.rounds < mostRounds && t.Bound < s.ranked[0].Plan.Slots()
}

func (s *Search) nextUntried() *Trial {
	s.untried = slices.DeleteFunc(s.untried, func(t *Trial) bool { return !t.running && !s.mayWin(t) || t.rounds > 0 })
	if k := slices.IndexFunc(s.untried, s.mayWin); k >= 0 {
		return s.untried[k]
	}
	return nil
}

// promoted returns a set that is so good that it is due for a longer solve: the first of every effortGrowth
// sets gets a second round, the first of every effortGrowth² a third, and so on.
func (s *Search) promoted() *Trial {
	for place, t := range s.ranked {
		due := 2 * (place + 1)
		for range t.rounds {
			due *= effortGrowth
		}
		if due <= len(s.ranked) && s.mayWin(t) {
			return t
		}
	}
	return nil
}

// stillOpen returns the best of the sets that may win and have had the fewest solves.
func (s *Search) stillOpen() (open *Trial) {
	for _, t := range s.ranked {
		if s.mayWin(t) && (open == nil || t.rounds < open.rounds) {
			open = t
		}
	}
	return open
}

// propose enlists a good set with one gateway moved: to a node nearby, to one that is still busy late in
// the frame, or to one that shortens many routes.
func (s *Search) propose() {
	for range proposals {
		if len(s.untried) > s.Threads {
			return
		}
		base := s.ranked[s.early(min(elite, len(s.ranked)))]
		added := slices.Clone(base.Added)
		moved := s.Rand.IntN(len(added))
		var to int
		switch s.Rand.IntN(3) {
		case 0:
			to = s.nearby(added[moved], s.Rand)
		case 1:
			to = s.nearby(s.lateSender(base.Plan.Schedule, added[moved]), s.Rand)
		default:
			additions := s.byGain(slices.Delete(slices.Clone(added), moved, moved+1), s.Rand)
			to = additions[s.early(len(additions))]
		}
		if _, candidate := slices.BinarySearch(s.Candidates, to); !candidate || slices.Contains(added, to) {
			continue
		}
		added[moved] = to
		if s.enlist(added) {
			return
		}
	}
}

// early draws a position below n, and favours the first.
func (s *Search) early(n int) int { return min(int(draw.Between(s.Rand, 1, float64(n+1)))-1, n-1) }

// lateSender draws a node that sends in the second half of a schedule, or returns otherwise.
func (s *Search) lateSender(schedule mesh.Schedule, otherwise int) int {
	late := slices.Concat(schedule[len(schedule)/2:]...)
	if len(late) == 0 {
		return otherwise
	}
	return late[s.Rand.IntN(len(late))].From
}

func (s *Search) solve(ctx context.Context, t *Trial) error {
	s.mu.Lock()
	record := 0
	if len(s.ranked) > 0 {
		record = s.ranked[0].Plan.Slots()
	}
	s.mu.Unlock()
	// A local search also needs the plans of the sets that are nearly as good, to go on from them.
	cutoff := record
	if !s.complete && record > 0 && t.rounds == 0 {
		cutoff += 1 + int(nearlyAsGood*float64(record))
	}
	effort := 1
	for range t.rounds {
		effort *= effortGrowth
	}
	plan, bound, err := s.Solve(ctx, t.Added, t.Plan, effort, cutoff)
	if err != nil {
		return err
	}
	cells := 0
	for range plan.Cells() {
		cells++
	}

	s.mu.Lock()
	defer s.mu.Unlock()
	if t.Plan == nil {
		s.ranked = append(s.ranked, t)
	}
	s.Solves++
	s.vain++
	if plan.Slots() < record {
		s.vain = 0
	}
	t.Plan = plan
	t.cells = cells
	t.Bound = max(t.Bound, bound)
	t.rounds++
	t.running = false
	slices.SortStableFunc(s.ranked, func(a, b *Trial) int { return cmp.Or(a.Plan.Slots()-b.Plan.Slots(), a.cells-b.cells) })
	return nil
}
