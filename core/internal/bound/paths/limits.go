package paths

import (
	"math"
	"slices"

	"github.com/rps/rps/core/internal/bound"
	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/internal/minheap"
)

// limits are the inequalities that the paths must satisfy together. Each is a column of the
// tables: first the mixes, and then the plain limits, of which those are sums.
type limits struct {
	*instance.Instance
	meter
	target  int
	sources []source
	plain   []*bound.Limit
	// mixes has multipliers for the first few plain limits.
	mixes [][]int64
	// least is each node's lightest path, by column. detour is what each arc adds to the lightest
	// path from its sender, by arc.
	least, detour [][]int64
	// leastTotal adds up each node's least.
	leastTotal []int64
	// slack is what each column has left if every source takes its lightest path.
	slack []int64
	// activity is each plain limit's share in recent failures, by column.
	activity []float64
}

type source struct {
	node    int
	packets int64
	// approach has the least detour on the way to each node, by node and column.
	approach [][]int64
}

// Sources counts the nodes that have packets.
func Sources(inst *instance.Instance) int { return len(listSources(inst)) }

func listSources(inst *instance.Instance) (sources []source) {
	for v := range inst.Net.Len() {
		if packets := inst.Net.Node(v).Packets; packets > 0 {
			sources = append(sources, source{node: v, packets: int64(packets)})
		}
	}
	return sources
}

// newLimits leaves columns out once the meter has stopped.
func newLimits(inst *instance.Instance, known Knowledge, target int, m meter) *limits {
	l := &limits{Instance: inst, meter: m, target: target, sources: listSources(inst), detour: make([][]int64, inst.Arcs()),
		leastTotal: make([]int64, inst.Net.Len())}
	slices.SortStableFunc(l.sources, func(a, b source) int { return int(a.packets - b.packets) })
	for k := range l.sources {
		l.sources[k].approach = make([][]int64, inst.Net.Len())
	}
	for _, c := range slices.Concat(known.Prices...) {
		l.include(c.Cut)
	}
	for _, mix := range known.Prices {
		multipliers := make([]int64, len(l.plain))
		for _, c := range mix {
			multipliers[l.include(c.Cut)] += int64(math.Round(c.Price * bound.LimitResolution / float64(c.PerSlot())))
		}
		if len(mix) > 1 && !l.stopped() && !slices.ContainsFunc(l.mixes, func(old []int64) bool { return slices.Equal(old, multipliers) }) {
			l.mixes = append(l.mixes, multipliers)
			l.addColumn(l.plain, multipliers)
		}
	}
	l.plain = append(l.plain, known.Limits...)
	l.addColumns()
	return l
}

// include returns the position of c among the plain limits, which it joins if need be.
func (l *limits) include(c *cuts.Cut) int {
	c = withIdle(c, l.target) // It may have been found without its idle slots.
	if k := slices.IndexFunc(l.plain, func(other *bound.Limit) bool { return other.Cut != nil && other.Cut.ID == c.ID }); k >= 0 {
		return k
	}
	limit := &bound.Limit{Cut: c, Arcs: c.Arcs, PerSlot: int64(c.PerSlot()), Constant: int64(c.PerSlot()) * int64(c.Idle)}
	for _, weight := range c.Weights {
		limit.Weights = append(limit.Weights, int64(weight))
	}
	l.plain = append(l.plain, limit)
	return len(l.plain) - 1
}

// withIdle gives a clique all its idle slots, up to most. It then holds for schedules of at least most slots.
func withIdle(c *cuts.Cut, most int) *cuts.Cut {
	if !c.IsClique() {
		return c
	}
	return cuts.NewClique(c.Graph, c.Arcs, most)
}

// addColumns gives the new plain limits theirs until the meter stops, and reports whether there were any.
func (l *limits) addColumns() bool {
	added := l.plain[len(l.slack)-len(l.mixes):]
	for k := 0; k < len(added) && !l.stopped(); k++ {
		l.addColumn(added[k:k+1], []int64{1})
	}
	return len(added) > 0
}

func (l *limits) addColumn(summed []*bound.Limit, multipliers []int64) {
	weight, slack := make([]int64, l.Arcs()), int64(0)
	for k, limit := range summed {
		slack += multipliers[k] * (limit.PerSlot*int64(l.target) - limit.Constant)
		for i, a := range limit.Arcs {
			weight[a] += multipliers[k] * limit.Weights[i]
		}
	}
	least := l.lightest(weight, l.Net.Gateways(), l.In, l.From)
	for a := range weight {
		weight[a] += least[l.To[a]] - least[l.From[a]]
		l.detour[a] = append(l.detour[a], weight[a])
	}
	for _, s := range l.sources {
		slack -= s.packets * least[s.node]
		for v, detour := range l.lightest(weight, []int{s.node}, l.Out, l.To) {
			s.approach[v] = append(s.approach[v], detour)
		}
	}
	for v, w := range least {
		l.leastTotal[v] += w
	}
	l.least, l.slack, l.activity = append(l.least, least), append(l.slack, slack), append(l.activity, 1)
}

// unreached is above the weight of any path, and may be added to one.
const unreached = math.MaxInt64 / 2

// lightest is Dijkstra's algorithm. The weights of paths are exact as floats.
func (l *limits) lightest(weight []int64, starts []int, onward func(v int) []instance.Arc, head []int32) []int64 {
	least := slices.Repeat([]int64{unreached}, l.Net.Len())
	queue := make(minheap.Heap, 0, len(least))
	for _, v := range starts {
		least[v] = 0
		queue.Push(minheap.Entry{Node: int32(v)})
	}
	for len(queue) > 0 {
		at := queue.Pop().Node
		for _, a := range onward(int(at)) {
			if v, w := head[a], least[at]+weight[a]; w < least[v] {
				least[v] = w
				queue.Push(minheap.Entry{Cost: float64(w), Node: v})
			}
		}
	}
	l.ops += 6 * l.Arcs()
	return least
}
