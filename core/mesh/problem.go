package mesh

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
)

// Problem is a network and its radio. It is immutable, and [Problem.With] makes variants of it.
type Problem struct {
	net   *Network
	radio Radio
	// kindOf is parallel to the network's neighbours, and gives each link's place in kinds.
	// It is nil if the radio says nothing of links.
	kindOf    [][]int32
	kinds     []linkKind
	unitRates bool
	heard     [][]int
	cheapest  Tree
	// wires has each wire, with A < B, and tells whether the pair has a radio link too.
	wires map[Link]bool
	// downlink is nil, or the same problem with the packets that the nodes receive as its loads.
	downlink *Problem
	source   any
}

// linkKind is a quality that some links have, and the rate that follows from it.
type linkKind struct {
	quality Quality
	rate    Fraction
}

// NewProblem checks that the radio fits the network, and that some schedule exists
// within the limits.
func NewProblem(ctx context.Context, net *Network, radio Radio) (*Problem, error) {
	if net == nil || net.Len() == 0 {
		return nil, errors.New("the network is empty; build one with mesh.New")
	}
	radio.Interference = cmp.Or(radio.Interference, Protocol)
	radio.Channels = cmp.Or(radio.Channels, 1)
	radio.Parents = maps.Clone(radio.Parents)
	radio.Hearing = slices.Clone(radio.Hearing)
	radio.Wires = slices.Clone(radio.Wires)
	if err := radio.validate(); err != nil {
		return nil, err
	}
	p := &Problem{net: net, radio: radio}
	for _, step := range []func() error{p.indexWires, p.sortLinks, p.setRates, p.checkParents, p.route} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	if err := p.setHearing(ctx); err != nil {
		return nil, err
	}
	p.radio.Links = nil // The kinds hold the same in less memory.
	return p, nil
}

// Ideal returns the problem of a network on the ideal radio: a [Radio] with
// nothing but the rule.
func Ideal(net *Network, rule Interference) (*Problem, error) {
	return NewProblem(context.Background(), net, Radio{Interference: rule})
}

// Under returns the same problem under another interference rule.
func (p *Problem) Under(rule Interference) (*Problem, error) {
	if err := rule.Validate(); err != nil {
		return nil, err
	}
	other := *p
	other.radio.Interference = rule
	if p.downlink != nil {
		downlink := *p.downlink
		downlink.radio.Interference = rule
		other.downlink = &downlink
	}
	return &other, nil
}

// Network returns the nodes and links.
func (p *Problem) Network() *Network { return p.net }

// Radio returns a copy of the radio. Its Links leave out the perfect ones.
func (p *Problem) Radio() Radio {
	radio := p.radio
	radio.Parents = maps.Clone(radio.Parents)
	radio.Hearing = slices.Clone(radio.Hearing)
	radio.Wires = slices.Clone(radio.Wires)
	links := map[Link]Quality{}
	for a, kinds := range p.kindOf {
		for k, kind := range kinds {
			link := Link{A: a, B: p.net.neighbours[a][k]}
			if link.A < link.B && (kind != 0 || p.wires[link]) {
				links[link] = p.kinds[kind].quality
			}
		}
	}
	if len(links) > 0 {
		radio.Links = links
	}
	return radio
}

// Downlink returns the packets that the nodes receive as a problem of its own, or nil if
// [WithDownlink] has given none. Played backwards with every cell turned round, a downlink is
// an uplink for those loads, so the problem that is returned has them as packets to send.
func (p *Problem) Downlink() *Problem { return p.downlink }

// Uplink returns the problem without its downlink.
func (p *Problem) Uplink() *Problem {
	if p.downlink == nil {
		return p
	}
	uplink := *p
	uplink.downlink = nil
	return &uplink
}

// Source returns what [WithSource] has attached, or nil.
func (p *Problem) Source() any { return p.source }

// Wired reports whether a wire joins i and j.
func (p *Problem) Wired(i, j int) bool {
	if p.wires == nil {
		return false
	}
	_, wired := p.wires[between(i, j)]
	return wired
}

// HasWires reports whether any link is a wire.
func (p *Problem) HasWires() bool { return p.wires != nil }

func between(i, j int) Link { return Link{A: min(i, j), B: max(i, j)} }

// Interference returns the rule for cells on one channel.
func (p *Problem) Interference() Interference { return p.radio.Interference }

// Channels is the number of channels, at least 1.
func (p *Problem) Channels() int { return p.radio.Channels }

