package auto

// The names of the tasks that look for schedules, and of two strategies that those tasks share.
// Params.Off takes them.
const (
	BestTree   = "best tree"
	HotTree    = "hot tree"
	FlowTree   = "tree from flow"
	NearbyTree = "nearby tree"
	RepairBest = "repair best plan"

	// Multipliers anneals under an augmented Lagrangian, and Repair follows a first packing with a repair.
	Multipliers = "multipliers"
	Repair      = "repair"
)

// newThread is the table of all tasks. Among those that have used as much, the earlier goes first.
func newThread(s *Search, index int) *thread {
	t := &thread{Search: s, index: index}
	heuristics := t.newHeuristics()
	for subframe, h := range heuristics {
		// One thread bounds each subframe, and all look for schedules.
		if subframe%s.Threads == index {
			b := newBounding(t.view(subframe))
			t.closers = append(t.closers, b.close)
			t.add(b.share,
				task{"single cuts", b.singleCutsShare, b.priceSingleCuts},
				task{"flow prices", b.flowShare, b.priceFlow},
				task{"branch on loads", b.loads.share, b.loads.step},
				task{"search paths", b.loads.pathsShare, b.loads.searchPaths},
				task{"branch on cell order", b.order.share, b.order.step},
				task{"branch on last slots", b.ends.share, b.ends.step},
				task{"search paths with end slots", b.ends.pathsShare, b.ends.searchPaths},
				task{"branch on first slots", b.opening.share, b.opening.step},
				task{"time-indexed model", b.exactShare, b.solveExactly},
			)
		}
		t.add(h.share,
			task{FlowTree, h.flowShare, h.from(h.flowStart)},
			task{BestTree, h.bestShare, h.from(h.bestStart)},
			task{HotTree, h.hotShare, h.from(h.hotStart)},
			task{NearbyTree, h.nearbyShare, h.from(h.nearbyStart)},
			task{RepairBest, h.resumeShare, h.resume},
		)
	}
	if s.Whole != nil {
		w := newFrameSearch(t, heuristics)
		t.add(w.share,
			task{"one subframe's tree", w.ownTreeShare, w.tryOwnTree},
			task{"hot frame", always(hotFrameShare), w.annealFrom(hotFrameTemperature, hotLength)},
			task{"best frame", always(1), w.annealFrom(frameTemperature, 1)},
		)
	}
	if s.changes != nil {
		for _, g := range t.groups {
			g.onlyShortens = true
		}
		c := newChangeSearch(t)
		t.add(always(changesShare),
			task{"take the shortest plan", c.shortestShare, c.offerShortest},
			task{"change the old plan", always(1), c.fromOld},
			task{"tighten a longer plan", c.tightenShare, c.tighten},
			task{"restore old cells", c.bestShare, c.fromBest},
		)
	}
	return t
}

func (t *thread) newHeuristics() (heuristics []*heuristic) {
	for subframe := range t.Subframes {
		heuristics = append(heuristics, newHeuristic(t.view(subframe)))
	}
	return heuristics
}

func (t *thread) add(share func() float64, tasks ...task) {
	t.groups = append(t.groups, &group{share: share, tasks: tasks, usedByTask: make([]float64, len(tasks))})
}

func always(share float64) func() float64 { return func() float64 { return share } }
