package exhaustive

import (
	"slices"

	"github.com/rps/rps/core/mesh"
)

// state has the progress of each link: what it has sent in all, in units of one over
// its rate's denominator. The queues follow from it.
type state [maxNodes]int64

// search tries every schedule on one tree, depth first. It leaves a state only if it
// has failed there before, or if some links need more cells than the slots left can hold.
type search struct {
	problem *mesh.Problem
	tree    mesh.Tree
	links   senders
	rate    [maxNodes]mesh.Fraction
	// load is the packets that cross each link.
	load [maxNodes]int64
	// holder is the first node, from each node on, that has no wire to its parent.
	holder [maxNodes]int
	// busiest is the most cells that one node takes part in.
	busiest int

	slots  []slot
	groups []group
	// failed has the most slots that were too few for a state.
	failed map[state]int
}

func newSearch(p *mesh.Problem, tree mesh.Tree) *search {
	s := &search{problem: p, tree: tree}
	for v := range tree {
		s.holder[v] = v
		for tree[s.holder[v]] != mesh.NoParent && p.Wired(s.holder[v], tree[s.holder[v]]) {
			s.holder[v] = tree[s.holder[v]]
		}
		for u := v; tree[u] != mesh.NoParent; u = tree[u] {
			if p.Wired(u, tree[u]) {
				continue
			}
			s.links, s.rate[u] = s.links|1<<u, p.Rate(u, tree[u])
			s.load[u] += int64(p.Network().Node(v).Packets)
		}
	}
	var busy [maxNodes]int
	for v, cells := range s.cellsLeft(&state{}) {
		if cells > 0 {
			busy[v], busy[tree[v]] = busy[v]+cells, busy[tree[v]]+cells
		}
	}
	s.busiest = slices.Max(busy[:])
	return s
}

// within returns a plan of at most that many slots, if the tree has one.
func (s *search) within(slots int) (mesh.Plan, bool) {
	if slots < s.busiest {
		return mesh.Plan{}, false
	}
	if s.failed == nil {
		s.slots, s.failed = allSlots(s.problem, s.tree), map[state]int{}
		s.groups = groups(s.links, s.slots)
	}
	reversed, found := s.finish(state{}, slots)
	if !found {
		return mesh.Plan{}, false
	}
	// No packet passes the nodes without a parent, so theirs close no cycle.
	plan := mesh.Plan{Tree: s.problem.CheapestTree()}
	for v, parent := range s.tree {
		if parent != mesh.NoParent {
			plan.Tree[v] = parent
		}
	}
	for _, used := range slices.Backward(reversed) {
		var cells []mesh.Transmission
		var channels []int
		for v := range used.senders.all() {
			cells, channels = append(cells, mesh.Transmission{From: v, To: s.tree[v]}), append(channels, int(used.channel[v]))
		}
		plan.Schedule, plan.Channels = append(plan.Schedule, cells), append(plan.Channels, channels)
	}
	return plan, true
}

// finish returns at most left slots that deliver every packet from a state, the last first.
func (s *search) finish(now state, left int) ([]slot, bool) {
	cells := s.cellsLeft(&now)
	if cells == [maxNodes]int{} {
		return nil, true
	}
	if s.failed[now] >= left || s.crowded(&cells, left) {
		return nil, false
	}
	after, able := s.sendAll(&now)
	for _, try := range s.slots {
		if try.senders&^able != 0 {
			continue
		}
		next := now
		for v := range try.senders.all() {
			next[v] = after[v]
		}
		if s.overflows(&now, &next) {
			continue
		}
		if rest, found := s.finish(next, left-1); found {
			return append(rest, try), true
		}
	}
	s.failed[now] = left
	return nil, false
}

// cellsLeft is the cells that each link needs even if all of them are full.
func (s *search) cellsLeft(now *state) (cells [maxNodes]int) {
	for v := range s.links.all() {
		rate := s.rate[v]
		cells[v] = int((s.load[v]*rate.Den - now[v] + rate.Num - 1) / rate.Num)
	}
	return cells
}

func (s *search) crowded(cells *[maxNodes]int, left int) bool {
	for _, g := range s.groups {
		need := 0
		for v := range g.links.all() {
			need += cells[v]
		}
		if need > g.width*left {
			return true
		}
	}
	return false
}

// count returns the packets that each node has had, its own and those that came, and those that have left it whole.
func (s *search) count(now *state) (had, gone [maxNodes]int64) {
	for v := range s.tree {
		had[s.holder[v]] += int64(s.problem.Network().Node(v).Packets)
	}
	for v := range s.links.all() {
		gone[v] = now[v] / s.rate[v].Den
		had[s.holder[s.tree[v]]] += gone[v]
	}
	return had, gone
}

// sendAll returns the nodes that hold a packet, and each one's progress if it sends next.
func (s *search) sendAll(now *state) (after state, able senders) {
	had, gone := s.count(now)
	for v := range s.links.all() {
		after[v] = min(now[v]+s.rate[v].Num, had[v]*s.rate[v].Den)
		if had[v] > gone[v] {
			able |= 1 << v
		}
	}
	return after, able
}

// overflows reports whether a slot brings packets to a node that then holds too many.
func (s *search) overflows(before, after *state) bool {
	limit := int64(s.problem.QueueLimit())
	if limit == 0 {
		return false
	}
	earlier, _ := s.count(before)
	had, gone := s.count(after)
	for v := range s.links.all() {
		if had[v] > earlier[v] && had[v]-gone[v] > limit {
			return true
		}
	}
	return false
}
