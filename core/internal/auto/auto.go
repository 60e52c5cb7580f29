// Package auto is the fast method. Planners look for a tree and pack its slots,
// a prover raises the bound, and they stop when the two meet.
//
// Each does its work in short steps and counts it on a clock of its own, which
// does not depend on the machine. A thread always steps whichever of its tasks is
// furthest behind, so a single thread behaves the same in every run.
package auto

import (
	"context"
	"errors"
	"math/rand/v2"

	"github.com/hashicorp/go-hclog"
	"golang.org/x/sync/errgroup"

	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/plugins/backend"
)

// Ledger keeps the best schedule and bound. It is safe for concurrent use.
type Ledger interface {
	// Gap returns the proven bound and the length of the best schedule.
	Gap() (lower, upper int)
	Offer(mesh.Plan) error
	// RaiseByLoad records a bound that rests on the load of conflicting links.
	RaiseByLoad(slots int, reason string) error
	Warn(string)
}

// Config is one search. Every field is required.
type Config struct {
	Graph   *instance.Graph
	Ledger  Ledger
	Backend backend.Backend
	// Exact closes the gap with the time-indexed model, or returns nil early if the
	// model is above maxBytes. The cliques are known bottlenecks.
	Exact   func(ctx context.Context, maxBytes int64, cliques [][]instance.Arc) error
	Threads int
	Seed    int64
	Logger  hclog.Logger
}

// search is what the threads share.
type search struct {
	Config
	board board
}

// ErrUnproven is returned by Run after it has warned that the backend failed.
var ErrUnproven = errors.New("the backend failed before the proof was complete")

// stepsAfterFailure is how many steps in a row a planner may try in vain, once
// the backend has failed, before the search gives up.
const stepsAfterFailure = 15

// Run searches until the gap is closed or ctx ends. If the backend fails, the
// planners go on for as long as they make headway.
func Run(ctx context.Context, cfg Config) error {
	s := &search{Config: cfg}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	var threads errgroup.Group
	for i := range cfg.Threads {
		threads.Go(func() error {
			defer stop()
			planner := newPlanner(s, rand.New(rand.NewPCG(uint64(s.Seed), uint64(i))))
			if i == 0 {
				return s.planAndProve(ctx, planner)
			}
			for ctx.Err() == nil && s.open() {
				if err := planner.step(ctx); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return threads.Wait()
}

// planAndProve is the first thread's work.
func (s *search) planAndProve(ctx context.Context, planner *planner) error {
	prover := newProver(s)
	defer prover.close()
	for ctx.Err() == nil && s.open() {
		worked, failure := prover.step(ctx, planner.clock())
		if failure != nil && ctx.Err() == nil {
			s.Ledger.Warn(failure.Error())
			return s.planAlone(ctx, planner)
		}
		if worked {
			continue
		}
		if err := planner.step(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (s *search) planAlone(ctx context.Context, planner *planner) error {
	for vain := 0; vain < stepsAfterFailure && ctx.Err() == nil && s.open(); vain++ {
		_, before := s.Ledger.Gap()
		if err := planner.step(ctx); err != nil {
			return err
		}
		if _, after := s.Ledger.Gap(); after < before {
			vain = 0
		}
	}
	return ErrUnproven
}

func (s *search) open() bool {
	lower, upper := s.Ledger.Gap()
	return lower < upper
}

func (s *search) lower() int {
	lower, _ := s.Ledger.Gap()
	return lower
}

func (s *search) newSeparator() *cuts.Separator { return cuts.NewSeparator(s.Graph, s.lower) }
