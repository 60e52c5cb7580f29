// Package paths decides whether any tree fits its cuts into a number of slots, by looking at
// the path of each source. Where a few heavy sources must be packed into the cuts, a flow LP
// sees little, since it may divide them, and splits on arcs drown in detours that cost the same.
//
// Here a path is only its weight in each cut, so such detours are one. The search relaxes the
// tree to a free choice of path for each source. While two of the chosen paths leave a node
// with different weights, it splits on that node's weight.
package paths

import (
	"context"
	"math"
	"slices"

	"github.com/rps/rps/core/internal/bound"
	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/bound/prices"
	"github.com/rps/rps/core/internal/instance"
)

// Result has at most one of Evidence and Routing. It has neither if the work ran out.
type Result struct {
	// Evidence refutes the target, and Routing is a tree whose cuts fit.
	Evidence *bound.Evidence
	Routing  *prices.Routing
	// Work is the effort spent, in steps of some ten nanoseconds.
	Work int
}

type search struct {
	*limits
	separator *cuts.Separator
	// sides has, for each node, the sides of the splits on its path that lead to the case in hand.
	sides [][]side
	// closing is each node's share in the recent splits whose side was refuted at once.
	closing  []float64
	labeller labeller
	packer   packer
	tree     *prices.Routing
}

// side is a node's path weighing at most so much in a column of the limits, or more.
type side struct {
	column int
	atMost int64
	above  bool
}

const (
	// opsPerWork is how many numbers are added or compared in a unit of work.
	opsPerWork = 8
	// leastOverflow lets a fork rank by one of its paths if the other would overflow nothing.
	leastOverflow = 0.3
	// A node ranks closingWorth higher for each of the last twenty cases or so that it closed.
	closingWorth, closingDecay = 6, 0.95
	// violation is the least excess, in slots, for which a clique is added.
	violation = 0.01
)

// Knowledge is what a search starts from.
type Knowledge struct {
	// Prices are such as an LP's duals. The more that are nearly tight, the sooner a hopeless choice is seen.
	Prices [][]cuts.Priced
	// Limits come from rows with so many boundary slots.
	Limits                []*bound.Limit
	FirstSlots, LastSlots int
}

// Search tries to refute a target, which is no less than the separator's proven bound. All rates must be 1.
func Search(ctx context.Context, separator *cuts.Separator, known Knowledge, target, maxWork int) Result {
	inst := separator.Instance
	s := &search{limits: newLimits(inst, known, target, meter{ctx: ctx, maxWork: maxWork}), separator: separator,
		sides: make([][]side, inst.Net.Len()), closing: make([]float64, inst.Net.Len())}
	s.labeller.search, s.packer.search = s, s
	var result Result
	if proof := s.refute(nil); proof != nil {
		result.Evidence = &bound.Evidence{Slots: target + 1, Source: bound.Paths, Proof: proof, Groups: make([]int32, inst.Net.Len()),
			FirstSlots: known.FirstSlots, LastSlots: known.LastSlots}
	}
	result.Routing, result.Work = s.tree, s.spent()
	return result
}

// meter counts the effort of a search. Once it has stopped, it stays so.
type meter struct {
	ctx context.Context
	// ops counts the numbers added or compared, and work is the separator's.
	ops, work, maxWork int
}

func (m *meter) spent() int { return m.work + m.ops/opsPerWork }

func (m *meter) stopped() bool { return m.spent() > m.maxWork || m.ctx.Err() != nil }

// refute returns the proof of the case in hand, or nil if it finds a tree or is stopped. No
// source can afford more than its room in a case further up.
func (s *search) refute(above [][]int64) *bound.Step {
	for {
		labels := s.labeller.run(s.complete(above))
		if s.stopped() {
			return nil
		}
		switch fits := s.packer.run(labels); {
		case s.stopped():
			return nil
		case !fits:
			return &bound.Step{Packing: &bound.Packing{Limits: slices.Clip(s.plain), Mixes: s.mixes, Splits: s.packer.splits}}
		}
		used := s.follow(s.packer.chosen)
		if node, first := s.fork(used, s.packer.chosen); node >= 0 {
			return s.split(node, first, s.packer.rooms())
		}
		if !s.separate(used) {
			return nil
		}
	}
}

