package auto

import (
	"context"
	"math"
	"sync"
	"time"

	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/conflict"
	"github.com/rps/rps/core/internal/draw"
	"github.com/rps/rps/core/internal/incumbent"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/internal/schedule/anneal"
	"github.com/rps/rps/core/internal/schedule/failover"
	"github.com/rps/rps/core/internal/schedule/pack"
	"github.com/rps/rps/core/internal/schedule/repair"
	"github.com/rps/rps/core/mesh"
)

// Frame describes a plan that is more than one uplink: it has backups, a downlink, or both. It is read-only.
type Frame struct {
	failover.Rules
	// Instances has one for each subframe. With backups they have an arc for every link.
	Instances []*instance.Instance
}

// NewFrame describes the plans of p. The subframes are those of the search.
func NewFrame(p *mesh.Problem, subframes []Subframe, backups bool, keptHeadroom float64) (*Frame, error) {
	f := &Frame{Rules: failover.Rules{Backups: backups, KeptHeadroom: keptHeadroom}}
	for _, subframe := range subframes {
		f.Instances = append(f.Instances, subframe.Best.Instance)
	}
	if !backups {
		return f, nil
	}
	radio := p.Radio()
	if len(radio.Parents) == 0 {
		return f, nil
	}
	f.Fixed = make([]bool, p.Network().Len())
	for v := range radio.Parents {
		f.Fixed[v] = true
	}
	radio.Parents = nil
	free, err := p.With(context.Background(), mesh.WithRadio(radio))
	if err != nil {
		return nil, err
	}
	f.Instances[0] = instance.Compile(free)
	if free.Downlink() != nil {
		f.Instances[1] = instance.Compile(free.Downlink())
	}
	return f, nil
}

// headway tells when the threads' searches for one goal have stopped improving.
type headway struct {
	mu sync.Mutex
	// The vain steps and work are those since the last gain.
	work, vainSteps, vainWork int
}

func (h *headway) note(work int, gained bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.work += work
	h.vainSteps++
	h.vainWork += work
	if gained {
		h.vainSteps = 0
		h.vainWork = 0
	}
}

// stalled reports whether so many steps in a row, or so much work, have gained nothing, and that is half of all the work.
func (h *headway) stalled(steps, work int) bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	return (h.vainSteps >= steps || h.vainWork >= work) && 2*h.vainWork >= h.work
}

// offerTo gives best a plan, and credits a gain to the running task. It reports whether the plan is
// better in more than its cells and queues.
func (t *thread) offerTo(best *incumbent.Best, plan mesh.Plan) (gained bool, err error) {
	_, before := best.Plan()
	kept, err := best.Offer(plan)
	if !kept {
		return false, err
	}
	_, after := best.Plan()
	t.gained.Improvements = 1
	t.creditSlots(before.Slots - after.Slots)
	after.Cells = before.Cells
	after.PeakQueue = before.PeakQueue
	return after != before, nil
}

// frameSearch is the state of one thread's tasks that look for the shortest whole plan.
type frameSearch struct {
	*thread
	// heuristics are the thread's own, one for each subframe.
	heuristics []*heuristic
	annealer   *anneal.Frame
	finders    [][]*conflict.Finder
	// runs counts its annealing runs, and packingWork is the work of its packers.
	runs, packingWork int
	// packsBadly says that the last tree needed clearly more slots than its cliques.
	packsBadly bool
	// triedSlots are the lengths of the subframes' own best plans when their trees were last tried.
	triedSlots [2]int
}

func newFrameSearch(t *thread, heuristics []*heuristic) *frameSearch {
	w := &frameSearch{thread: t, heuristics: heuristics}
	var separators []*cuts.Separator
	for k, inst := range t.Frame.Instances {
		proven := t.Subframes[k].Best.Certified
		if k == 0 && t.Frame.Backups {
			proven = func() int { return 0 } // Spare cells can fill the slots in which a cut is idle.
		}
		separators = append(separators, cuts.NewSeparator(inst, proven))
		w.finders = append(w.finders, conflict.NewFinders(inst))
	}
	w.annealer = anneal.NewFrame(separators, t.Frame.Rules, heuristics[0].rng)
	return w
}

func (w *frameSearch) clock() int { return w.annealer.Work() + w.packingWork }

func (w *frameSearch) share() float64 {
	if w.Frame.Backups {
		return backupsShare
	}
	return downlinkShare
}

// untried returns a subframe whose own best tree has not been tried for the whole frame, or -1.
func (w *frameSearch) untried() int {
	for k, h := range w.heuristics {
		if h.upper() != w.triedSlots[k] {
			return k
		}
	}
	return -1
}

// ownTreeShare is 0 with backups, since the tree of the shortest plan is then a poor one.
func (w *frameSearch) ownTreeShare() float64 {
	if w.Frame.Backups || w.index > 0 || w.untried() < 0 {
		return 0
	}
	return ownTreeShare
}

// tryOwnTree keeps one subframe's best plan, and packs the other subframe on its tree.
func (w *frameSearch) tryOwnTree(ctx context.Context) (int, error) {
	before := w.clock()
	k := max(0, w.untried())
	own := w.Subframes[k].Best.Plan()
	w.triedSlots[k] = own.Slots()
	var known [2]*mesh.Plan
	known[k] = &own
	_, err := w.pack(ctx, w.annealer.Run(ctx, own.Tree, nil, anneal.FrameSettings{Softness: frameSoftness.most}), known)
	return w.clock() - before, err
}

