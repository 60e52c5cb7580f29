// Package auto is the fast method. Primal heuristics look for a tree and pack its
// slots, bounding raises the bound, and they stop when the two meet.
//
// Each does its work in short steps and counts it on a clock of its own, which
// does not depend on the machine. A thread always steps whichever of its tasks is
// furthest behind, so a single thread behaves the same in every run.
package auto

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"time"

	"github.com/hashicorp/go-hclog"
	"golang.org/x/sync/errgroup"

	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/incumbent"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/plugins/backend"
)

// Config is one search. Every field is required.
type Config struct {
	Best    *incumbent.Tracker
	Backend backend.Backend
	// Exact closes the gap with the time-indexed model, or returns nil early if the
	// model is above maxBytes or ctx ends. The cliques are known bottlenecks.
	Exact   func(ctx context.Context, maxBytes int64, cliques [][]instance.Arc) error
	Threads int
	Seed    int64
	Logger  hclog.Logger
	Budgets Budgets
}

// Budgets say how soon the search turns to its costlier means. Tests shrink them, so
// that tiny networks reach every one.
type Budgets struct {
	// FlowWork is the work of branching after which a network with one gateway gets a flow's prices too.
	FlowWork int
	// RegionSize is the nodes of the first region, and Nodes the branch-and-bound nodes of the first attempt.
	RegionSize, Nodes int
	// Shortfalls is how often packing may miss what the loads allow before the order of the slots is looked into.
	Shortfalls int
	// VerdictRestarts is how often branching must restart before the backend's verdict is asked for.
	VerdictRestarts int
	// SequenceWork is the first allowance for searching one tree's schedules; 0 turns that off.
	SequenceWork int
	// PathWork is the first allowance for searching the sources' paths; 0 turns that off.
	PathWork int
	// ExactWork is the work after which the time-indexed model is first tried.
	ExactWork int
	// WorkPerByte is the work that buys that model a byte: by default about 2 MB for each second of failure.
	WorkPerByte int
	// LeastMILP is the least time that the backend gets for a MILP.
	LeastMILP time.Duration
}

// DefaultBudgets suit every size of network.
func DefaultBudgets() Budgets {
	return Budgets{FlowWork: 30_000_000, RegionSize: 100, Nodes: 60, Shortfalls: 6, VerdictRestarts: 2, SequenceWork: 1_000_000, PathWork: 10_000_000,
		ExactWork: 20_000_000, WorkPerByte: 32, LeastMILP: time.Millisecond}
}

// Tick is about what a unit of work takes.
const Tick = 15 * time.Nanosecond

// search is what the threads share.
type search struct {
	Config
	*instance.Instance
	pool pool
	// workToBest is the first thread's. Later work depends on how soon a backend reaches its verdict.
	workToBest int
}

// ErrUnproven is returned by Run after it has warned that the backend failed.
var ErrUnproven = errors.New("the backend failed before the proof was complete")

// stepsAfterFailure is how many steps in a row the heuristic may try in vain, once
// the backend has failed, before the search gives up.
const stepsAfterFailure = 15

// Run searches until the gap is closed or ctx ends, and returns the first thread's work up
// to the best schedule. If the backend fails, the heuristics go on for as long as they make headway.
func Run(ctx context.Context, cfg Config) (work int, err error) {
	s := &search{Config: cfg, Instance: cfg.Best.Instance}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	var threads errgroup.Group
	for i := range cfg.Threads {
		threads.Go(func() error {
			defer stop()
			h := newHeuristic(s, i)
			if i == 0 {
				b := newBounding(s)
				defer b.close()
				return s.alternate(ctx, h, b)
			}
			for ctx.Err() == nil && s.Best.Open() {
				if err := h.step(ctx); err != nil {
					return err
				}
			}
			return nil
		})
	}
	err = threads.Wait()
	return s.workToBest, err
}

// alternate is the first thread's work.
func (s *search) alternate(ctx context.Context, h *heuristic, b *bounding) error {
	best := math.MaxInt
	for {
		lower, upper := s.Best.Gap()
		if upper < best {
			best, s.workToBest = upper, h.clock()+b.clock()
		}
		if lower >= upper || ctx.Err() != nil {
			return nil
		}
		worked, err := b.step(ctx, h.clock())
		if errors.Is(err, incumbent.ErrInternal) {
			return err
		}
		if err != nil && ctx.Err() == nil {
			s.Best.Warn(err.Error())
			return s.searchAlone(ctx, h)
		}
		if worked {
			continue
		}
		if err := h.step(ctx); err != nil {
			return err
		}
	}
}

func (s *search) searchAlone(ctx context.Context, h *heuristic) error {
	for vain := 0; vain < stepsAfterFailure && ctx.Err() == nil && s.Best.Open(); vain++ {
		_, before := s.Best.Gap()
		if err := h.step(ctx); err != nil {
			return err
		}
		if _, after := s.Best.Gap(); after < before {
			vain = 0
		}
	}
	return ErrUnproven
}

func (s *search) lower() int {
	lower, _ := s.Best.Gap()
	return lower
}

func (s *search) severalGateways() bool { return len(s.Net.Gateways()) > 1 }

func (s *search) newSeparator() *cuts.Separator {
	return cuts.NewSeparator(s.Instance, s.Best.Certified)
}

func (s *search) newRand(stream int) *rand.Rand {
	return rand.New(rand.NewPCG(uint64(s.Seed), uint64(stream)))
}
