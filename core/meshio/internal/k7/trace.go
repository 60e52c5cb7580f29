// Package k7 turns the rows of a K7 connectivity trace into delivery ratios over time,
// and into the one ratio for each pair of nodes that a plan can rely on.
package k7

import (
	"cmp"
	"maps"
	"slices"
	"sort"
	"time"
)

// AllChannels is the channel of a row that names none.
const AllChannels = -1

// reportWindow is the stretch of time over which health reports are averaged. A manager
// asks for one about every 15 minutes, and a single report may cover only a few packets.
const reportWindow = time.Hour

// Row says what share of one burst of packets a node received. Nodes are numbered from 0.
type Row struct {
	// Time is in microseconds since 1970.
	Time              int64
	From, To, Channel int32
	Ratio             float64
}

// Trace is a series of sweeps, in each of which the nodes send a burst on each channel.
type Trace struct {
	// Starts has the time of each sweep's first row.
	Starts []time.Time
	// Reports says that the rows are health reports: each is about a link as a whole,
	// acknowledgements included, and a missing row says nothing.
	Reports bool

	nodes  int
	rows   []Row
	sweeps [][]Row
	// series has, for each direction that was ever logged, its ratios by channel.
	series map[direction][]series
}

type direction struct{ from, to int32 }

func (d direction) reverse() direction { return direction{d.to, d.from} }

// source is a sender on a channel, and arc adds a receiver.
type (
	source struct{ from, channel int32 }
	arc    struct {
		source
		to int32
	}
)

func (r Row) arc() arc { return arc{source{r.From, r.Channel}, r.To} }

// series is a direction's ratio on one channel. Each step holds until the next.
type series struct {
	channel int32
	steps   []step
}

type step struct {
	sweep int
	ratio float64
}

// sum adds up an arc's rows.
type sum struct {
	ratios float64
	rows   int
}

func sumRows(rows []Row) map[arc]sum {
	sums := map[arc]sum{}
	for _, r := range rows {
		s := sums[r.arc()]
		sums[r.arc()] = sum{s.ratios + r.Ratio, s.rows + 1}
	}
	return sums
}

// New takes rows in any order, without self-links, and keeps the slice.
// listsChannels says that the file's header names the channels that were measured.
func New(nodes int, rows []Row, listsChannels bool) *Trace {
	slices.SortStableFunc(rows, func(a, b Row) int { return cmp.Compare(a.Time, b.Time) })
	t := &Trace{nodes: nodes, rows: rows, series: map[direction][]series{}}
	t.Reports = !t.namesChannels() && (!listsChannels || mostlyOneSided(rows))
	t.splitSweeps()
	for a, steps := range t.findSteps() {
		d := direction{a.from, a.to}
		t.series[d] = append(t.series[d], series{a.channel, steps})
	}
	for _, list := range t.series {
		slices.SortFunc(list, func(a, b series) int { return cmp.Compare(a.channel, b.channel) })
	}
	return t
}

func (t *Trace) namesChannels() bool {
	return slices.ContainsFunc(t.rows, func(r Row) bool { return r.Channel != AllChannels })
}

// mostlyOneSided reports whether most pairs have rows in only one direction.
func mostlyOneSided(rows []Row) bool {
	listed := map[direction]bool{}
	for _, r := range rows {
		listed[direction{r.From, r.To}] = true
	}
	oneSided := 0
	for d := range listed {
		if !listed[d.reverse()] {
			oneSided++
		}
	}
	twoSided := (len(listed) - oneSided) / 2
	return oneSided > twoSided
}

// splitSweeps starts a sweep whenever something is measured again, after other senders have had a
// turn. Health reports come in no such order, so they are split by the clock.
func (t *Trace) splitSweeps() {
	// seen has the latest row of each arc. The sweep, the sender's turn and the channel's begin at these rows.
	seen := map[arc]int{}
	var start, senderStart, channelStart int
	for k, r := range t.rows {
		if k > 0 && r.From != t.rows[k-1].From {
			senderStart = k
		}
		if k > 0 && r.Channel != t.rows[k-1].Channel {
			channelStart = k
		}
		before, measured := seen[r.arc()]
		seen[r.arc()] = k
		next := k
		switch {
		case t.Reports:
			if r.Time-t.rows[start].Time < reportWindow.Microseconds() {
				continue
			}
		case !measured || before < start || before >= senderStart || t.rows[before].Time == r.Time:
			continue
		case before < channelStart:
			next = channelStart // The rows since then were not heard in the last sweep.
		}
		// Rows of one time stay together.
		next = sort.Search(next, func(i int) bool { return t.rows[i].Time >= t.rows[next].Time })
		if next > start {
			t.addSweep(t.rows[start:next])
			start = next
		}
	}
	if start < len(t.rows) {
		t.addSweep(t.rows[start:])
	}
}

func (t *Trace) addSweep(rows []Row) {
	t.sweeps = append(t.sweeps, rows)
	t.Starts = append(t.Starts, time.UnixMicro(rows[0].Time).UTC())
}

// findSteps gives each arc's ratios over time. Most files have no row for a node that heard
// nothing, so a burst that others logged counts as 0 there. A burst that nobody logged says
// nothing: the values before it still hold, and a source's first burst holds from the start.
func (t *Trace) findSteps() map[arc][]step {
	steps := map[arc][]step{}
	listeners := map[source][]int32{} // of each source's latest burst
	for sweep, rows := range t.sweeps {
		sums := sumRows(rows)
		bursts := map[source]int{}
		heardBy := map[source][]int32{}
		for a, s := range sums {
			bursts[a.source] = max(bursts[a.source], s.rows)
			heardBy[a.source] = append(heardBy[a.source], a.to)
		}
		for a, s := range sums {
			next := step{sweep, s.ratios / float64(bursts[a.source])}
			if t.Reports {
				next.ratio = s.ratios / float64(s.rows)
			}
			if listeners[a.source] == nil || t.Reports && steps[a] == nil {
				next.sweep = 0
			}
			steps[a] = append(steps[a], next)
		}
		for s := range heardBy {
			for _, to := range listeners[s] {
				a := arc{s, to}
				if sums[a].rows == 0 && !t.Reports {
					steps[a] = append(steps[a], step{sweep, 0})
				}
			}
		}
		maps.Copy(listeners, heardBy)
	}
	return steps
}

// Logged returns a direction's ratio on a channel during a sweep, and whether the trace has any row for it.
func (t *Trace) Logged(sweep, from, to, channel int) (ratio float64, logged bool) {
	list := t.series[direction{int32(from), int32(to)}]
	k, own := slices.BinarySearchFunc(list, channel, func(s series, c int) int { return int(s.channel) - c })
	if !own {
		if len(list) == 0 || list[0].channel != AllChannels {
			return 0, false
		}
		k = 0
	}
	steps := list[k].steps
	after := sort.Search(len(steps), func(i int) bool { return steps[i].sweep > sweep })
	if after == 0 {
		return 0, true
	}
	return steps[after-1].ratio, true
}

// Channels lists the channels that some row names, in ascending order.
func (t *Trace) Channels() []int {
	named := map[int]bool{}
	for _, r := range t.rows {
		named[int(r.Channel)] = true
	}
	delete(named, AllChannels)
	return slices.Sorted(maps.Keys(named))
}
