package meshio

import (
	"cmp"
	"fmt"
	"math"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio/internal/netfile"
)

// PresetTSCH is the [RadioOptions] preset for IEEE 802.15.4 TSCH: the bidirectional
// rule, 4 channels, a headroom of 1.5, a queue limit of 4, and the delivery ratios
// under "pdr" if the links have them.
const PresetTSCH = "tsch"

// NoQueueLimit lifts a preset's queue limit.
const NoQueueLimit = -1

// RadioOptions say how a file's attributes become a [mesh.Radio]; docs/radio.md has
// the rules. A field's zero value leaves it to the preset, or else to the ideal radio.
type RadioOptions struct {
	// Preset (--radio) is empty or [PresetTSCH].
	Preset string
	// Interference (--interference) is the rule for cells on one channel.
	Interference mesh.Interference
	// Channels (--channels) is the number of channels.
	Channels int
	// QueueLimit (--queue-limit) is the most packets that a node may hold after it receives one.
	QueueLimit int
	// Headroom (--headroom) gives each link this many times the cells that it needs on average.
	Headroom mesh.Fraction
	// Rate (--rate) and PDR (--pdr) name the link attributes that give packets a slot and
	// the delivery ratio. KEY/100 reads a percentage, and 1/KEY a count of sends.
	Rate, PDR string
	// MinPDR (--min-pdr) is the least delivery ratio of a link; the default is 1/4.
	MinPDR mesh.Fraction
	// InterferenceRange (--interference-range) makes nodes at most this far apart hear each other.
	InterferenceRange float64
	// InterferenceHops (--interference-hops) makes nodes at most this many links apart hear each other.
	InterferenceHops int
	// Parents (--parents) names the node attribute that fixes a node's parent.
	Parents string
}

// withDefaults fills in what was not given.
func (o RadioOptions) withDefaults() RadioOptions {
	if o.Preset == PresetTSCH {
		o.Interference = cmp.Or(o.Interference, mesh.Bidirectional)
		o.Channels, o.QueueLimit = cmp.Or(o.Channels, 4), cmp.Or(o.QueueLimit, 4)
		o.Headroom = cmp.Or(o.Headroom, mesh.Fraction{Num: 3, Den: 2})
		o.PDR = cmp.Or(o.PDR, "pdr")
	}
	o.MinPDR = cmp.Or(o.MinPDR, mesh.Fraction{Num: 1, Den: 4})
	return o
}

func (o RadioOptions) check() error {
	switch {
	case o.Preset != "" && o.Preset != PresetTSCH:
		return fmt.Errorf("--radio is %s; use %s", netfile.Quote(o.Preset), PresetTSCH)
	case o.Channels < 0 || o.Channels > mesh.MaxChannels:
		return fmt.Errorf("--channels is %d; use 1 to %d", o.Channels, mesh.MaxChannels)
	case o.QueueLimit < NoQueueLimit:
		return fmt.Errorf("--queue-limit is %d; use 1 or more", o.QueueLimit)
	case o.Headroom.Float() <= 0:
		return fmt.Errorf("--headroom is %v; use a number above 0, such as 1.5", o.Headroom)
	case o.MinPDR.Float() < 0 || o.MinPDR.Float() > 1:
		return fmt.Errorf("--min-pdr is %v; use a ratio from 0 to 1, not a percentage", o.MinPDR)
	}
	return checkDistance("--interference-range", o.InterferenceRange)
}

func checkDistance(flag string, distance float64) error {
	if distance < 0 || math.IsNaN(distance) || math.IsInf(distance, 0) {
		return fmt.Errorf("%s is %v; use a distance above 0", flag, distance)
	}
	return nil
}

// checkKeys refuses a key that the file lacks, and points out link quality that goes unused.
func (o RadioOptions) checkKeys(g *netfile.Graph) error {
	switch {
	case o.Rate != "" && !g.HasRates:
		return missingKey("--rate", o.Rate, "link", g.LinkKeys)
	case o.PDR != "" && !g.HasPDRs:
		return missingKey("--pdr", o.PDR, "link", g.LinkKeys)
	case o.Parents != "" && !g.HasText(netfile.Parent):
		return missingKey("--parents", o.Parents, "node", g.NodeKeys)
	}
	if key, flag := g.UnusedQuality(); key != "" && !g.HasPDRs && !g.HasRates {
		g.Warnf("the links have %s, but all are taken as lossless; to plan for losses, add --pdr %s", netfile.Quote(key), flag)
	}
	return nil
}

func missingKey(flag, key, owner string, keys netfile.Keys) error {
	remedy := "omit the flag, or add that attribute or column"
	if names := keys.Names(); len(names) > 0 {
		remedy = fmt.Sprintf("the %ss have %s", owner, netfile.List(names))
	}
	return fmt.Errorf("%s: no %s has a value for %s; %s", flag, owner, netfile.Quote(key), remedy)
}

// pairs are the links of a file, parted by their quality.
type pairs struct {
	links []mesh.Link
	// weak pairs hear each other, but carry no packets.
	weak      []mesh.Link
	qualities map[mesh.Link]mesh.Quality
}

// sortPairs gives each pair the lowest of its values, and keeps as links those good enough.
func sortPairs(g *netfile.Graph, minPDR mesh.Fraction) pairs {
	if g.Qualities == nil {
		return pairs{links: g.Links}
	}
	lowest := make(map[mesh.Link]netfile.Quality, len(g.Qualities))
	var distinct []mesh.Link
	for k, l := range g.Links {
		var q netfile.Quality
		if k < len(g.Qualities) {
			q = g.Qualities[k]
		}
		l = mesh.Link{A: min(l.A, l.B), B: max(l.A, l.B)}
		if earlier, repeated := lowest[l]; !repeated {
			lowest[l], distinct = q, append(distinct, l)
		} else if k < len(g.Qualities) { // a link by --range says nothing against a listed one
			lowest[l] = earlier.Lower(q)
		}
	}
	p := pairs{qualities: map[mesh.Link]mesh.Quality{}}
	for _, l := range distinct {
		q := mesh.Quality{Rate: lowest[l].Rate, PDR: mesh.Fraction{Num: int64(100 - lowest[l].Loss), Den: 100}}
		if q.Rate.Float() == 0 || q.PDR.Num == 0 || q.PDR.Float() < minPDR.Float() {
			p.weak = append(p.weak, l)
			continue
		}
		if p.links = append(p.links, l); lowest[l] != (netfile.Quality{}) {
			p.qualities[l] = q
		}
	}
	return p
}

// fixedParents finds the parents that the nodes of net state.
func fixedParents(g *netfile.Graph, net *mesh.Network) (map[int]int, error) {
	parents := map[int]int{}
	var rooted []string
	for k := range g.Nodes {
		n := &g.Nodes[k]
		id := n.Text(netfile.Parent)
		if id == "" {
			continue
		}
		i, kept := net.Index(n.ID)
		parent, known := net.Index(id)
		switch {
		case !kept:
		case net.Node(i).Gateway:
			if known && parent != i {
				rooted = append(rooted, n.ID)
			}
		case !known:
			return nil, n.Fail(fmt.Errorf("node %s has the fixed parent %s, which is not in the network; give it a neighbour as parent, or none",
				netfile.Quote(n.ID), netfile.Quote(id)))
		default:
			parents[i] = parent
		}
	}
	if len(rooted) > 0 {
		g.Warnf("ignored the parent of %s, since a gateway never sends: %s", netfile.Count(len(rooted), "gateway"), netfile.List(rooted))
	}
	return parents, nil
}
