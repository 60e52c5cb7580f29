// Package simreport writes the outcome of a simulation as text, JSON or HTML.
package simreport

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/rps/rps/cli/internal/display"
	"github.com/rps/rps/cli/internal/tsch"
	"github.com/rps/rps/core/mesh"
)

// weakest is the number of nodes, and of links, that a summary names.
const weakest = 5

// Report is a simulation and what follows from it.
type Report struct {
	// Title names the network.
	Title   string
	Frame   *tsch.Slotframe
	Outcome *tsch.Outcome
	// Advice is nil if there is none.
	Advice *tsch.Advice
	// OtherTraffic is set if the plan may have been solved for other links or loads.
	OtherTraffic bool
}

func (r Report) id(i int) string { return r.Frame.Problem.Network().Node(i).ID }

func (r Report) name(i int) string { return display.Line(r.id(i)) }

func (r Report) isGateway(i int) bool { return r.Frame.Plan.Tree[i] == mesh.NoParent }

// ranked sorts the nodes that pass a test. Ties keep the network's order.
func (r Report) ranked(keep func(i int) bool, compare func(i, j int) int) []int {
	var nodes []int
	for i := range r.Outcome.Nodes {
		if keep(i) {
			nodes = append(nodes, i)
		}
	}
	slices.SortStableFunc(nodes, compare)
	return nodes
}

func everyNode(int) bool { return true }

// nodesByWeakness puts first those whose packets are most often lost, then most often late.
func (r Report) nodesByWeakness() []int {
	return r.ranked(everyNode, func(i, j int) int {
		a, b := r.Outcome.Nodes[i], r.Outcome.Nodes[j]
		return cmp.Or(cmp.Compare(a.Delivered(), b.Delivered()), cmp.Compare(a.InFrame(), b.InFrame()), b.Generated-a.Generated)
	})
}

// linksByWeakness lists senders: first those that drop the most, then those whose cells are
// most used. A perfect link needs no spare cells, so its use does not count.
func (r Report) linksByWeakness() []int {
	nodes, links := r.Outcome.Nodes, r.Frame.Uplinks
	drops := func(i int) int { return nodes[i].QueueDrops + nodes[i].RetryDrops }
	strain := func(i int) float64 {
		if links[i].PDR == 1 {
			return 0
		}
		return nodes[i].Busy
	}
	return r.ranked(func(i int) bool { return links[i].Packets > 0 }, func(i, j int) int {
		return cmp.Or(drops(j)-drops(i), cmp.Compare(strain(j), strain(i)))
	})
}

func first(nodes []int, n int) []int { return nodes[:min(n, len(nodes))] }

// Verdict is the outcome in one sentence.
func Verdict(o *tsch.Outcome) string {
	return fmt.Sprintf("%s of %s delivered, %s within their own frame",
		percent(o.Delivered()), display.Count(o.Generated, "packet"), percent(o.InFrame()))
}

type field struct{ Name, Value string }

// summary is what text and HTML say in words.
func (r Report) summary() []field {
	o, latency := r.Outcome, r.Outcome.Percentiles()
	awake := r.ranked(func(i int) bool { return !r.isGateway(i) }, func(i, j int) int { return cmp.Compare(o.Nodes[j].DutyCycle, o.Nodes[i].DutyCycle) })
	median, busiest := awake[len(awake)/2], awake[0]
	fullest := r.ranked(everyNode, func(i, j int) int { return o.Nodes[j].PeakQueue - o.Nodes[i].PeakQueue })[0]
	fields := []field{
		{"Period", fmt.Sprintf("every node can report every %s, a frame of %s", milliseconds(r.Frame.Period()), display.Count(r.Frame.Length, "timeslot"))},
		{"Latency", fmt.Sprintf("mean %s, 99th percentile %s, worst %s", milliseconds(o.MeanLatency()), milliseconds(latency[99]), milliseconds(latency[100]))},
		{"Lost", fmt.Sprintf("%d to full queues, %d at the retry limit of %d, %d still queued", o.QueueDrops, o.RetryDrops, o.Retries, o.Queued)},
		{"Duty cycle", fmt.Sprintf("median %s, highest %s at node %s (gateways aside)",
			percent(o.Nodes[median].DutyCycle), percent(o.Nodes[busiest].DutyCycle), r.name(busiest))},
		{"Peak queue", fmt.Sprintf("%s at node %s, with room for %d", display.Count(o.PeakQueue(), "packet"), r.name(fullest), o.QueueSize)},
		{"Simulated", fmt.Sprintf("%s of %s, from seed %d", display.Count(o.Frames, "frame"), display.Count(r.Frame.Cells(), "cell"), o.Seed)},
	}
	if r.Frame.LeastPDR() == 1 {
		fields = append(fields, field{"Note", "no link in use is lossy; --pdr KEY reads delivery ratios"})
	}
	if o.Short() {
		fields = append(fields, field{"Advice", r.advice()})
	}
	return fields
}

