package paths

import (
	"math"
	"slices"

	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/internal/minheap"
)

// limits are the inequalities that the paths must satisfy together. Each is a column of the
// tables: first the mixes, which are sums of cuts, and then the cuts.
type limits struct {
	*instance.Instance
	target  int
	sources []source
	cuts    []*cuts.Cut
	// mixes has multipliers for the first few cuts.
	mixes [][]int64
	// least is each node's lightest path, by column. detour is what each arc adds to the lightest
	// path from its sender, by arc.
	least, detour [][]int64
	// slack is what each column has left if every source takes its lightest path.
	slack []int64
	// activity is each cut's share in recent failures, by column.
	activity []float64
	// ops counts the numbers added or compared.
	ops int
}

type source struct {
	node    int
	packets int64
}

// Sources counts the nodes that have packets.
func Sources(inst *instance.Instance) int { return len(listSources(inst)) }

func listSources(inst *instance.Instance) (sources []source) {
	for v := range inst.Net.Len() {
		if packets := inst.Net.Node(v).Packets; packets > 0 {
			sources = append(sources, source{v, int64(packets)})
		}
	}
	return sources
}

// resolution is a mix's multiplier for a slot. It is divisible by every number up to 16, so
// that prices such as 1/3 lose nothing.
const resolution = 720720

func newLimits(inst *instance.Instance, mixes [][]cuts.Priced, target int) *limits {
	l := &limits{Instance: inst, target: target, sources: listSources(inst), detour: make([][]int64, inst.Arcs())}
	var priced []*cuts.Cut
	for _, c := range slices.Concat(mixes...) {
		if position(priced, c.Cut) < 0 {
			priced = append(priced, c.Cut)
		}
	}
	for _, mix := range mixes {
		multipliers := make([]int64, len(priced))
		for _, c := range mix {
			multipliers[position(priced, c.Cut)] = int64(math.Round(c.Price * resolution / float64(c.PerSlot())))
		}
		if len(mix) > 1 && !slices.ContainsFunc(l.mixes, func(m []int64) bool { return slices.Equal(m, multipliers) }) {
			l.mixes = append(l.mixes, multipliers)
			l.addColumn(priced, multipliers)
		}
	}
	for _, c := range priced {
		l.addCut(c)
	}
	return l
}

func position(list []*cuts.Cut, c *cuts.Cut) int {
	return slices.IndexFunc(list, func(other *cuts.Cut) bool { return other.ID == c.ID })
}

func (l *limits) addCut(c *cuts.Cut) {
	if position(l.cuts, c) < 0 {
		l.cuts = append(l.cuts, c)
		l.addColumn([]*cuts.Cut{c}, []int64{1})
	}
}

func (l *limits) addColumn(summed []*cuts.Cut, multipliers []int64) {
	weight, slack := make([]int64, l.Arcs()), int64(0)
	for k, c := range summed {
		slack += multipliers[k] * int64(c.PerSlot()) * int64(max(0, l.target-c.Idle))
		for i, a := range c.Arcs {
			weight[a] += multipliers[k] * int64(c.Weights[i])
		}
	}
	least := l.lightest(weight)
	for _, s := range l.sources {
		slack -= s.packets * least[s.node]
	}
	for a, w := range weight {
		l.detour[a] = append(l.detour[a], w+least[l.To[a]]-least[l.From[a]])
	}
	l.least, l.slack, l.activity = append(l.least, least), append(l.slack, slack), append(l.activity, 1)
	l.ops += 2 * opsPerWork * l.Arcs()
}

// lightest is Dijkstra's algorithm, from the gateways. The weights of paths are exact as floats.
func (l *limits) lightest(weight []int64) []int64 {
	least := slices.Repeat([]int64{math.MaxInt64}, l.Net.Len())
	var queue minheap.Heap
	for _, v := range l.Net.Gateways() {
		least[v] = 0
		queue.Push(minheap.Entry{Node: int32(v)})
	}
	for len(queue) > 0 {
		at := queue.Pop().Node
		for _, a := range l.In(int(at)) {
			if v, w := l.From[a], least[at]+weight[a]; w < least[v] {
				least[v] = w
				queue.Push(minheap.Entry{Cost: float64(w), Node: v})
			}
		}
	}
	return least
}
