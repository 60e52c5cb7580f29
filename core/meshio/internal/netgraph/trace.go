package netgraph

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio/internal/geometry"
	"github.com/rps/rps/core/meshio/internal/k7"
	"github.com/rps/rps/core/meshio/internal/message"
)

// Trace is a K7 trace, with the ids of its nodes.
type Trace struct {
	*k7.Trace
	IDs []string
	// Dead has the ids of the nodes that stop working within it.
	Dead map[string]bool
}

// AddTracePairs gives each pair that was ever heard the ratio that a plan can rely on.
// listed are the channels of the trace's header.
func (b *Builder) AddTracePairs(listed []int) error {
	t := b.Trace
	measured := t.Channels()
	if len(listed) == 0 {
		listed = measured[:min(len(measured), mesh.MaxChannels)]
	}
	var pairs []k7.Pair
	if b.Revise() {
		pairs = t.Pairs(b.hoppedChannels(measured, listed), listed)
		b.cutDeadNodes(pairs)
		b.bridgeParts(pairs)
	} else {
		pairs = t.Pairs(nil, listed)
		for k := range pairs {
			pairs[k].Worst = pairs[k].Overall
		}
	}
	for _, p := range pairs {
		worst, errWorst := b.measuredQuality(p.Worst)
		overall, errOverall := b.measuredQuality(p.Overall)
		worst.overallLoss = overall.Loss
		l := Link{Source: t.IDs[p.A], Target: t.IDs[p.B], Quality: worst}
		if err := cmp.Or(errWorst, errOverall, b.AddLink(l)); err != nil {
			return err
		}
	}
	return nil
}

// hoppedChannels returns those channels of the hopping sequence that the trace measured.
// If there are none, all that it measured must stand in for them.
func (b *Builder) hoppedChannels(measured, listed []int) []int {
	if len(measured) == 0 {
		return nil
	}
	var hopped, missing []int
	for _, c := range b.Options.Hopping {
		if slices.Contains(measured, c) {
			hopped = append(hopped, c)
		} else {
			missing = append(missing, c)
		}
	}
	if len(hopped) == 0 {
		hopped = listed
	}
	if len(missing) > 0 {
		b.Warnf("the plan hops over channels that the trace lacks (%s), so its links are judged by others (%s); "+
			"--hopping chooses the channels", listChannels(missing), listChannels(hopped))
	}
	return hopped
}

func listChannels(channels []int) string {
	const most = 16
	var list []string
	for _, c := range channels[:min(len(channels), most)] {
		list = append(list, strconv.Itoa(c))
	}
	if len(channels) > most {
		list = append(list, "...")
	}
	return strings.Join(list, ",")
}

// cutDeadNodes takes the links from the nodes that die within the trace.
func (b *Builder) cutDeadNodes(pairs []k7.Pair) {
	t := b.Trace
	t.Dead = map[string]bool{}
	var named []string
	for _, death := range t.Deaths() {
		id := t.IDs[death.Node]
		t.Dead[id] = true
		if len(named) < message.MaxKeys {
			named = append(named, fmt.Sprintf("%s after %s", message.Quote(id), death.Last.Format(time.DateTime)))
		}
	}
	if rest := len(t.Dead) - len(named); rest > 0 {
		named = append(named, fmt.Sprintf("and %d more", rest))
	}
	if len(named) > 0 {
		b.Warnf("%s died within the trace, and cannot relay: %s",
			message.Count(len(t.Dead), "node"), strings.Join(named, ", "))
	}
	for k, p := range pairs {
		if t.Dead[t.IDs[p.A]] || t.Dead[t.IDs[p.B]] {
			pairs[k].Worst = 0
			pairs[k].Mean = 0
		}
	}
}

// bridgeParts keeps living nodes in the network that have no steady link to the rest. It lets
// as few pairs as possible count with their mean, the best first, as in Kruskal's algorithm.
func (b *Builder) bridgeParts(pairs []k7.Pair) {
	usable := func(ratio float64) bool {
		whole := hundredths(ratio)
		return whole > 0 && float64(whole)/100 >= b.Options.MinPDR
	}
	parts := geometry.NewParts(len(b.Nodes))
	var unsteady []*k7.Pair
	for k, p := range pairs {
		if usable(p.Worst) {
			parts.Join(p.A, p.B)
		} else if usable(p.Mean) {
			unsteady = append(unsteady, &pairs[k])
		}
	}
	slices.SortStableFunc(unsteady, func(p, q *k7.Pair) int { return cmp.Compare(q.Mean, p.Mean) })
	var bridges []string
	for _, p := range unsteady {
		if parts.Join(p.A, p.B) {
			p.Worst = p.Mean
			bridges = append(bridges, b.Trace.IDs[p.A]+" - "+b.Trace.IDs[p.B])
		}
	}
	if len(bridges) > 0 {
		b.Warnf("planned %s by the mean over time, for lack of a steadier way; expect losses there: %s",
			message.Count(len(bridges), "link"), message.List(bridges))
	}
}

// WithOverallRatios returns a trace's graph with each link's mean over all times and channels.
func (g *Graph) WithOverallRatios() *Graph {
	other := *g
	other.Warnings = slices.Clone(g.Warnings)
	if g.Trace != nil {
		other.Qualities = slices.Clone(g.Qualities)
		for k, q := range other.Qualities {
			other.Qualities[k].Loss = q.overallLoss
		}
	}
	if g.NodeTableIsTrace {
		other.pairQualities = make(map[mesh.Link]Quality, len(g.pairQualities))
		for l, q := range g.pairQualities {
			q.Loss = q.overallLoss
			other.pairQualities[l] = q
		}
	}
	return &other
}

// ForPlan returns a trace's graph with just a plan's nodes and links, and without warnings.
// A link that the trace lacks, or that delivers nothing, has the lowest ratio that a link can have.
func (g *Graph) ForPlan(ids []string, links []mesh.Link) *Graph {
	const mostLoss = 99
	fitted := &Graph{Links: links, HasPDRs: true, DefaultPDRUse: PDRCounts, Trace: g.Trace, Revised: g.Revised}
	for _, id := range ids {
		node := Node{ID: id}
		if found := g.Find(id); len(found) == 1 && g.Nodes[found[0]].ID == id {
			node = g.Nodes[found[0]]
			node.Texts[Parent] = ""
		}
		fitted.Nodes = append(fitted.Nodes, node)
	}
	losses := map[[2]string]int{}
	for k, l := range g.Links {
		losses[[2]string{g.Nodes[l.A].ID, g.Nodes[l.B].ID}] = g.Qualities[k].Loss
		losses[[2]string{g.Nodes[l.B].ID, g.Nodes[l.A].ID}] = g.Qualities[k].Loss
	}
	for _, l := range links {
		loss, heard := losses[[2]string{ids[l.A], ids[l.B]}]
		if !heard {
			loss = mostLoss
		}
		fitted.Qualities = append(fitted.Qualities, Quality{Loss: min(loss, mostLoss), HasLoss: true})
	}
	return fitted
}
