package netfile

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/rps/rps/core/mesh"
)

// oneWayRule says what a directed link means if its reverse is not listed.
type oneWayRule int

const (
	// oneWayIsLink takes it to work both ways, with a warning.
	oneWayIsLink oneWayRule = iota
	// oneWayIsUsual is for tables, which most often list a link once. It warns only if many are listed both ways.
	oneWayIsUsual
	// oneWayIsDead is for measurements, where the missing direction carries nothing, not even an acknowledgement.
	oneWayIsDead
)

// mutualShare is the share of pairs, one in so many, that must be listed both ways to show that rows have a direction.
const mutualShare = 5

func (b *builder) checkOneWayLinks(directed []bool) {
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
	var oneWay tally
	for _, l := range arcs {
		if isOneWay(l) {
			oneWay.add(b.Nodes[l.A].ID)
		}
	}
	switch mutual := (len(arcs) - oneWay.count) / 2; {
	case b.oneWay == oneWayIsDead:
		for k, l := range b.Links {
			if directed[k] && isOneWay(l) {
				b.Qualities[k].Loss = 100
			}
		}
		oneWay.report(&b.Graph, "one-way link", "took %s only to interfere, since no acknowledgement can return, starting at node %s")
	case b.oneWay == oneWayIsLink || mutual*mutualShare >= mutual+oneWay.count:
		oneWay.report(&b.Graph, "one-way link", "took %s to work both ways, starting at node %s")
	}
}

// resolveListPositions serves the files of D3 and of early networkx, whose links
// name nodes by their place in the list. It applies if the ends cannot all be ids,
// and either none is, or as places they reach every node, and as ids they do not.
func (b *builder) resolveListPositions() {
	places := map[int32]int{}
	known, lowest, highest := 0, len(b.Nodes), 0
	for _, l := range b.links {
		for _, name := range [...]int32{l.from, l.to} {
			if _, seen := places[name]; seen {
				continue
			}
			place, err := strconv.Atoi(b.names[name])
			if err != nil || place < 0 || place > len(b.Nodes) || strconv.Itoa(place) != b.names[name] {
				return
			}
			places[name], lowest, highest = place, min(lowest, place), max(highest, place)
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
		b.links[k].from, b.links[k].to = b.numbers[b.Nodes[places[l.from]-first].ID], b.numbers[b.Nodes[places[l.to]-first].ID]
	}
	b.Warnf("the links' ends are not the nodes' ids, so they were read as positions in the node list, counted from %d", first)
}
