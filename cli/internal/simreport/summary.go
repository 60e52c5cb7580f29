package simreport

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/rps/rps/cli/internal/display"
	"github.com/rps/rps/core/tsch"
)

type field struct{ Name, Value string }

// summary is what text and HTML say in words.
func (r Report) summary() []field {
	o := r.Outcome
	latency := o.Percentiles()
	fields := []field{
		{"Cut short", r.interruption()},
		{"Failed", r.failures()},
		{"Downlink", r.downlink()},
		{"Period", fmt.Sprintf("every node can report every %s, a frame of %s",
			milliseconds(o.Period), display.Count(o.Timeslots, "timeslot"))},
		{"Latency", fmt.Sprintf("mean %s, 99th percentile %s, worst %s",
			milliseconds(o.MeanLatency()), milliseconds(latency[99]), milliseconds(latency[100]))},
		{"Lost", fmt.Sprintf("%d to full queues, %d at the retry limit of %d, %d still queued",
			o.QueueDrops, o.RetryDrops, o.Tries-1, o.Queued)},
		{"Duty cycle", r.dutyCycle()},
		{"Battery", r.battery()},
		{"Peak queue", r.peakQueue()},
		{"Simulated", fmt.Sprintf("%s of %s, from seed %d",
			display.Count(o.Frames, "frame"), display.Count(o.Cells, "cell"), r.Seed)},
		{"Note", r.note()},
		{"Advice", r.advice()},
	}
	return slices.DeleteFunc(fields, func(f field) bool { return f.Value == "" })
}

func (r Report) interruption() string {
	switch {
	case r.Outcome.Interrupted:
		return fmt.Sprintf("interrupted after %s; the figures cover only those, and there is no advice",
			display.Count(r.Outcome.Frames, "frame"))
	case r.Interrupted:
		return "delivery is short, but the search for a remedy was interrupted"
	}
	return ""
}

func (r Report) failed() []int { return r.nodes(func(i int) bool { return !r.isAlive(i) }) }

func (r Report) silenced() []int {
	return r.nodes(func(i int) bool { return r.Outcome.Nodes[i].Silenced })
}

func (r Report) failures() string {
	failed := r.failed()
	if failed == nil {
		return ""
	}
	silenced := r.silenced()
	if silenced == nil {
		return r.names(failed) + "; every living node still has a route"
	}
	return fmt.Sprintf("%s; that leaves %s without a route: %s",
		r.names(failed), display.Count(len(silenced), "node"), r.names(silenced))
}

func (r Report) names(nodes []int) string {
	var names []string
	for _, i := range first(nodes, weakest) {
		names = append(names, r.name(i))
	}
	text := strings.Join(names, ", ")
	if more := len(nodes) - len(names); more > 0 {
		text += fmt.Sprintf(" and %d more", more)
	}
	return text
}

func (r Report) downlink() string {
	down := r.Outcome.Downlink
	if down.Generated == 0 {
		return ""
	}
	return fmt.Sprintf("%d of the packets came from a gateway: %s delivered, %s within their own frame",
		down.Generated, percent(down.Delivered()), percent(down.InFrame()))
}

func (r Report) dutyCycle() string {
	nodes := r.ranked(r.onBattery, func(a, b tsch.Node) int { return cmp.Compare(b.DutyCycle, a.DutyCycle) })
	if nodes == nil {
		return ""
	}
	duty := func(i int) string { return percent(r.Outcome.Nodes[i].DutyCycle) }
	return fmt.Sprintf("median %s, highest %s at node %s (gateways aside)",
		duty(nodes[len(nodes)/2]), duty(nodes[0]), r.name(nodes[0]))
}

func (r Report) battery() string {
	nodes := r.nodesByCurrent()
	if nodes == nil {
		return ""
	}
	median := nodes[len(nodes)/2]
	return fmt.Sprintf("%g mAh last %s at the median of %s, and %s at node %s with %s",
		r.Battery, r.life(median), r.current(median), r.life(nodes[0]), r.name(nodes[0]), r.current(nodes[0]))
}

func (r Report) peakQueue() string {
	o := r.Outcome
	peak := o.PeakQueue()
	fullest := slices.IndexFunc(o.Nodes, func(n tsch.Node) bool { return n.PeakQueue == peak })
	return fmt.Sprintf("%s at node %s, with room for %d", display.Count(peak, "packet"), r.name(fullest), o.QueueSize)
}

func (r Report) note() string {
	lossy := func(n tsch.Node) bool { return n.Uplink.Packets+n.Generated > 0 && n.Uplink.PDR < 1 }
	if r.Outcome.Sweeps != nil || slices.ContainsFunc(r.Outcome.Nodes, lossy) {
		return ""
	}
	return "no link in use is lossy; --pdr KEY reads delivery ratios"
}

func (r Report) advice() string {
	if r.Interrupted || !r.Outcome.Short() {
		return ""
	}
	return "delivery is short; " + r.remedy()
}

func (r Report) remedy() string {
	replayed := r.Outcome.Sweeps != nil
	switch {
	case (replayed || r.silenced() != nil) && r.Plan.Backups == nil:
		return "solve with --backups, so that nodes can route around a failure"
	case replayed:
		return "solve again for this trace, with --from to keep what still works"
	case r.silenced() != nil:
		return "the backups do not reach every node; solve again without the failed ones, with --from"
	case r.failed() != nil:
		return "a failure may use up the headroom; try a higher --queue-size or --retries"
	case r.Advice == nil:
		return "avoid weak links with a higher --min-pdr"
	}
	var steps []string
	if r.Advice.Headroom > 0 {
		solving := "solving"
		if r.OtherTraffic {
			solving += " for these links and loads"
		}
		steps = append(steps, fmt.Sprint(solving, " with --headroom ", r.Advice.Headroom))
	}
	if r.Advice.Tries > 0 {
		steps = append(steps, fmt.Sprint("--retries ", r.Advice.Tries-1))
	}
	if r.Advice.QueueSize > 0 {
		steps = append(steps, fmt.Sprint("--queue-size ", r.Advice.QueueSize))
	}
	return "try " + strings.Join(steps, ", and ")
}
