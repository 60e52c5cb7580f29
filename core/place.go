package core

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"time"

	"github.com/rps/rps/core/internal/placement"
	"github.com/rps/rps/core/mesh"
	backend "github.com/rps/rps/plugins/backend/contract"
)

// PlaceOptions say which gateways [Place] may choose.
type PlaceOptions struct {
	// Add is how many.
	Add int
	// Candidates, unless nil, are the only nodes that may become gateways.
	Candidates []int
	// StandIns are gateways of the problem that are none in truth, with the packets that they have. So a
	// network can start with no gateway, although a problem must have one.
	StandIns map[int]Load
}

// Load is the packets that a node sends, and those that it receives if there is a downlink.
type Load struct{ Up, Down int }

// Placement is what [Place] has found.
type Placement struct {
	// Added are the new gateways, ascending.
	Added []int
	// Bound is a length that no choice of as many can beat. They are proven best if the plan meets it.
	Bound int
	// Steps has the best choice found for each number of new gateways, from the fewest that reach all nodes.
	// Numbers for which the limits left no time are missing.
	Steps []PlacementStep
	// Solves counts the short solves with which the choices were compared.
	Solves int
}

// PlacementStep is a choice of gateways, and the length of its best plan. It need not contain the choice before it.
type PlacementStep struct {
	Added []int
	Slots int
}

// ErrPlacement is wrapped by the error for [PlaceOptions] that no choice can meet.
var ErrPlacement = errors.New("no such gateways can be placed")

const (
	// The smaller numbers of gateways get smallerShare of the limits, and the search ends at searchShare. The
	// rest goes to the plan of the gateways chosen.
	smallerShare = 0.25
	searchShare  = 0.8
	// Past skipShare of the limits, the smaller numbers that are left are skipped.
	skipShare = 0.35
	// A short solve has this much work for each link, in the unit of Options.WorkLimit.
	workPerLink = 4e-5
)

// Place makes more nodes gateways, so that the frame is shortest. It returns the result for the problem
// with those gateways, whose Placement says what was chosen. The limits in opts are for all of it.
//
// For one gateway, it solves every candidate that the bound cannot rule out. For more, it is a local search.
func Place(ctx context.Context, p *mesh.Problem, b backend.Backend, opts Options, place PlaceOptions) (*Result, error) {
	if err := cmp.Or(checkProblem(p), opts.Validate()); err != nil {
		return nil, err
	}
	if opts.Backups || opts.Start != nil || cmp.Or(opts.Method, Auto) != Auto {
		return nil, unsupportedError("gateways are placed by --method auto, and without --backups or --from; " +
			"place them first, and then solve with --gateway")
	}
	pl := &placer{problem: p, backend: b, opts: opts, began: time.Now()}
	needed, err := pl.findSites(place)
	if err != nil {
		return nil, err
	}
	if opts.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, opts.TimeLimit)
		defer cancel()
	}
	found, best, err := pl.search(ctx, needed, place.Add)
	if err != nil {
		return nil, err
	}
	return pl.finish(ctx, found, best)
}

// placer is one call of Place.
type placer struct {
	problem  *mesh.Problem
	backend  backend.Backend
	opts     Options
	began    time.Time
	sites    placement.Sites
	searcher *placement.Search
	// work is that of all short solves, in steps.
	work atomic.Int64
}

// findSites checks the options. It returns a candidate for each connected part that has no gateway.
func (pl *placer) findSites(place PlaceOptions) (needed []int, err error) {
	net := pl.problem.Network()
	s := &pl.sites
	s.Problem = pl.problem
	s.Loads = [][]int{loadsOf(net, func(v int) int { return place.StandIns[v].Up })}
	if downlink := pl.problem.Downlink(); downlink != nil {
		s.Loads = append(s.Loads, loadsOf(downlink.Network(), func(v int) int { return place.StandIns[v].Down }))
	}
	allowed := slices.Repeat([]bool{place.Candidates == nil}, net.Len())
	for _, v := range place.Candidates {
		if v < 0 || v >= net.Len() {
			return nil, fmt.Errorf("%w: a candidate is node %d, but there are %d nodes", ErrPlacement, v, net.Len())
		}
		allowed[v] = true
	}
	for v := range net.Len() {
		if _, standIn := place.StandIns[v]; net.Node(v).Gateway && !standIn {
			s.Gateways = append(s.Gateways, v)
		} else if allowed[v] {
			s.Candidates = append(s.Candidates, v)
		}
	}
	needed = s.Prepare()
	switch {
	case place.Add < 1 || place.Add > len(s.Candidates):
		err = fmt.Errorf("--add is %d, and %d nodes may become gateways; use 1 or more, and no more than those",
			place.Add, len(s.Candidates))
	case slices.Contains(needed, -1):
		err = errors.New("a connected part of the network has neither a gateway nor a candidate; " +
			"mark one, or link it to the rest")
	case len(needed) > place.Add:
		err = fmt.Errorf("the network has %d parts that no link joins, and each needs a gateway; raise --add, "+
			"or name a --gateway and use --drop-unreachable", len(needed))
	default:
		return needed, nil
	}
	return nil, fmt.Errorf("%w: %w", ErrPlacement, err)
}

func loadsOf(net *mesh.Network, ofGateway func(v int) int) []int {
	loads := make([]int, net.Len())
	for v := range loads {
		loads[v] = net.Node(v).Packets
		if net.Node(v).Gateway {
			loads[v] = ofGateway(v)
		}
	}
	return loads
}

