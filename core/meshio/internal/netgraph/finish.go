package netgraph

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/textscan"
)

// Finish turns names into nodes, lays the --nodes file over them unless table is
// nil, and checks every guess that shapes the network.
func (b *Builder) Finish(table *Builder) error {
	for name, i := range b.nodeOf {
		if i == unlisted && !b.HasNodeList {
			b.list(int32(name))
		}
	}
	if len(b.Nodes) == 0 {
		return errors.New("the file has no nodes; list at least a gateway")
	}
	if err := errors.Join(b.checkLinkTypes(), b.resolveAliases()); err != nil {
		return err
	}
	b.repeats.Report(b, "repeated node id", "merged %s, starting with %s")
	b.Unmarked.Report(b, "gateway value", "ignored %s, starting at node %s: only the value true marks a gateway")
	b.unreadable.Report(b, "unreadable coordinate", "ignored %s, starting at node %s")
	b.HasRates = b.rate.found
	b.HasPDRs = b.pdr.found
	b.dropHalfPositions()
	if b.IsNodeTable {
		b.resolveLinks()
		b.averageSamples()
		return nil
	}
	b.resolveListPositions()
	rejected := b.rejectedIDs(table)
	if err := cmp.Or(b.checkFilters(len(rejected)), b.dropNonRadios(table, rejected)); err != nil {
		return err
	}
	directed := b.resolveLinks()
	b.averageSamples()
	b.checkOneWayLinks(directed)
	if table != nil {
		if err := b.overlay(table, rejected); err != nil {
			return err
		}
	}
	b.warnOfIdle()
	b.checkWireTypes()
	b.warnOfSimilarIDs()
	b.warnOfUnreadKeys()
	if err := b.checkMapping(); err != nil {
		return err
	}
	return b.checkPositions()
}

func (b *Builder) checkLinkTypes() error {
	present := b.linkTypes.Names()
	absent := slices.DeleteFunc(slices.Clone(b.Options.LinkTypes),
		func(t string) bool { return slices.Contains(present, t) })
	switch {
	case len(absent) == 0:
	case slices.ContainsFunc(b.links, func(l namedLink) bool { return l.wanted && !l.wired }):
		if len(present) < MaxKeys {
			b.Warnf("no link has the type %s; the types are %s", message.List(absent), message.List(present))
		}
	case len(present) == 0:
		return errors.New("no link has a type; omit --link-type, or name the key that holds it with --map type=KEY")
	default:
		return fmt.Errorf("no link has the type %s; give --link-type one of %s, and repeat it for several",
			message.List(absent), message.List(present))
	}
	return nil
}

// checkWireTypes points out a type of --wired that no link has, and types of wires that no flag deals with.
func (b *Builder) checkWireTypes() {
	present := b.linkTypes.Names()
	absent := slices.DeleteFunc(slices.Clone(b.Options.Wired),
		func(t string) bool { return slices.Contains(present, t) })
	switch {
	case len(absent) > 0 && len(present) == 0:
		b.Warnf("--wired has no effect here, since no link has a type; name the key that holds it with --map type=KEY")
	case len(absent) > 0 && len(present) < MaxKeys:
		b.Warnf("--wired: no link has the type %s; the types are %s", message.List(absent), message.List(present))
	}
	var wires, flags []string
	for _, t := range present {
		if isWireType(t) && !slices.Contains(b.Options.Wired, t) && len(b.Options.LinkTypes) == 0 &&
			len(wires) < message.MaxItems {
			wires = append(wires, t)
			flags = append(flags, "--wired "+message.ShellWord(t))
		}
	}
	if len(wires) > 0 {
		b.Warnf("the links of type %s are planned as radio links; if they are wires, add %s, "+
			"or keep only the radio links with --link-type", message.List(wires), strings.Join(flags, " "))
	}
}

func isWireType(linkType string) bool {
	switch textscan.Squeeze(linkType) {
	case "vpn", "tunnel", "wireguard", "fiber", "fibre", "cable", "ethernet", "eth", "wire", "wired", "copper":
		return true
	}
	return false
}

func (b *Builder) resolveAliases() error {
	for name, address := range b.names {
		owner, isAlias := b.aliases[address]
		if !isAlias || b.nodeOf[name] != unlisted {
			continue
		}
		if owner == "" {
			return fmt.Errorf("a link ends at %s, which is a name or one of the local_addresses of several nodes; "+
				"name the node by its id",
				message.Quote(address))
		}
		b.nodeOf[name] = b.nodeOf[b.numbers[owner]]
	}
	return nil
}

// resolveLinks fills in Links, and says for each whether it is directed.
func (b *Builder) resolveLinks() (directed []bool) {
	var dangling, loops message.Tally
	b.Links = make([]mesh.Link, 0, len(b.links))
	directed = make([]bool, 0, len(b.links))
	for k, named := range b.links {
		l := mesh.Link{A: b.nodeOf[named.from], B: b.nodeOf[named.to]}
		switch {
		case l.A == leftOut || l.B == leftOut || named.rejected:
		case !named.wanted:
			if min(l.A, l.B) >= 0 {
				b.OtherLinks = append(b.OtherLinks, l)
			}
		case l.A == unlisted:
			dangling.Add(b.names[named.from])
		case l.B == unlisted:
			dangling.Add(b.names[named.to])
		case l.A == l.B:
			loops.Add(b.Nodes[l.A].ID)
		case named.wired:
			b.Wires = append(b.Wires, Wire{Link: l})
			if b.qualities != nil {
				b.Wires[len(b.Wires)-1].Rate = b.qualities[k].Rate
			}
		default:
			b.Links = append(b.Links, l)
			directed = append(directed, named.directed)
			if b.qualities != nil {
				b.Qualities = append(b.Qualities, b.qualities[k])
			}
		}
	}
	dangling.Report(b, "link", "dropped %s to nodes that the node list lacks, starting with %s")
	loops.Report(b, "self-link", "dropped %s, starting at node %s")
	return directed
}
