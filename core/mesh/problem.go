package mesh

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
)

// Problem is a network and its radio. It is immutable.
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
	radio.Interference, radio.Channels = cmp.Or(radio.Interference, Protocol), cmp.Or(radio.Channels, 1)
	radio.Parents = maps.Clone(radio.Parents)
	if err := radio.validate(); err != nil {
		return nil, err
	}
	p := &Problem{net: net, radio: radio}
	for _, step := range []func() error{p.sortLinks, p.setRates, p.checkParents, p.route, func() error { return p.setHearing(ctx) }} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	p.radio.Links, p.radio.Hearing = nil, nil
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
	return &other, nil
}

// Network returns the nodes and links.
func (p *Problem) Network() *Network { return p.net }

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

// Heard lists the nodes that i hears, its neighbours included, ascending. The slice is read-only.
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

func (p *Problem) setHearing(ctx context.Context) error {
	if p.heard = p.net.neighbours; len(p.radio.Hearing) == 0 && p.radio.InterferenceHops <= 1 {
		return nil
	}
	p.heard = make([][]int, p.net.Len())
	for _, l := range p.radio.Hearing {
		if !p.has(l) {
			return fmt.Errorf("nodes %d and %d hear each other, but there are %d nodes", l.A, l.B, p.net.Len())
		}
		if l.A != l.B {
			p.heard[l.A], p.heard[l.B] = append(p.heard[l.A], l.B), append(p.heard[l.B], l.A)
		}
	}
	visited, ends := make([]int, p.net.Len()), 0
	for i := range p.heard {
		if err := ctx.Err(); err != nil {
			return err
		}
		heard := append(p.heard[i], p.net.within(i, max(1, p.radio.InterferenceHops), visited)...) //nolint:gocritic // It is stored below.
		slices.Sort(heard)
		p.heard[i] = slices.Clip(slices.Compact(heard))
		if ends += len(p.heard[i]) - len(p.net.neighbours[i]); ends > 2*MaxHearingPairs {
			return fmt.Errorf("more than %d pairs of nodes hear each other, counted up to node %q; shorten the reach of interference",
				MaxHearingPairs, p.id(i))
		}
	}
	return nil
}

// within lists the other nodes that are at most hops links from i. It marks them with i+1 in visited.
func (n *Network) within(i, hops int, visited []int) []int {
	visited[i] = i + 1
	found := []int{i}
	for head := 0; hops > 0 && head < len(found); hops-- {
		for end := len(found); head < end; head++ {
			if len(found) == n.Len() {
				return found[1:]
			}
			for _, j := range n.neighbours[found[head]] {
				if visited[j] != i+1 {
					visited[j], found = i+1, append(found, j)
				}
			}
		}
	}
	return found[1:]
}
