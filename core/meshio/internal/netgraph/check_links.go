package netgraph

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio/internal/message"
)

// oneWayRule says what a directed link means if its reverse is not listed.
type oneWayRule int

const (
	// oneWayIsLink takes it to work both ways, with a warning.
	oneWayIsLink oneWayRule = iota
	// OneWayIsUsual is for tables, which most often list a link once. It warns only if many are listed both ways.
	OneWayIsUsual
	// OneWayIsDead is for measurements, where the missing direction carries nothing, not even an acknowledgement.
	OneWayIsDead
)

// mutualShare is the share of pairs, one in so many, that must be listed both ways to show that rows have a direction.
const mutualShare = 5

func (b *Builder) checkOneWayLinks(directed []bool) {
	var arcs []mesh.Link
	for k, l := range b.Links {
		if directed[k] {
			arcs = append(arcs, l)
		}
	}
	compare := func(p, q mesh.Link) int { return cmp.Or(p.A-q.A, p.B-q.B) }
	slices.SortFunc(arcs, compare)
	arcs = slices.Compact(arcs)
	isOneWay := func(l mesh.Link) bool {
		_, found := slices.BinarySearchFunc(arcs, mesh.Link{A: l.B, B: l.A}, compare)
		return !found
	}
	var oneWay message.Tally
	for _, l := range arcs {
		if isOneWay(l) {
			oneWay.Add(b.Nodes[l.A].ID)
		}
	}
	switch mutual := (len(arcs) - oneWay.Count) / 2; {
	case b.OneWay == OneWayIsDead:
		for k, l := range b.Links {
			if directed[k] && isOneWay(l) {
				b.Qualities[k].Loss = 100
			}
		}
		oneWay.Report(b, "one-way link", "took %s only to interfere, since no acknowledgement can return, "+
			"starting at node %s")
	case b.OneWay == oneWayIsLink || mutual*mutualShare >= mutual+oneWay.Count:
		oneWay.Report(b, "one-way link", "took %s to work both ways, starting at node %s")
	}
}

// resolveListPositions serves the files of D3 and of early networkx, whose links
// name nodes by their place in the list. It applies if the ends cannot all be ids,
// and either none is, or as places they reach every node, and as ids they do not.
func (b *Builder) resolveListPositions() {
	places := map[int32]int{}
	known := 0
	lowest := len(b.Nodes)
	highest := 0
	for _, l := range b.links {
		for _, name := range [...]int32{l.from, l.to} {
			if _, seen := places[name]; seen {
				continue
			}
			place, err := strconv.Atoi(b.names[name])
			if err != nil || place < 0 || place > len(b.Nodes) || strconv.Itoa(place) != b.names[name] {
				return
			}
			places[name] = place
			lowest = min(lowest, place)
			highest = max(highest, place)
			if b.nodeOf[name] != unlisted {
				known++
			}
		}
	}
	first := 0
	if highest == len(b.Nodes) {
		first = 1
	}
	if known == len(places) || lowest < first || known > 0 && len(places) < len(b.Nodes) {
		return
	}
	for k, l := range b.links {
		b.links[k].from = b.numbers[b.Nodes[places[l.from]-first].ID]
		b.links[k].to = b.numbers[b.Nodes[places[l.to]-first].ID]
	}
	b.Warnf("the links' ends are not the nodes' ids, so they were read as positions in the node list, counted from %d",
		first)
}

// CutUnansweredLinks lets a pair only interfere if one direction was measured as 0. In a matrix with all
// its values on one side of the diagonal, the zeros on the other side were not measured.
// zeros marks the directions with a 0, by sender and receiver.
func (b *Builder) CutUnansweredLinks(zeros [][]bool) {
	var above, below bool
	var unanswered []int
	for k, l := range b.links {
		from := b.nodeOf[l.from]
		to := b.nodeOf[l.to]
		above = above || from < to
		below = below || from > to
		if from < len(zeros[to]) && zeros[to][from] {
			unanswered = append(unanswered, k)
		}
	}
	if !above || !below || len(unanswered) == 0 || !b.Revise() {
		return
	}
	for _, k := range unanswered {
		b.qualities[k].setRatio(0)
		b.links[k].directed = false
	}
	b.Warnf("took %s only to interfere, since the other direction is 0, starting at node %s",
		message.Count(len(unanswered), "pair"), message.Quote(b.names[b.links[unanswered[0]].from]))
}
