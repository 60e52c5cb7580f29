package auto

import (
	"slices"
	"sync"

	"github.com/rps/rps/core/internal/bound/branch"
	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/mesh"
)

// pool is where the heuristics and the bounding leave things for each other.
type pool struct {
	mu sync.Mutex
	shared
}

// shared is the pool's contents. What they point to is read-only.
type shared struct {
	// tree is the best that any heuristic has found by its cuts, which need loadBound slots.
	tree      mesh.Tree
	loadBound int
	// treeCuts are the cuts that the search for that tree watched, with its multipliers.
	treeCuts []cuts.Priced
	// flow is the latest over the whole network, or nil, and level about what the best one needs.
	flow  *branch.Solution
	level int
	// hardest are the cuts that the latest failed tree search could not satisfy.
	hardest []cuts.Priced
	// weighted are the latest cuts beyond cliques, and priced those of the latest bound.
	weighted, priced []cuts.Priced
	// shortfalls counts the heuristics' steps that did not reach what the loads seemed to allow.
	shortfalls int
	// solution is the latest flow, until a heuristic takes it.
	solution *branch.Solution
}

// promising reports whether the solution could lead to a schedule below upper. One that
// knows the last slots could, even if its loads are no better than the best tree's.
func (s shared) promising(upper int) bool {
	return s.solution != nil && s.solution.Slots < upper && (s.solution.Slots < s.loadBound || s.solution.KnowsEnding)
}

func (p *pool) read() shared {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.shared
}

func (p *pool) update(change func(*shared)) {
	p.mu.Lock()
	defer p.mu.Unlock()
	change(&p.shared)
}

// offer keeps a tree that is as good as the best, so that the best keeps changing.
func (p *pool) offer(tree mesh.Tree, loadBound int, watched []cuts.Priced) {
	p.update(func(s *shared) {
		if s.tree == nil || loadBound <= s.loadBound {
			s.tree = tree
			s.loadBound = loadBound
			s.treeCuts = watched
		}
	})
}

// addWeighted keeps the latest cuts.
func (p *pool) addWeighted(found []*cuts.Cut, kept int) {
	p.update(func(s *shared) {
		s.weighted = slices.Clip(s.weighted)
		for _, c := range found {
			s.weighted = append(s.weighted, cuts.Priced{Cut: c})
		}
		s.weighted = s.weighted[max(0, len(s.weighted)-kept):]
	})
}

// offerSolution lets only an integral solution replace an integral one.
func (p *pool) offerSolution(solution *branch.Solution) {
	p.update(func(s *shared) {
		s.priced = solution.Cuts
		if s.solution == nil || solution.Integral || !s.solution.Integral {
			s.solution = solution
		}
	})
}

func (p *pool) dropSolution(solution *branch.Solution) {
	p.update(func(s *shared) {
		if s.solution == solution {
			s.solution = nil
		}
	})
}
