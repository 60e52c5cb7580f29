package repair

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rps/rps/core/internal/exhaustive"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/internal/schedule/list"
	"github.com/rps/rps/core/internal/schedule/scheduletest"
	"github.com/rps/rps/core/mesh"
)

func fromListSchedule(p *mesh.Problem, keepTree bool) *Search {
	inst := instance.Compile(p)
	return New(inst, list.Schedule(inst, p.CheapestTree()), Rules{QueueLimit: inst.QueueLimit, KeepTree: keepTree}, rand.New(rand.NewPCG(1, 1)))
}

func TestEveryShorterPlanIsValid(t *testing.T) {
	shortened, rerouted := 0, 0
	for seed := range int64(60) {
		problem, keepTree := scheduletest.Problem(t, seed), seed%5 == 0
		s := fromListSchedule(problem, keepTree)
		for before := s.Slots(); s.Shorten(t.Context(), 0, 100_000); before = s.Slots() {
			plan := s.Plan()
			if err := problem.Verify(plan); err != nil || len(plan.Schedule) > s.Slots() || s.Slots() >= before {
				t.Fatalf("seed %d: %d slots, said to be %d, after %d; %v", seed, len(plan.Schedule), s.Slots(), before, err)
			}
			shortened++
		}
		if !slices.Equal(s.Tree(), problem.CheapestTree()) {
			if rerouted++; keepTree {
				t.Errorf("seed %d: the tree has changed", seed)
			}
		}
	}
	if shortened < 300 || rerouted < 30 {
		t.Errorf("only %d slots were saved, and %d trees changed", shortened, rerouted)
	}
}

func TestRowsThatWereKeptUpToDateEqualNewOnes(t *testing.T) {
	for seed := range int64(24) {
		s := fromListSchedule(scheduletest.Problem(t, seed), false)
		for s.Shorten(t.Context(), 0, 100_000) {
		}
		for v := range int32(len(s.links)) {
			if s.queues.rows[v] == nil {
				continue
			}
			kept := s.queues.rows[v]
			s.queues.open(v, s.links)
			for slot, want := range s.queues.rows[v] {
				if got := kept[slot]; got.received != want.received || got.sent != want.sent || s.queues.broken(v, int32(slot)) && !got.listed {
					t.Fatalf("seed %d, node %d, slot %d: %+v, want %+v", seed, v, slot, got, want)
				}
			}
			compareMedia(t, seed, s, v)
		}
	}
}

// compareMedia builds v's rows anew, and then puts back those that were kept.
func compareMedia(t *testing.T, seed int64, s *Search, v int32) {
	t.Helper()
	var kept [][]spot
	for _, m := range s.media {
		kept = append(kept, m.rows[v])
	}
	s.openMedia(v)
	for k, m := range s.media {
		for slot, want := range m.rows[v] {
			if got := kept[k][slot]; got.heard != want.heard || got.listeners != want.listeners || got.harm != want.harm || want.listed && !got.listed {
				t.Fatalf("seed %d, node %d, slot %d: %+v, want %+v", seed, v, slot, got, want)
			}
		}
		m.rows[v] = kept[k]
	}
}

// Trees that differ in a large subtree may be out of its reach.
func TestTinyProblemsAreMostlyRepairedToTheOptimum(t *testing.T) {
	missed, gaps := 0, 0
	for seed := range uint64(300) {
		problem, err := exhaustive.Problem(seed, 7)
		if err != nil {
			t.Fatal(err)
		}
		s, optimum := fromListSchedule(problem, false), exhaustive.Slots(problem)
		if s.Slots() > optimum {
			gaps++
		}
		for s.Shorten(t.Context(), optimum, 200_000) {
		}
		if s.Slots() > optimum {
			missed++
		}
	}
	if gaps < 50 || missed > gaps/12 {
		t.Errorf("%d of %d gaps stayed open", missed, gaps)
	}
}

func TestAnEndedContextStopsTheSearch(t *testing.T) {
	s := fromListSchedule(scheduletest.Problem(t, 0), false)
	if before := s.Work(); s.Shorten(&endingContext{Context: t.Context()}, 0, checkEvery) || s.Work() > before {
		t.Errorf("it began, and took %d steps", s.Work()-before)
	}
	for s.Shorten(&endingContext{Context: t.Context(), looks: 1}, 0, 100*checkEvery) {
	}
	if s.Work() > 10*checkEvery {
		t.Errorf("it went on for %d steps", s.Work())
	}
}

// endingContext ends after so many looks at it.
type endingContext struct {
	context.Context
	looks int
}

func (c *endingContext) Err() error {
	if c.looks--; c.looks < 0 {
		return context.Canceled
	}
	return nil
}

func TestASearchWithoutMemoryKeepsItsPlan(t *testing.T) {
	for room := 0; room < 100_000; room += 5000 {
		problem := scheduletest.Problem(t, 0)
		s := fromListSchedule(problem, false)
		s.room = room
		for s.Shorten(t.Context(), 0, 100_000) {
		}
		if err := problem.Verify(s.Plan()); err != nil || room == 0 && !s.Spent() {
			t.Fatalf("with %d bytes: spent is %v; %v", room, s.Spent(), err)
		}
	}
}
