package auto

// The names of the tasks that look for schedules, and of two strategies that those tasks share.
// Params.Off takes them.
const (
	FreshTree  = "fresh tree"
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
	for subframe := range s.Subframes {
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
		h := newHeuristic(t.view(subframe))
		t.add(h.share,
			task{FlowTree, h.flowShare, h.from(h.flowStart)},
			task{BestTree, h.bestShare, h.from(h.bestStart)},
			task{HotTree, h.hotShare, h.from(h.hotStart)},
			task{NearbyTree, h.nearbyShare, h.from(h.nearbyStart)},
			task{FreshTree, h.freshShare, h.from(h.freshStart)},
			task{RepairBest, h.resumeShare, h.resume},
		)
	}
	return t
}

func (t *thread) add(share func() float64, tasks ...task) {
	t.groups = append(t.groups, &group{share: share, tasks: tasks, usedByTask: make([]float64, len(tasks))})
}
