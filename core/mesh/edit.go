package mesh

import (
	"context"
	"fmt"
	"maps"
	"slices"
)

// Edit is a change for [Problem.With].
type Edit struct{ apply func(*draft) error }

// draft is a problem taken apart. Until it is built, every node keeps its index.
type draft struct {
	nodes    []Node
	links    []Link
	radio    Radio
	downlink []int
	source   any
	removed  map[int]bool
	// changed says that the network or its radio must be built again.
	changed bool
	from    *Problem
}

// With returns a variant of the problem. All edits name nodes by their indices in p, and the nodes
// that remain keep their order. The variant must be valid for [New] and [NewProblem].
func (p *Problem) With(ctx context.Context, edits ...Edit) (*Problem, error) {
	d := &draft{from: p, source: p.source, removed: map[int]bool{}}
	if p.downlink != nil {
		for _, node := range p.downlink.net.nodes {
			d.downlink = append(d.downlink, node.Packets)
		}
	}
	for _, edit := range edits {
		if edit.apply == nil {
			continue
		}
		if err := edit.apply(d); err != nil {
			return nil, err
		}
	}
	variant := *p
	if d.changed {
		built, err := d.build(ctx)
		if err != nil {
			return nil, err
		}
		variant = *built
	}
	variant.source = d.source
	if err := variant.setDownlink(d.downlink); err != nil {
		return nil, fmt.Errorf("the downlink: %w", err)
	}
	return &variant, nil
}

// WithoutNodes takes nodes away, with their links. A node whose fixed parent goes becomes free.
func WithoutNodes(nodes ...int) Edit {
	return rebuilding(nodes, func(d *draft) error {
		for _, i := range nodes {
			d.removed[i] = true
		}
		return nil
	})
}

// WithoutLink takes away the link between i and j. If it was a radio link, they still hear each
// other. A node whose fixed parent is at the other end becomes free.
func WithoutLink(i, j int) Edit {
	return rebuilding([]int{i, j}, func(d *draft) error {
		link := between(i, j)
		at := slices.Index(d.links, link)
		if at < 0 {
			return fmt.Errorf("no link joins %q and %q", d.nodes[i].ID, d.nodes[j].ID)
		}
		d.links = slices.Delete(d.links, at, at+1)
		delete(d.radio.Links, link)
		d.radio.Wires = slices.DeleteFunc(d.radio.Wires, func(l Link) bool { return between(l.A, l.B) == link })
		maps.DeleteFunc(d.radio.Parents, func(child, parent int) bool { return between(child, parent) == link })
		if d.from.Hears(i, j) {
			d.radio.Hearing = append(d.radio.Hearing, link)
		}
		return nil
	})
}

// WithGateways makes exactly these nodes the gateways. A new gateway loses its fixed parent, and a
// former one has no packets unless [WithLoads] gives it some.
func WithGateways(gateways ...int) Edit {
	return rebuilding(gateways, func(d *draft) error {
		for i := range d.nodes {
			d.nodes[i].Gateway = false
		}
		for _, i := range gateways {
			d.nodes[i].Gateway = true
			delete(d.radio.Parents, i)
		}
		return nil
	})
}

// WithLoads gives every node its packets, by index.
func WithLoads(packets []int) Edit {
	return rebuilding(nil, func(d *draft) error {
		if len(packets) != len(d.nodes) {
			return fmt.Errorf("there are %d loads for %d nodes; give one for each", len(packets), len(d.nodes))
		}
		for i, load := range packets {
			d.nodes[i].Packets = load
		}
		return nil
	})
}

// WithRadio replaces the radio. Start from [Problem.Radio] to change a part of it.
func WithRadio(radio Radio) Edit {
	return rebuilding(nil, func(d *draft) error {
		d.radio = radio
		d.radio.Links = maps.Clone(radio.Links)
		d.radio.Parents = maps.Clone(radio.Parents)
		d.radio.Hearing = slices.Clone(radio.Hearing)
		d.radio.Wires = slices.Clone(radio.Wires)
		return nil
	})
}

// WithDownlink gives every node, by index, the packets that it receives from its gateway. The frame
// then has a second subframe on the same tree. Nil takes the downlink away.
func WithDownlink(packets []int) Edit {
	return Edit{func(d *draft) error {
		if nodes := d.from.net.Len(); packets != nil && len(packets) != nodes {
			return fmt.Errorf("there are %d downlink loads for %d nodes; give one for each", len(packets), nodes)
		}
		d.downlink = slices.Clone(packets)
		return nil
	}}
}

// WithSource attaches a value that says where the problem came from. This package never looks
// at it, and variants keep it.
func WithSource(source any) Edit {
	return Edit{func(d *draft) error {
		d.source = source
		return nil
	}}
}

// rebuilding returns an edit of the network or its radio that names the given nodes.
func rebuilding(named []int, change func(*draft) error) Edit {
	return Edit{func(d *draft) error {
		net := d.from.net
		for _, i := range named {
			if i < 0 || i >= net.Len() {
				return fmt.Errorf("an edit names node %d, but there are %d nodes", i, net.Len())
			}
		}
		if !d.changed {
			d.changed = true
			d.nodes = slices.Clone(net.nodes)
			d.links = net.Links()
			d.radio = d.from.Radio()
		}
		return change(d)
	}}
}

func (d *draft) build(ctx context.Context) (*Problem, error) {
	if len(d.removed) > 0 {
		d.renumber()
	}
	net, err := New(d.nodes, d.links)
	if err != nil {
		return nil, err
	}
	return NewProblem(ctx, net, d.radio)
}

// renumber drops the removed nodes, and all that names them.
func (d *draft) renumber() {
	index := map[int]int{}
	var nodes []Node
	var downlink []int
	for i, node := range d.nodes {
		if d.removed[i] {
			continue
		}
		index[i] = len(nodes)
		nodes = append(nodes, node)
		if d.downlink != nil {
			downlink = append(downlink, d.downlink[i])
		}
	}
	pair := func(l Link) (Link, bool) {
		a, hasA := index[l.A]
		b, hasB := index[l.B]
		return Link{A: a, B: b}, hasA && hasB
	}
	pairs := func(links []Link) (kept []Link) {
		for _, l := range links {
			if renumbered, ok := pair(l); ok {
				kept = append(kept, renumbered)
			}
		}
		return kept
	}
	qualities := map[Link]Quality{}
	for l, quality := range d.radio.Links {
		if renumbered, ok := pair(l); ok {
			qualities[renumbered] = quality
		}
	}
	parents := map[int]int{}
	for child, parent := range d.radio.Parents {
		if renumbered, ok := pair(Link{A: child, B: parent}); ok {
			parents[renumbered.A] = renumbered.B
		}
	}
	d.nodes = nodes
	d.downlink = downlink
	d.links = pairs(d.links)
	d.radio.Links = qualities
	d.radio.Parents = parents
	d.radio.Hearing = pairs(d.radio.Hearing)
	d.radio.Wires = pairs(d.radio.Wires)
}

// setDownlink makes the problem of the given loads, which shares all else with p.
func (p *Problem) setDownlink(packets []int) error {
	p.downlink = nil
	if packets == nil {
		return nil
	}
	nodes := slices.Clone(p.net.nodes)
	for i := range nodes {
		nodes[i].Packets = packets[i]
	}
	net, err := New(nodes, p.net.Links())
	if err != nil {
		return err
	}
	downlink := *p
	downlink.net = net
	if err := downlink.route(); err != nil {
		return err
	}
	p.downlink = &downlink
	return nil
}
