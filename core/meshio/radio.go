package meshio

import (
	"fmt"
	"math"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/netgraph"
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

func (o RadioOptions) check() error {
	switch {
	case o.Preset != "" && o.Preset != PresetTSCH:
		return fmt.Errorf("--radio is %s; use %s", message.Quote(o.Preset), PresetTSCH)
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

// checkKeys refuses a key that no link has, and points out keys and link quality that go unused.
func (a *assembly) checkKeys() error {
	missing := func(flag, key, owner string, keys *netgraph.Keys) error {
		return fmt.Errorf("%s: no %s has a value for %s; %s", flag, owner, message.Quote(key), keys.Remedy())
	}
	switch given := a.opts.Radio; {
	case a.opts.Traffic.Capacity != "" && !a.HasRates:
		return missing("--capacity", a.opts.Traffic.Capacity, "link", &a.LinkKeys)
	case given.Rate != "" && !a.HasRates:
		return missing("--rate", given.Rate, "link", &a.LinkKeys)
	case given.PDR != "" && !a.HasPDRs:
		return missing("--pdr", given.PDR, "link", &a.LinkKeys)
	case given.Parents != "" && !a.HasText(netgraph.Parent):
		// Nodes without the key are free, so all may be.
		a.Warnf("%v", missing("--parents has no effect", given.Parents, "node", &a.NodeKeys))
	}
	if key, flag := a.UnusedQuality(); key != "" && !a.usesQualities() {
		a.Warnf("the links have %s, but all are taken as lossless; to plan for losses, add --pdr %s",
			message.Quote(key), flag)
	}
	if key := a.radio.Rate; a.RatesLookLikeSpeeds(key) {
		a.Warnf("--rate takes packets a slot, but %s looks like Mbit/s; if it is, give --capacity in its place, "+
			"and each node's traffic with --demand", message.Quote(key))
	}
	return nil
}

// usesQualities reports whether the links' values set their rates.
func (a *assembly) usesQualities() bool {
	return a.HasRates || a.HasPDRs && (a.radio.PDR != "" || a.DefaultPDRUse != netgraph.PDRSelects)
}

// warnOfIdleFlags saves the user from believing that a setting was in force.
func (a *assembly) warnOfIdleFlags(problem *mesh.Problem) {
	given := a.opts.Radio
	primary := problem.Interference() == mesh.Primary
	statesPackets := func(n *netgraph.Node) (float64, bool) { return n.Get(netgraph.Packets) }
	statesDown := func(n *netgraph.Node) (float64, bool) { return n.Load(netgraph.Down) }
	const sharedNodesOnly = "under --interference primary only cells that share a node conflict"
	for _, flag := range []struct {
		name, reason string
		idle         bool
	}{
		{"--packets", "every node states its own load", a.opts.Packets != nil && a.allSendersState(statesPackets)},
		{"--packets-down", "every node states packets_down", a.opts.PacketsDown != nil &&
			a.allSendersState(statesDown)},
		{"--min-pdr", "no delivery ratios are read; name them with --pdr", given.MinPDR != mesh.Fraction{} &&
			!a.HasPDRs},
		{"--channels", sharedNodesOnly, primary && given.Channels > 1},
		{"--interference-range", sharedNodesOnly, primary && given.InterferenceRange > 0},
		{"--interference-hops", sharedNodesOnly, primary && given.InterferenceHops > 1},
		{"--queue-limit", "the whole network has no more packets", given.QueueLimit >= max(a.net.Packets(), 1) &&
			!a.opts.Downlink},
	} {
		if flag.idle {
			a.Warnf("%s has no effect here; %s", flag.name, flag.reason)
		}
	}
}

// allSendersState reports whether the file has a value for every kept node that is no gateway.
func (a *assembly) allSendersState(value func(*netgraph.Node) (float64, bool)) bool {
	for i, node := range a.nodes {
		if _, stated := value(&a.Nodes[i]); !stated && !node.Gateway && a.index.node(i) >= 0 {
			return false
		}
	}
	return true
}