// QueueLimit is the most packets that a node may hold just after it receives one, or 0 for no limit.
func (p *Problem) QueueLimit() int { return p.radio.QueueLimit }

// Headroom is the factor of spare cells on each link.
func (p *Problem) Headroom() Fraction { return p.radio.Headroom.orOne() }

// Quality returns what the radio says of the link between i and j, with 1 for what it leaves out.
func (p *Problem) Quality(i, j int) Quality {
	var q Quality
	if p.kindOf != nil && p.has(Link{A: i, B: j}) {
		if k, linked := slices.BinarySearch(p.net.neighbours[i], j); linked {
			q = p.kinds[p.kindOf[i][k]].quality
		}
	}
	return Quality{Rate: q.Rate.orOne(), PDR: q.PDR.orOne()}
}

// Rate is the packets that a cell moves between the neighbours i and j: rate × pdr /
// headroom, and at most the queue limit. It is in lowest terms. Its value and its
// denominator are at most [MaxTransmissions]; a finer fraction is replaced by one that
// moves the same packets in every schedule.
func (p *Problem) Rate(i, j int) Fraction {
	if p.unitRates {
		return one
	}
	k, _ := slices.BinarySearch(p.net.neighbours[i], j)
	return p.kinds[p.kindOf[i][k]].rate
}

// UnitRates reports whether every cell moves exactly one packet.
func (p *Problem) UnitRates() bool { return p.unitRates }

// Heard lists the nodes that i hears, those with a radio link to it included, ascending. The slice is read-only.
func (p *Problem) Heard(i int) []int { return p.heard[i] }

// Hears reports whether i and j can disturb each other.
func (p *Problem) Hears(i, j int) bool {
	_, found := slices.BinarySearch(p.heard[i], j)
	return found
}

// FixedParent returns the parent that i must have, if there is one.
func (p *Problem) FixedParent(i int) (parent int, fixed bool) {
	parent, fixed = p.radio.Parents[i]
	return parent, fixed
}

func (p *Problem) has(l Link) bool { return min(l.A, l.B) >= 0 && max(l.A, l.B) < p.net.Len() }

func (p *Problem) id(i int) string { return p.net.nodes[i].ID }

func (p *Problem) indexWires() error {
	for _, l := range p.radio.Wires {
		if !p.has(l) || !p.net.Linked(l.A, l.B) {
			return fmt.Errorf("the radio has a wire from node %d to node %d; use only links of the network", l.A, l.B)
		}
		if p.wires == nil {
			p.wires = map[Link]bool{}
		}
		wire := between(l.A, l.B)
		_, p.wires[wire] = p.radio.Links[wire]
	}
	return nil
}

// sortLinks gives each link its kind. The first kind is that of links without a quality.
func (p *Problem) sortLinks() error {
	if len(p.radio.Links) == 0 && p.Headroom() == one {
		return nil
	}
	p.kindOf, p.kinds = make([][]int32, p.net.Len()), []linkKind{{}}
	for i, neighbours := range p.net.neighbours {
		p.kindOf[i] = make([]int32, len(neighbours))
	}
	known := map[Quality]int32{{}: 0}
	for l, q := range p.radio.Links {
		if !p.has(l) || l.A > l.B || !p.net.Linked(l.A, l.B) {
			return fmt.Errorf("the radio describes a link from node %d to node %d; use only links of the network, with A < B", l.A, l.B)
		}
		kind, seen := known[q]
		if !seen {
			kind = int32(len(p.kinds))
			known[q], p.kinds = kind, append(p.kinds, linkKind{quality: q})
		}
		atA, _ := slices.BinarySearch(p.net.neighbours[l.A], l.B)
		atB, _ := slices.BinarySearch(p.net.neighbours[l.B], l.A)
		p.kindOf[l.A][atA], p.kindOf[l.B][atB] = kind, kind
	}
	return nil
}

// setRates goes through the links in order, so that an error names the first at fault.
func (p *Problem) setRates() (err error) {
	p.unitRates = true
	for i, kinds := range p.kindOf {
		for k, place := range kinds {
			kind := &p.kinds[place]
			if kind.rate != (Fraction{}) {
				continue
			}
			if kind.rate, err = p.radio.rate(kind.quality); err != nil {
				return fmt.Errorf("the link between %q and %q: %w", p.id(i), p.id(p.net.neighbours[i][k]), err)
			}
			p.unitRates = p.unitRates && kind.rate == one
		}
	}
	return nil
}