// with returns the problem that has the added gateways.
func (pl *placer) with(ctx context.Context, added []int) (*mesh.Problem, error) {
	gateways := slices.Concat(pl.sites.Gateways, added)
	edits := []mesh.Edit{mesh.WithLoads(pl.sites.Loads[0]), mesh.WithGateways(gateways...)}
	if len(pl.sites.Loads) > 1 {
		edits = append(edits, mesh.WithDownlink(pl.sites.Loads[1]))
	}
	p, err := pl.problem.With(context.WithoutCancel(ctx), edits...)
	if err != nil {
		var ids []string
		for _, v := range added {
			ids = append(ids, pl.problem.Network().Node(v).ID)
		}
		return nil, fmt.Errorf("%w: with gateways at %q, %w, or narrow the --candidates", ErrPlacement, ids, err)
	}
	return p, nil
}

// solveBriefly is the search's [placement.Solver].
func (pl *placer) solveBriefly(
	ctx context.Context, added []int, start *mesh.NamedPlan, effort, cutoff int,
) (*mesh.NamedPlan, int, error) {
	p, err := pl.with(ctx, added)
	if err != nil {
		return nil, 0, err
	}
	links := len(p.Network().Links())
	r, err := newRun(p, pl.backend, Options{
		Start: start, MaxSlots: max(0, cutoff-1), WorkLimit: workPerLink * float64(effort*(1+links)), Polish: -1,
		Seed: pl.opts.Seed + int64(effort), BackendParams: pl.opts.BackendParams,
	})
	if err != nil {
		return nil, 0, err
	}
	r.screening = cutoff > 0
	res, err := r.solveAtAnyLength(ctx)
	if err != nil {
		return nil, 0, err
	}
	pl.opts.withDefaults().Logger.Debug("tried gateways", "added", added, "effort", effort,
		"slots", res.Slots(), "bound", res.LowerBound)
	pl.work.Add(int64(r.searcher().Work() + buildWorkPerLink*links))
	return res.NamedPlan(), res.LowerBound, nil
}

// buildWorkPerLink is about the steps that a short solve takes outside its search.
const buildWorkPerLink = 300

// used is the share of the limits on time and work that is gone.
func (pl *placer) used() (share float64) {
	if pl.opts.TimeLimit > 0 {
		share = float64(time.Since(pl.began)) / float64(pl.opts.TimeLimit)
	}
	if pl.opts.WorkLimit > 0 {
		share = max(share, float64(pl.work.Load())/workUnit/pl.opts.WorkLimit)
	}
	return share
}

// search finds the best choice for each number of gateways in turn, each from the one before.
func (pl *placer) search(ctx context.Context, needed []int, add int) (*Placement, *placement.Trial, error) {
	ctx, cancel := endEarly(ctx, 1-searchShare, time.Duration(1<<62))
	defer cancel()
	search := &placement.Search{
		Sites: &pl.sites, Solve: pl.solveBriefly, Threads: pl.opts.withDefaults().Threads,
		Rand: rand.New(rand.NewPCG(uint64(pl.opts.Seed), 0)),
	}
	pl.searcher = search
	found := &Placement{}
	if len(needed) == 0 {
		const effort = 16
		plan, _, err := pl.solveBriefly(ctx, nil, nil, effort, 0)
		if err != nil {
			return nil, nil, err
		}
		found.Steps = append(found.Steps, PlacementStep{Slots: plan.Slots()})
	}
	best := &placement.Trial{Added: needed[min(1, len(needed)):]}
	for len(best.Added) < add {
		if len(best.Added) >= max(1, len(needed)) && (ctx.Err() != nil || pl.used() > skipShare) {
			spent := func() bool { return ctx.Err() != nil || pl.used() > (skipShare+searchShare)/2 }
			best = &placement.Trial{Added: search.Grow(best.Added, add-1, spent)}
		}
		share := searchShare
		if size := len(best.Added) + 1; size < add {
			share = smallerShare * float64(size) / float64(add-1)
		}
		var err error
		best, found.Bound, err = search.Run(ctx, best.Added, func() bool { return pl.used() >= share })
		if err != nil {
			return nil, nil, err
		}
		found.Steps = append(found.Steps, PlacementStep{Added: best.Added, Slots: best.Plan.Slots()})
		if pl.opts.OnProgress != nil {
			elapsed := time.Since(pl.began)
			pl.opts.OnProgress(Progress{Elapsed: elapsed, Slots: best.Plan.Slots(), LowerBound: found.Bound})
		}
	}
	found.Added = best.Added
	found.Solves = search.Solves
	return found, best, nil
}

// finish gives the chosen gateways what is left of the limits.
func (pl *placer) finish(ctx context.Context, found *Placement, best *placement.Trial) (*Result, error) {
	p, err := pl.with(ctx, best.Added)
	if err != nil {
		return nil, err
	}
	opts := pl.opts
	opts.Start = best.Plan
	opts.WorkLimit *= max(1-pl.used(), 1-searchShare)
	r, err := newRun(p, pl.backend, opts)
	if err != nil {
		return nil, err
	}
	r.began = pl.began
	res, err := r.solve(ctx)
	if tooLong, ok := errors.AsType[*TooLongError](err); ok {
		tooLong.LowerBound = found.Bound
	}
	if err != nil {
		return nil, err
	}
	found.Steps[len(found.Steps)-1].Slots = res.Slots()
	best.Bound = max(best.Bound, res.LowerBound)
	found.Bound = pl.searcher.Bound()
	res.Placement = found
	return res, nil
}