func (r Report) advice() string {
	if r.Advice == nil {
		return "delivery is short; avoid weak links with a higher --min-pdr"
	}
	var steps []string
	if r.Advice.Headroom > 0 {
		solving := "solving"
		if r.OtherTraffic {
			solving += " for these links and loads"
		}
		steps = append(steps, fmt.Sprint(solving, " with --headroom ", r.Advice.Headroom))
	}
	if r.Advice.Retries > 0 {
		steps = append(steps, fmt.Sprint("--retries ", r.Advice.Retries))
	}
	if r.Advice.QueueSize > 0 {
		steps = append(steps, fmt.Sprint("--queue-size ", r.Advice.QueueSize))
	}
	return "delivery is short; try " + strings.Join(steps, ", and ")
}

// table has a name, of any width, in the last column.
type table struct {
	Title string
	Rows  [][]string
}

// tables returns the weakest nodes and links, or all of them from the weakest down.
func (r Report) tables(all bool) []table {
	nodes, links := r.nodesByWeakness(), r.linksByWeakness()
	nodeTable, linkTable := table{Title: "Nodes, weakest first"}, table{Title: "Links, weakest first"}
	if !all {
		nodes, links = first(nodes, weakest), first(links, weakest)
		nodeTable.Title, linkTable.Title = "Weakest nodes", "Weakest links"
	}
	nodeTable.Rows = [][]string{{"delivered", "in frame", "duty cycle", "peak queue", "node"}}
	for _, i := range nodes {
		n := r.Outcome.Nodes[i]
		row := []string{percent(n.Delivered()), percent(n.InFrame()), percent(n.DutyCycle), strconv.Itoa(n.PeakQueue), r.name(i)}
		if n.Generated == 0 {
			row[0], row[1] = "-", "-"
		}
		nodeTable.Rows = append(nodeTable.Rows, row)
	}
	linkTable.Rows = [][]string{{"pdr", "packets", "cells", "cells used", "dropped", "link"}}
	for _, i := range links {
		n, u := r.Outcome.Nodes[i], r.Frame.Uplinks[i]
		linkTable.Rows = append(linkTable.Rows, []string{
			fmt.Sprintf("%.2f", u.PDR), strconv.Itoa(u.Packets), strconv.Itoa(u.Cells), percent(n.Busy),
			strconv.Itoa(n.QueueDrops + n.RetryDrops), r.name(i) + " → " + r.name(r.Frame.Plan.Tree[i]),
		})
	}
	return []table{nodeTable, linkTable}
}

// percent never rounds up to 100%, which would hide a loss.
func percent(share float64) string {
	if share == 1 {
		return "100%"
	}
	return fmt.Sprintf("%.2f%%", min(100*share, 99.99))
}

func inMilliseconds(d time.Duration) float64 { return float64(d) / float64(time.Millisecond) }

func milliseconds(d time.Duration) string { return fmt.Sprintf("%.0f ms", inMilliseconds(d)) }