// annealFrom returns the step that anneals the best whole plan from a temperature in the range.
func (w *frameSearch) annealFrom(temperature span, length int) func(context.Context) (int, error) {
	return func(ctx context.Context) (int, error) {
		before := w.clock()
		w.runs++
		h := w.heuristics[0]
		// The first runs are shorter than the rest, so that a good plan comes early.
		length := length * min(1+w.runs/2, draw.Luby(w.runs)*frameGrowth)
		settings := anneal.FrameSettings{
			Sweeps: shortestFrameRun * length, MaxWork: w.withinLimit(shortestFrameWork * length),
			Temperature: h.draw(temperature), CellCost: h.draw(frameCellCost), Softness: h.draw(frameSoftness),
			ExposureCost: h.draw(exposureCost), Thorough: w.packsBadly,
		}
		if left, known := w.timeLeft(); known {
			settings.MaxTime = max(1, time.Duration(mostTime*float64(left)))
		}
		start, _ := w.Whole.Plan()
		if !w.Frame.Backups && w.wholeHeadway.stalled(frameRestart, math.MaxInt) && h.rng.IntN(2) == 0 {
			start = w.Subframes[h.rng.IntN(len(w.Subframes))].Best.Plan()
		}
		routing := w.annealer.Run(ctx, start.Tree, start.Backups, settings)
		w.Logger.Debug("annealed a frame", "exposed", routing.Exposed, "load_bounds", routing.LoadBounds, "settings", settings)
		gained, err := w.pack(ctx, routing, [2]*mesh.Plan{})
		w.wholeHeadway.note(w.clock()-before, gained)
		return w.clock() - before, err
	}
}

// pack schedules each subframe whose plan is not known, and offers the whole plan, unless the routing cannot be the best.
func (w *frameSearch) pack(ctx context.Context, routing *anneal.Routing, known [2]*mesh.Plan) (gained bool, err error) {
	hope := incumbent.Cost{Overrun: w.Whole.Goal.Overrun(routing.Slots()), Exposed: routing.Exposed, Slots: routing.Slots()}
	if best, cost := w.Whole.Plan(); best.Tree != nil && cost.Compare(hope) < 0 {
		return false, nil
	}
	for k := range w.heuristics {
		if known[k] == nil {
			known[k] = w.packSubframe(ctx, k, routing)
		}
		if known[k] == nil {
			return false, nil
		}
	}
	plan := *known[0]
	plan.Backups = routing.Backups
	plan.Exposed = routing.Exposed
	if known[1] != nil {
		plan = plan.WithTurned(*known[1])
	}
	w.packsBadly = plan.Slots() > routing.Slots()+suspectLoss*len(w.heuristics)
	w.Logger.Debug("packed a frame", "load_bound", routing.Slots(), "slots", plan.Slots())
	return w.offerTo(w.Whole, plan)
}

// packSubframe returns nil if ctx ends before its first pass does.
func (w *frameSearch) packSubframe(ctx context.Context, k int, routing *anneal.Routing) *mesh.Plan {
	h := w.heuristics[k]
	goal := pack.Goal{Slots: max(routing.LoadBounds[k], h.lower()), QueueLimit: h.QueueLimit}
	if k == 0 {
		goal.Spare = routing.Spare
	}
	packer := pack.New(ctx, w.finders[k], routing.Tree, goal, h.rng)
	if packer == nil {
		return nil
	}
	w.packingWork += packer.Work()
	patience := w.withinLimit(max(min(leastFramePacking, mostFramePasses*packer.Work()), packer.Work()) * draw.Luby(max(1, w.runs)))
	s := shortener(packer)
	if len(goal.Spare) == 0 {
		s = h.shortenerFor(packer, repair.Rules{QueueLimit: h.QueueLimit, KeepTree: true})
	}
	before := s.Work()
	for going := w.runs > 0 || w.triedSlots != [2]int{}; going && s.Slots() > goal.Slots && s.Work()-before < mostPatiences*patience; {
		going = s.Shorten(ctx, goal.Slots, patience)
	}
	w.packingWork += s.Work() - before
	return new(s.Plan())
}

// FirstWhole gives Config.Whole a plan on the uplink's best tree. It runs to its end whatever the time.
func (s *Search) FirstWhole(ctx context.Context, backups mesh.Tree) error {
	t := &thread{Search: s}
	w := newFrameSearch(t, t.newHeuristics())
	_, err := t.measure(context.WithoutCancel(ctx), "first whole plan", func(ctx context.Context) (int, error) {
		tree := s.Subframes[0].Start
		if tree == nil {
			tree = s.Subframes[0].Best.Plan().Tree
		}
		routing := w.annealer.Run(ctx, tree, backups, anneal.FrameSettings{Softness: frameSoftness.most})
		_, err := w.pack(ctx, routing, [2]*mesh.Plan{})
		return w.clock(), err
	})
	return err
}

// wholeIsSettled reports whether the best whole plan meets the bound, or has stopped improving. Without
// backups, that counts only once each subframe is solved by itself, since the bound may yet rise to the plan.
func (s *Search) wholeIsSettled() bool {
	_, cost := s.Whole.Plan()
	if cost.Exposed == 0 && cost.Slots <= s.LowerBound() {
		return true
	}
	return s.wholeHeadway.stalled(frameStall, math.MaxInt) && (s.Frame.Backups || !s.open() || s.backendFailed.Load())
}

// LowerBound is the sum of the subframes' bounds.
func (s *Search) LowerBound() (sum int) {
	for _, f := range s.Subframes {
		lower, _ := f.Best.Gap()
		sum += lower
	}
	return sum
}
