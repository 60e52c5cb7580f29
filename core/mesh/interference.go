package mesh

import "fmt"

// Interference is the rule that says which transmissions may share a slot and a
// channel. Two that share a node never share a slot.
type Interference string

const (
	// Protocol models data without acknowledgements, or frames of one length: i→j and
	// k→l conflict if j hears k, or l hears i.
	Protocol Interference = "protocol"
	// Bidirectional models acknowledged frames of any length: i→j and k→l conflict if
	// i or j hears k or l.
	Bidirectional Interference = "bidirectional"
	// Primary is what remains with endless channels or directional antennas:
	// two transmissions conflict only if they share a node.
	Primary Interference = "primary"
)

// Validate returns an error unless r is one of the rules.
func (r Interference) Validate() error {
	if r != Protocol && r != Bidirectional && r != Primary {
		return fmt.Errorf("unknown interference rule %q; use %s, %s or %s", string(r), Protocol, Primary, Bidirectional)
	}
	return nil
}

// Conflict reports whether a and b may not share a slot under the rule, on the ideal radio.
func (n *Network) Conflict(rule Interference, a, b Transmission) bool {
	if a.From == b.From || a.From == b.To || a.To == b.From || a.To == b.To {
		return true
	}
	if rule == Bidirectional && (n.Linked(a.From, b.From) || n.Linked(a.To, b.To)) {
		return true
	}
	return rule != Primary && (n.Linked(b.From, a.To) || n.Linked(a.From, b.To))
}
