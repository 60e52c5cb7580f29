package meshio

import (
	"math"
	"slices"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/netgraph"
)

// pairs are the nodes that a wire joins or that hear each other, parted by the quality of their link.
type pairs struct {
	// links are those that carry packets: first the radio links, and then the wires.
	links, radio, wires []mesh.Link
	// weak pairs hear each other, but carry no packets.
	weak []mesh.Link
	// qualities has the radio pairs, weak ones too, that are not perfect. Under --capacity
	// it has them all, and their rates are their capacities.
	qualities map[mesh.Link]mesh.Quality
}

// sortPairs gives each pair the lowest of its values, and keeps as links those good
// enough. near are the links that --range adds, which say nothing against a listed one.
func (a *assembly) sortPairs(near []mesh.Link) {
	p := &a.pairs
	if a.HasRates || a.HasPDRs {
		a.rateRadioPairs(near)
	} else {
		p.radio = append(slices.Clip(a.Links), near...)
	}
	for _, wire := range a.Wires {
		p.wires = append(p.wires, netgraph.Ordered(wire.Link))
	}
	p.links = append(slices.Clip(p.radio), p.wires...)
}

func (a *assembly) rateRadioPairs(near []mesh.Link) {
	inUnits := a.opts.Traffic.Capacity != ""
	distinct, stated := a.StatedQualities(near, inUnits)
	slowest := slowestRate(stated)
	p := &a.pairs
	p.qualities = map[mesh.Link]mesh.Quality{}
	for k, l := range distinct {
		q := mesh.Quality{Rate: stated[k].Rate, PDR: mesh.Fraction{Num: int64(100 - stated[k].Loss), Den: 100}}
		if inUnits && q.Rate.Den == 0 {
			q.Rate = slowest
		}
		if q.Rate.Float() != 1 || stated[k].Loss > 0 || inUnits {
			p.qualities[l] = q
		}
		if carries(q) && q.PDR.Float() >= a.radio.MinPDR.Float() {
			p.radio = append(p.radio, l)
		} else {
			p.weak = append(p.weak, l)
		}
	}
	a.warnOfUnstatedQualities(distinct, stated, slowest)
}

// slowestRate is the lowest stated rate above 0.
func slowestRate(stated []netgraph.Quality) (slowest mesh.Fraction) {
	for _, q := range stated {
		if q.Rate.Num > 0 && (slowest.Den == 0 || q.Rate.Float() < slowest.Float()) {
			slowest = q.Rate
		}
	}
	return slowest
}

// warnOfUnstatedQualities counts the links without a value. They count as perfect, so a tree prefers them.
func (a *assembly) warnOfUnstatedQualities(links []mesh.Link, stated []netgraph.Quality, slowest mesh.Fraction) {
	warn := func(key, outcome string, lacks func(netgraph.Quality) bool) {
		count := 0
		for _, q := range stated {
			if lacks(q) {
				count++
			}
		}
		if count > 0 {
			first := links[slices.IndexFunc(stated, lacks)]
			a.Warnf("found no %s for %d of %s, starting with that of %s and %s; %s",
				message.Quote(key), count, message.Count(len(links), "link"),
				message.Quote(a.Nodes[first.A].ID), message.Quote(a.Nodes[first.B].ID), outcome)
		}
	}
	lacksRate := func(q netgraph.Quality) bool { return q.Rate.Den == 0 }
	if key := a.opts.Traffic.Capacity; key != "" {
		warn(key, "those count as the slowest link, of "+slowest.String(), lacksRate)
	} else if a.HasRates {
		warn(a.radio.Rate, "those count as a rate of 1", lacksRate)
	}
	if a.HasPDRs && a.radio.PDR != "" {
		const outcome = "those count as lossless, so the tree prefers them"
		warn(a.radio.PDR, outcome, func(q netgraph.Quality) bool { return !q.HasLoss })
	}
}

// linkQualities is what the radio needs to know of the kept links. Unless nil, rate turns capacities into rates.
func (a *assembly) linkQualities(rate func(capacity float64) mesh.Fraction) map[mesh.Link]mesh.Quality {
	used := a.usesQualities()
	if !used && len(a.pairs.wires) == 0 {
		return nil
	}
	wired := map[mesh.Link]bool{}
	for _, l := range a.pairs.wires {
		wired[l] = true
	}
	rates := map[mesh.Fraction]mesh.Fraction{}
	qualities := make(map[mesh.Link]mesh.Quality, len(a.pairs.qualities))
	for _, l := range a.pairs.radio {
		l = netgraph.Ordered(l)
		q, stated := a.pairs.qualities[l]
		if !used {
			q = mesh.Quality{}
		}
		if rate != nil {
			if _, known := rates[q.Rate]; !known {
				rates[q.Rate] = rate(q.Rate.Float())
			}
			q.Rate = rates[q.Rate]
		}
		// An entry for a wire says that the pair has a radio link too.
		if kept, isKept := a.index.link(l); isKept && (stated && used || wired[l]) {
			qualities[kept] = q
		}
	}
	return qualities
}

// relativeRate stands in for the rates until the units are chosen. The fastest link has a rate of 1000.
func (a *assembly) relativeRate() func(capacity float64) mesh.Fraction {
	fastest := 0.0
	for _, q := range a.pairs.qualities {
		fastest = max(fastest, q.Rate.Float())
	}
	return func(capacity float64) mesh.Fraction {
		return mesh.Fraction{Num: int64(math.Ceil(capacity / fastest * 1e6)), Den: 1000}
	}
}

// carries reports whether a pair could be a link at some --min-pdr.
func carries(q mesh.Quality) bool { return q.Rate.Float() > 0 && q.PDR.Float() > 0 }

// renumbering gives each node's new index, or -1 if it is left out. nil changes nothing.
type renumbering []int

// without removes the given nodes.
func without(nodes []mesh.Node, gone []int) (kept []mesh.Node, index renumbering) {
	index = make(renumbering, len(nodes))
	for _, i := range gone {
		index[i] = -1
	}
	for i, n := range nodes {
		if index[i] == 0 {
			index[i] = len(kept)
			kept = append(kept, n)
		}
	}
	return kept, index
}

func (r renumbering) node(i int) int {
	if r == nil {
		return i
	}
	return r[i]
}

func (r renumbering) link(l mesh.Link) (_ mesh.Link, kept bool) {
	l = mesh.Link{A: r.node(l.A), B: r.node(l.B)}
	return l, min(l.A, l.B) >= 0
}

func (r renumbering) links(links []mesh.Link) (kept []mesh.Link) {
	if r == nil {
		return links
	}
	for _, l := range links {
		if l, ok := r.link(l); ok {
			kept = append(kept, l)
		}
	}
	return kept
}
