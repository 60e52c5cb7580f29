// Package auto is the fast method. Some tasks look for plans and others raise the bound, and
// they stop when the two meet. tasks.go lists them, and params.go has their constants.
//
// A task works in short steps and counts its work, which does not depend on the machine. Each
// thread steps whichever of its tasks has had the least of its share, so a single thread behaves
// the same in every run.
package auto

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/hashicorp/go-hclog"
	"golang.org/x/sync/errgroup"

	"github.com/rps/rps/core/internal/bound"
	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/incumbent"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
	backend "github.com/rps/rps/plugins/backend/contract"
)

// Config is one search.
type Config struct {
	// Subframes has the uplink, and then the downlink if there is one.
	Subframes []Subframe
	// Frame describes a whole plan. Whole keeps the best, and is nil if that is the uplink's.
	Frame   *Frame
	Whole   *incumbent.Best
	Backend backend.Backend
	Threads int
	Seed    int64
	Logger  hclog.Logger
	Params  Params
	// Cutoff, unless 0, is a length that the problem most likely cannot meet. The flow then tries to show that first.
	Cutoff int
	// WorkLimit, unless 0, ends the search after so much work. No task then goes by the clock.
	WorkLimit int
}

// Subframe is the problem of one direction, taken by itself.
type Subframe struct {
	Best *incumbent.Tracker
	// Start, unless nil, is the tree from which the search begins.
	Start mesh.Tree
	// Exact closes the gap with the time-indexed model, or returns nil early if the
	// model is above maxBytes or ctx ends. The cliques are known bottlenecks.
	Exact func(ctx context.Context, maxBytes int64, cliques [][]instance.Arc) error
}

// The reasons for which Run ends early.
var (
	// ErrUnproven comes after a warning that the backend has failed.
	ErrUnproven = errors.New("the backend failed before the proof was complete")
	// ErrWorkLimit says that Config.WorkLimit is used up.
	ErrWorkLimit = errors.New("the limit on work is reached")
)

// Search is what the threads share.
type Search struct {
	Config
	pools []pool
	// work is that of all threads.
	work atomic.Int64
	// workToBest is the first thread's, up to the best schedule. Later work depends on how soon a backend reaches its verdict.
	workToBest int

	// backendFailed switches off the tasks that need the backend.
	backendFailed atomic.Bool
	wholeHeadway  headway
	// changes is nil until SeekFewestChanges is called.
	changes *changes
	// workLimit is that of the run in hand, or 0.
	workLimit int

	mu    sync.Mutex
	stats []*Stats
}

// New returns a search that has not begun.
func New(cfg Config) *Search {
	return &Search{Config: cfg, pools: make([]pool, len(cfg.Subframes))}
}

// Run searches until the goal is settled, enough returns true, or ctx ends. If the backend fails,
// the search for plans goes on for as long as it makes headway.
func (s *Search) Run(ctx context.Context, enough func() bool) error {
	return s.run(ctx, s.WorkLimit, enough)
}

// RunFor is Run for about so much work on each thread.
func (s *Search) RunFor(ctx context.Context, work int, enough func() bool) error {
	return s.run(ctx, int(s.work.Load())+max(1, work)*s.Threads, enough)
}

func (s *Search) run(ctx context.Context, workLimit int, enough func() bool) error {
	s.workLimit = workLimit
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	var threads errgroup.Group
	for index := range s.Threads {
		threads.Go(func() error {
			defer stop()
			t := newThread(s, index)
			defer t.close()
			return t.run(ctx, func() bool { return s.settled() || enough() })
		})
	}
	return threads.Wait()
}

// Work is that of all threads so far.
func (s *Search) Work() int { return int(s.work.Load()) }

// WorkToBest is the work after which the first thread saw the best schedule.
func (s *Search) WorkToBest() int { return s.workToBest }

func (s *Search) settled() bool {
	if s.changes == nil {
		return s.shortestIsSettled()
	}
	return s.changes.settled() || s.changes.stalled(changesStall, math.MaxInt) && s.shortestIsSettled()
}

func (s *Search) shortestIsSettled() bool {
	if s.Whole != nil {
		return s.wholeIsSettled()
	}
	return !s.open()
}

func (s *Search) open() bool {
	return slices.ContainsFunc(s.Subframes, func(f Subframe) bool { return f.Best.Open() })
}

// uses reports whether a task or strategy is switched on.
func (s *Search) uses(name string) bool { return !slices.Contains(s.Params.Off, name) }

// withinLimit cuts an allowance of work down to what the limit leaves.
func (s *Search) withinLimit(work int) int {
	if s.workLimit == 0 {
		return work
	}
	return max(1, min(work, s.workLimit-int(s.work.Load())))
}

func (s *Search) newRand(stream int) *rand.Rand {
	return rand.New(rand.NewPCG(uint64(s.Seed), uint64(stream)))
}

// view is one thread's view of one subframe.
type view struct {
	*thread
	Subframe
	*instance.Instance
	pool *pool
}

func (t *thread) view(subframe int) view {
	f := t.Subframes[subframe]
	return view{thread: t, Subframe: f, Instance: f.Best.Instance, pool: &t.pools[subframe]}
}

func (v view) lower() int {
	lower, _ := v.Best.Gap()
	return lower
}

func (v view) upper() int {
	_, upper := v.Best.Gap()
	return upper
}

func (v view) severalGateways() bool { return len(v.Net.Gateways()) > 1 }

// gapIsWide reports whether a few slots would not close the gap.
func (v view) gapIsWide() bool {
	lower, upper := v.Best.Gap()
	return upper-lower > narrowestWideGap && float64(upper-lower) > wideGap*float64(upper)
}

func (v view) newSeparator() *cuts.Separator { return cuts.NewSeparator(v.Instance, v.Best.Certified) }

// offer gives the tracker a plan, and credits what it saves to the running task.
func (v view) offer(plan mesh.Plan) error {
	v.creditSlots(v.upper() - len(plan.Schedule))
	return v.Best.OfferOwn(plan)
}

// raise gives the tracker a bound, and credits what it gains to the running task.
func (v view) raise(e *bound.Evidence) error {
	v.creditBound(e.Slots - v.lower())
	return v.Best.Raise(e)
}
