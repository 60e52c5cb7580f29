package paths

import (
	"slices"

	"github.com/rps/rps/core/internal/bound"
)

// packer picks a label for each source, so that together they stay within the limits: a
// multiple-choice knapsack problem in many dimensions. It splits a source's labels by their
// weight in one cut, so that cuts which play no part in a failure do not multiply its cases.
type packer struct {
	*search
	// states has the state at each depth.
	states []*state
	chosen []*label
	splits []bound.PathSplit
	room   []int64
}

// state is what is left to choose from.
type state struct {
	// options has each source's labels, and low and high their extremes in each column.
	options   [][]*label
	low, high [][]int64
	// slack is what each column has left if every source takes its low.
	slack []int64
}

// activityDecay makes the last thousand failures or so count.
const activityDecay = 0.999

// run reports whether it has chosen a label for each source. If not, its splits show that there
// is no choice, unless the search has stopped.
func (p *packer) run(labels [][]*label) bool {
	p.splits, p.room = nil, make([]int64, len(p.slack))
	root := p.stateAt(0)
	root.slack = append(root.slack[:0], p.slack...)
	for k, s := range p.sources {
		root.options[k] = append(root.options[k][:0], labels[s.node]...)
		root.low[k], root.high[k] = make([]int64, len(p.slack)), make([]int64, len(p.slack))
		if len(root.options[k]) == 0 {
			p.splits = []bound.PathSplit{{}}
			return false
		}
		p.measure(root, k)
	}
	return p.choose(0)
}

// rooms returns the most excess that each source could afford in the last run.
func (p *packer) rooms() [][]int64 {
	root, rooms := p.states[0], make([][]int64, len(p.sources))
	for k, s := range p.sources {
		rooms[k] = slices.Clone(root.low[k])
		for j, slack := range root.slack {
			rooms[k][j] += slack / s.packets
		}
	}
	return rooms
}

func (p *packer) stateAt(depth int) *state {
	if n := len(p.sources); depth == len(p.states) {
		p.states = append(p.states, &state{options: make([][]*label, n), low: make([][]int64, n), high: make([][]int64, n)})
	}
	return p.states[depth]
}

func (p *packer) choose(depth int) bool {
	at := p.states[depth]
	if p.stopped() || !p.filter(at) {
		p.splits = append(p.splits, bound.PathSplit{})
		return false
	}
	k, j := p.branch(at)
	if k < 0 {
		p.chosen = slices.Concat(at.options...)
		return true
	}
	node, low := p.sources[k].node, at.low[k][j]
	p.splits = append(p.splits, bound.PathSplit{Node: int32(node), Limit: p.plain[j-len(p.mixes)], AtMost: p.least[j][node] + low})
	// The side of the lightest label goes first, but the proof has the lower side first.
	first, start, middle := at.options[k][0].excess[j] > low, len(p.splits), 0
	for _, above := range [2]bool{first, !first} {
		middle = len(p.splits)
		next := p.copyState(depth)
		next.options[k] = slices.DeleteFunc(next.options[k], func(l *label) bool { return l.excess[j] > low != above })
		p.measure(next, k)
		if p.choose(depth + 1) {
			return true
		}
	}
	if first {
		slices.Reverse(p.splits[start:middle])
		slices.Reverse(p.splits[middle:])
		slices.Reverse(p.splits[start:])
	}
	return false
}

func (p *packer) copyState(depth int) *state {
	from, to := p.states[depth], p.stateAt(depth+1)
	to.slack = append(to.slack[:0], from.slack...)
	for k, options := range from.options {
		to.options[k] = append(to.options[k][:0], options...)
		to.low[k], to.high[k] = append(to.low[k][:0], from.low[k]...), append(to.high[k][:0], from.high[k]...)
		p.ops += 2*opsPerWork + len(options)
	}
	return to
}

// measure brings the k-th source's extremes, and the slack, up to date with its options.
func (p *packer) measure(at *state, k int) {
	low, high, packets := at.low[k], at.high[k], p.sources[k].packets
	for j := range low {
		at.slack[j] += packets * low[j]
	}
	copy(low, at.options[k][0].excess)
	copy(high, low)
	for _, l := range at.options[k][1:] {
		for j, excess := range l.excess {
			low[j], high[j] = min(low[j], excess), max(high[j], excess)
		}
	}
	for j := range low {
		at.slack[j] -= packets * low[j]
	}
	p.ops += 2 * len(low) * (1 + len(at.options[k]))
}

// filter drops the labels that break a limit even if all other sources take their lows, until
// there are none. It reports whether each source has some left.
func (p *packer) filter(at *state) bool {
	for k, steady := 0, 0; steady < len(p.sources); k, steady = (k+1)%len(p.sources), steady+1 {
		low, high, packets, tight := at.low[k], at.high[k], p.sources[k].packets, false
		for j, slack := range at.slack {
			if slack < 0 {
				p.blame(j)
				return false
			}
			if p.room[j] = high[j]; packets*(high[j]-low[j]) > slack {
				p.room[j], tight = low[j]+slack/packets, true
			}
		}
		if p.ops += 2 * len(low); !tight {
			continue
		}
		p.ops += len(low) * len(at.options[k])
		lightest := at.options[k][0]
		if at.options[k] = slices.DeleteFunc(at.options[k], func(l *label) bool { return firstAbove(l.excess, p.room) >= 0 }); len(at.options[k]) == 0 {
			p.blame(firstAbove(lightest.excess, p.room))
			return false
		}
		p.measure(at, k)
		steady = 0
	}
	return true
}

// blame notes a failure in a column. That of a mix is shared among its cuts.
func (p *packer) blame(column int) {
	activity := p.activity[len(p.mixes):]
	for k := range activity {
		activity[k] *= activityDecay
	}
	if column >= len(p.mixes) {
		p.activity[column]++
		return
	}
	for k, multiplier := range p.mixes[column] {
		activity[k] += float64(multiplier) * float64(p.plain[k].PerSlot) / bound.LimitResolution
	}
}

// branch returns a heavy source, and an active cut in which its labels differ, or -1.
func (p *packer) branch(at *state) (source, column int) {
	source, best := -1, -1.0
	for k, s := range p.sources {
		for j := len(p.mixes); j < len(at.slack); j++ {
			if score := float64(s.packets) * float64(s.packets) * p.activity[j]; score > best && at.low[k][j] < at.high[k][j] {
				source, column, best = k, j, score
			}
		}
	}
	p.ops += len(p.sources) * len(p.plain)
	return source, column
}
