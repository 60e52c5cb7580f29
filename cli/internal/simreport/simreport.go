// Package simreport writes the outcome of a simulation as text, JSON or HTML.
package simreport

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/rps/rps/cli/internal/display"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/tsch"
)

// weakest is the number of nodes, and of links, that a summary names.
const weakest = 5

// Report is a simulation and what follows from it.
type Report struct {
	// Title names the network.
	Title   string
	Network *mesh.Network
	Plan    mesh.Plan
	Outcome *tsch.Outcome
	Seed    int64
	// Battery is a node's capacity in mAh.
	Battery float64
	// Advice is nil if there is none.
	Advice *tsch.Advice
	// Interrupted is set if the simulation, or the search for advice, was cut short.
	Interrupted bool
	// OtherTraffic is set if the plan may have been solved for other links or loads.
	OtherTraffic bool
}

func (r Report) id(i int) string { return r.Network.Node(i).ID }

func (r Report) name(i int) string { return display.Line(r.id(i)) }

func (r Report) isGateway(i int) bool { return r.Plan.Tree[i] == mesh.NoParent }

func (r Report) isAlive(i int) bool { return !r.Outcome.Nodes[i].Failed }

// onBattery leaves out the gateways, which usually have mains power.
func (r Report) onBattery(i int) bool { return !r.isGateway(i) && r.isAlive(i) }

// nodes lists those that pass a test.
func (r Report) nodes(keep func(i int) bool) []int {
	var nodes []int
	for i := range r.Outcome.Nodes {
		if keep(i) {
			nodes = append(nodes, i)
		}
	}
	return nodes
}

// ranked sorts the nodes that pass a test. Ties keep the network's order.
func (r Report) ranked(keep func(i int) bool, compare func(a, b tsch.Node) int) []int {
	nodes := r.nodes(keep)
	slices.SortStableFunc(nodes, func(i, j int) int { return compare(r.Outcome.Nodes[i], r.Outcome.Nodes[j]) })
	return nodes
}

// nodesByWeakness puts first those whose packets are most often lost, then most often late.
func (r Report) nodesByWeakness() []int {
	return r.ranked(r.isAlive, func(a, b tsch.Node) int {
		return cmp.Or(cmp.Compare(a.Delivered(), b.Delivered()), cmp.Compare(a.InFrame(), b.InFrame()),
			b.Generated-a.Generated)
	})
}

// linksByWeakness lists senders: first those that drop the most, then those whose cells are
// most used. A perfect link needs no spare cells, so its use does not count.
func (r Report) linksByWeakness() []int {
	strain := func(n tsch.Node) float64 {
		if n.Uplink.PDR == 1 {
			return 0
		}
		return n.Uplink.Busy
	}
	inUse := func(i int) bool { return r.isAlive(i) && r.Outcome.Nodes[i].Uplink.Packets > 0 }
	return r.ranked(inUse, func(a, b tsch.Node) int {
		return cmp.Or(drops(b)-drops(a), cmp.Compare(strain(b), strain(a)))
	})
}

// nodesByCurrent lists those on a battery, the one that draws most first.
func (r Report) nodesByCurrent() []int {
	return r.ranked(r.onBattery, func(a, b tsch.Node) int { return cmp.Compare(b.Current, a.Current) })
}

func drops(n tsch.Node) int { return n.QueueDrops + n.RetryDrops }

func first(nodes []int, n int) []int { return nodes[:min(n, len(nodes))] }

// Verdict is the outcome in one sentence.
func Verdict(o *tsch.Outcome) string {
	return fmt.Sprintf("%s of %s delivered, %s within their own frame",
		percent(o.Delivered()), display.Count(o.Generated, "packet"), percent(o.InFrame()))
}

func (r Report) microamperes(i int) float64 { return 1e6 * r.Outcome.Nodes[i].Current }

// days is how long the battery of a living node lasts.
func (r Report) days(i int) float64 { return 1000 * r.Battery / r.microamperes(i) / 24 }

func (r Report) current(i int) string { return fmt.Sprintf("%.1f µA", r.microamperes(i)) }

func (r Report) life(i int) string {
	const year = 365.25
	switch days := r.days(i); {
	case days >= 2*year:
		return fmt.Sprintf("%.1f years", days/year)
	case days >= 10:
		return fmt.Sprintf("%.0f days", days)
	default:
		return fmt.Sprintf("%.1f days", days)
	}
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