// complete gives each source room in the columns that are new since then.
func (s *search) complete(above [][]int64) [][]int64 {
	room := make([][]int64, len(s.sources))
	copy(room, above)
	for k, source := range s.sources {
		for _, slack := range s.slack[len(room[k]):] {
			room[k] = append(room[k], slack/source.packets)
		}
	}
	return room
}

// split refutes one side of a node, and then the other.
func (s *search) split(node int32, first side, room [][]int64) *bound.Step {
	before := s.sides[node]
	defer func() { s.sides[node] = before }()
	step := &bound.Step{PathSplit: &bound.PathSplit{Node: node, Limit: s.plain[first.column-len(s.mixes)], AtMost: first.atMost}}
	for _, above := range [2]bool{first.above, !first.above} {
		s.sides[node] = append(before, side{first.column, first.atMost, above})
		proof := s.refute(room)
		switch {
		case proof == nil:
			return nil
		case above:
			step.Above = proof
		default:
			step.Below = proof
		}
		if proof.Packing != nil {
			for v := range s.closing {
				s.closing[v] *= closingDecay
			}
			s.closing[node]++
		}
	}
	return step
}

// follow counts the packets on the chosen paths, and returns the labels that have any.
func (s *search) follow(chosen []*label) (used []*label) {
	for k, l := range chosen {
		for ; l.next != nil; l = l.next {
			if l.packets == 0 {
				used = append(used, l)
			}
			l.packets += s.sources[k].packets
		}
	}
	return used
}

// fork returns a node that two of the paths leave with different weights, or -1, and the likelier
// side of a split between them. It prefers paths that would overflow the limits if either's packets
// took the other, a node that is near a gateway or has closed cases, and a limit
// in which many choices have failed.
func (s *search) fork(used, chosen []*label) (node int32, first side) {
	slack := slices.Clone(s.slack)
	for k, l := range chosen {
		for j, excess := range l.excess {
			slack[j] -= s.sources[k].packets * excess
		}
	}
	overflow := func(from, to *label) float64 {
		slots := leastOverflow
		for k, limit := range s.plain {
			j := len(s.mixes) + k
			slots += float64(max(0, from.packets*(to.excess[j]-from.excess[j])-slack[j])) / float64(limit.PerSlot)
		}
		return slots
	}
	node, best := -1, -1.0
	for _, a := range used {
		for _, b := range used {
			if a.node != b.node || a == b {
				continue
			}
			takingB, takingA := overflow(a, b), overflow(b, a)
			worth := (1 + closingWorth*s.closing[a.node]) / float64(max(1, s.Tail[a.node]))
			for j := len(s.mixes); j < len(slack); j++ {
				if score := takingA * takingB * worth * math.Sqrt(s.activity[j]); a.excess[j] < b.excess[j] && score > best {
					node, best = a.node, score
					first = side{j, s.least[j][node] + (a.excess[j]+b.excess[j]-1)/2, takingB < takingA}
				}
			}
		}
	}
	s.ops += len(used) * len(used)
	return node, first
}

// separate adds a cut that a tree breaks. If there is none, it keeps the tree and reports false.
func (s *search) separate(used []*label) bool {
	before := s.separator.Work()
	defer func() { s.work += s.separator.Work() - before }()
	var arcs []instance.Arc
	loads := make([]float64, s.Arcs())
	for _, l := range used {
		arcs, loads[l.arc] = append(arcs, l.arc), float64(l.packets)
	}
	slices.Sort(arcs)
	found, _ := s.separator.Cliques(arcs, loads, float64(s.target)+violation, 1)
	if len(found) == 0 {
		found = s.separator.Weighted(arcs, loads, float64(s.target), 1)
	}
	for _, c := range found {
		s.include(c)
	}
	if s.addColumns() {
		return true
	}
	var priced []cuts.Priced
	for _, limit := range s.plain {
		if limit.Cut != nil {
			// Others will use the cut for fewer slots than the target, which is not proven.
			priced = append(priced, cuts.Priced{Cut: withIdle(limit.Cut, s.separator.Proven())})
		}
	}
	routing := prices.NewRouting(s.Instance, arcs, loads, nil, s.target, priced)
	s.tree = &routing
	return false
}
