package k7

import (
	"cmp"
	"maps"
	"math"
	"slices"
)

// Pair is two nodes, with A < B, of which at least one was ever heard by the other.
// Its ratios are the chance that a packet and its acknowledgement both arrive.
type Pair struct {
	A, B int
	// Worst is the ratio in the pair's worst sweep, and Mean that over all sweeps.
	// Both count only the channels that are hopped over.
	Worst, Mean float64
	// Overall is the ratio over all times and all the file's channels.
	Overall float64
}

// Pairs lists the pairs in ascending order. hopped are the channels that count for Worst
// and Mean, and all those that count for Overall.
func (t *Trace) Pairs(hopped, all []int) []Pair {
	heard := map[direction]bool{}
	for _, r := range t.rows {
		if r.Ratio > 0 {
			heard[direction{min(r.From, r.To), max(r.From, r.To)}] = true
		}
	}
	ordered := slices.SortedFunc(maps.Keys(heard), func(p, q direction) int {
		return cmp.Or(cmp.Compare(p.from, q.from), cmp.Compare(p.to, q.to))
	})
	overall := t.overallRatios(channelSet(all))
	counted := channelSet(hopped)
	pairs := make([]Pair, len(ordered))
	for k, d := range ordered {
		pairs[k] = Pair{A: int(d.from), B: int(d.to), Overall: overall[d] * overall[d.reverse()]}
		pairs[k].Worst, pairs[k].Mean = t.overTime(d, counted)
	}
	return pairs
}

func channelSet(channels []int) map[int32]bool {
	set := map[int32]bool{}
	for _, c := range channels {
		set[int32(c)] = true
	}
	return set
}

// change is a rise or fall in the ratio of one of a pair's two directions.
type change struct {
	sweep, side int
	by          float64
}

// changes lists those of a direction's mean over the channels, and says whether it has rows at all.
func (t *Trace) changes(d direction, side int, channels map[int32]bool) (list []change, logged bool) {
	withoutOwn := len(channels)
	// The series for all channels comes last, and stands for those that have none of their own.
	for _, s := range slices.Backward(t.series[d]) {
		weight := 1.0
		switch {
		case channels[s.channel]:
			withoutOwn--
			weight /= float64(len(channels))
		case s.channel != AllChannels:
			continue
		case len(channels) > 0:
			weight = float64(withoutOwn) / float64(len(channels))
		}
		before := 0.0
		for _, next := range s.steps {
			list = append(list, change{next.sweep, side, weight * (next.ratio - before)})
			before = next.ratio
		}
	}
	return list, len(t.series[d]) > 0
}

// overTime takes time in proportion to the pair's rows, however many sweeps there are.
func (t *Trace) overTime(d direction, channels map[int32]bool) (worst, mean float64) {
	var changes []change
	var ratios [2]float64
	for side, way := range [2]direction{d, d.reverse()} {
		list, logged := t.changes(way, side, channels)
		changes = append(changes, list...)
		if t.Reports && !logged {
			ratios[side] = 1
		}
	}
	slices.SortStableFunc(changes, func(a, b change) int { return a.sweep - b.sweep })
	worst = 1
	since := 0
	for _, c := range append(changes, change{sweep: len(t.sweeps)}) {
		if c.sweep > since {
			both := ratios[0] * ratios[1]
			if t.Reports {
				both = min(ratios[0], ratios[1])
			}
			worst = min(worst, both)
			mean += both * float64(c.sweep-since) / float64(len(t.sweeps))
			since = c.sweep
		}
		ratios[c.side] += c.by
	}
	return withoutNoise(worst), withoutNoise(mean)
}

// withoutNoise undoes the rounding errors of sums, which could leave a ratio just below 0.
func withoutNoise(ratio float64) float64 {
	const digits = 1e9
	return max(0, math.Round(ratio*digits)/digits)
}

// overallRatios gives each direction's mean over the whole trace. On each channel, the sum of its
// ratios is divided by the sender's bursts, which are counted as the rows of its best listener.
// A row without a channel counts on each one. Stored results depend on these very numbers.
func (t *Trace) overallRatios(channels map[int32]bool) map[direction]float64 {
	sums := sumRows(t.rows)
	ratios := map[direction]float64{}
	if !t.namesChannels() {
		for a, s := range sums {
			ratios[direction{a.from, a.to}] = s.ratios / float64(s.rows)
		}
		return ratios
	}
	bursts := map[source]int{}
	for a, s := range sums {
		if a.channel != AllChannels {
			s.rows += sums[arc{source{a.from, AllChannels}, a.to}].rows
		}
		bursts[a.source] = max(bursts[a.source], s.rows)
	}
	// weight is what a row adds to its direction's mean.
	weight := func(s source) float64 {
		return 1 / float64(max(bursts[s], bursts[source{s.from, AllChannels}], 1)*len(channels))
	}
	// A row without a channel weighs as much as one on each. Only a sender's own channels differ.
	correction := make([]float64, t.nodes)
	for s := range bursts {
		if channels[s.channel] {
			correction[s.from] += weight(s) - weight(source{s.from, AllChannels})
		}
	}
	for a, s := range sums {
		switch d := (direction{a.from, a.to}); {
		case a.channel == AllChannels:
			ratios[d] += s.ratios * (weight(a.source)*float64(len(channels)) + correction[a.from])
		case channels[a.channel]:
			ratios[d] += s.ratios * weight(a.source)
		}
	}
	return ratios
}
