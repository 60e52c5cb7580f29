package core

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/rps/rps/core/internal/bound"
	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
)

// explain puts evidence into words, and finds its links in the tree.
func explain(inst *instance.Instance, e *bound.Evidence, tree mesh.Tree) Proof {
	x := explanation{Instance: inst, Evidence: e, cuts: e.Cuts()}
	for _, leaf := range e.Leaves() {
		x.cases++
		x.sequenced = x.sequenced || leaf.Forest != nil
		for _, sum := range leaf.Sums() {
			for _, row := range sum.Rows {
				x.perChannel = x.perChannel || row.Cut != nil && row.Cut.Graph.PerChannel
			}
		}
		if leaf.Packing != nil {
			x.cases += len(leaf.Packing.Splits) / 2
		}
	}
	return Proof{Reason: x.reason(), Bottleneck: x.bottleneck(tree), Settings: x.settings()}
}

type explanation struct {
	*instance.Instance
	*bound.Evidence
	cuts  []cuts.Priced
	cases int
	// sequenced says that the proof searches schedules, and perChannel that its prices rest on interference.
	sequenced, perChannel bool
}

func (x explanation) reason() string {
	const whatever = "Whatever the routing, "
	search := ""
	if x.cases > 1 {
		search = fmt.Sprintf(" in a search of %d cases", x.cases)
	}
	switch {
	case x.Source == bound.Backend:
		return x.Verdict
	case x.Proof == nil:
		return "No schedule has fewer than 0 slots."
	case x.Source == bound.Gateways:
		return x.gatewaysReason()
	case x.sequenced:
		return fmt.Sprintf(whatever+"the cells need %d slots; prices on links that interfere, and trying every order of the cells of some trees, show it%s.",
			x.Slots, search)
	case x.Source == bound.Prices && len(x.cuts) == 1 && x.cuts[0].IsClique():
		return whatever + x.cliqueReason(x.cuts[0].Cut)
	case x.Source == bound.Prices:
		return fmt.Sprintf(whatever+"%s need %d slots; prices on groups of such links show it.", x.links(), x.Slots)
	}
	ends := ""
	switch {
	case x.FirstSlots > 0:
		ends = ", counting the first and last, in which they cannot all be busy"
	case x.LastSlots > 0:
		ends = ", counting the last, in which they cannot all be busy"
	}
	means := "prices from the backend's LP show"
	if x.Source == bound.Paths {
		means = "trying the paths that each node's packets could take shows"
	}
	return fmt.Sprintf(whatever+"%s need %d slots%s; %s it%s.", x.links(), x.Slots, ends, means, search)
}

func (x explanation) links() string {
	if x.perChannel {
		return "links that interfere with each other"
	}
	return "links that share a node"
}

func (x explanation) gatewaysReason() string {
	unit, load := "packet", fmt.Sprintf("%d to take", x.Net.Packets())
	if !x.UnitRates() {
		unit, load = "cell", "too many to take in fewer slots, even over the fastest links"
	}
	reason := fmt.Sprintf("The gateway takes one %s a slot, and has %s", unit, load)
	if gateways := len(x.Net.Gateways()); gateways > 1 {
		reason = fmt.Sprintf("Each of the %d gateways takes one %s a slot, and they have %s", gateways, unit, load)
	}
	switch idle := x.cuts[0].Idle; {
	case idle > 0 && x.UnitRates():
		reason += fmt.Sprintf("; the nearest is %d hops away", idle+1)
	case idle > 0:
		reason += fmt.Sprintf("; none can be sent on before slot %d", idle+1)
	}
	return reason + "."
}

func (x explanation) cliqueReason(c *cuts.Cut) string {
	reason := fmt.Sprintf("%s must carry %d packets, one a slot", x.links(), x.Slots-c.Idle)
	if c.PerSlot() > 1 || !x.UnitRates() {
		reason = fmt.Sprintf("%s need %d slots for their cells, %d a slot", x.links(), x.Slots-c.Idle, c.PerSlot())
	}
	if c.Idle > 0 {
		reason += fmt.Sprintf(", and getting packets to and from them takes %d more", c.Idle)
	}
	return reason + "."
}

// bottleneck returns the tree's links at the gateways if the proof counts packets there,
// and otherwise those in the proof's cut that the tree fills most nearly to the bound.
// They come by falling load.
func (x explanation) bottleneck(tree mesh.Tree) []mesh.Transmission {
	shown, load := x.cuts, instance.Loads(x.Net, tree)
	if x.Source != bound.Gateways && len(shown) > 1 {
		cells := x.ArcCells(tree)
		distance := func(c cuts.Priced) float64 {
			if spare := float64(x.Slots) - c.Slots(cells); spare >= 0 {
				return spare
			}
			return math.Inf(1)
		}
		shown = []cuts.Priced{slices.MinFunc(shown, func(a, b cuts.Priced) int { return cmp.Compare(distance(a), distance(b)) })}
	}
	var links []mesh.Transmission
	for _, c := range shown {
		for _, a := range c.Arcs {
			if l := x.Link(a); tree[l.From] == l.To && load[l.From] > 0 {
				links = append(links, l)
			}
		}
	}
	slices.SortFunc(links, func(a, b mesh.Transmission) int { return cmp.Or(load[b.From]-load[a.From], a.From-b.From) })
	return links
}

// settings says what the proof shows of an easier radio. Prices never use the queue limit
// but through the rates, and use channels only through the cuts of one channel.
func (x explanation) settings() []string {
	if x.Proof == nil || x.sequenced {
		return nil
	}
	var sentences []string
	if channels := x.Problem.Channels(); x.Graphs[0].PerChannel && channels > 1 {
		if x.perChannel {
			sentences = append(sentences, fmt.Sprintf("The bound rests on the %d channels, so more might help.", channels))
		} else {
			sentences = append(sentences, fmt.Sprintf("More than %d channels would not lower the bound: it rests on each node taking part in one cell a slot.", channels))
		}
	}
	if x.QueueLimit > 0 && x.MaxRate < float64(x.QueueLimit) {
		sentences = append(sentences, fmt.Sprintf("A queue limit above %d would not lower the bound.", x.QueueLimit))
	}
	return sentences
}
