package mesh

import "fmt"

// Interference is the rule that says which transmissions may share a slot.
type Interference string

const (
	// Protocol is a single shared channel: i→j and k→l conflict if they share a
	// node, or k is a neighbour of j, or i is a neighbour of l.
	Protocol Interference = "protocol"
	// Primary is what remains with enough channels or directional antennas:
	// two transmissions conflict only if they share a node.
	Primary Interference = "primary"
)

// Validate returns an error unless r is one of the two rules.
func (r Interference) Validate() error {
	if r != Protocol && r != Primary {
		return fmt.Errorf("unknown interference rule %q; use %s or %s", string(r), Protocol, Primary)
	}
	return nil
}

// Conflict reports whether a and b may not share a slot under the rule.
func (n *Network) Conflict(rule Interference, a, b Transmission) bool {
	if a.From == b.From || a.From == b.To || a.To == b.From || a.To == b.To {
		return true
	}
	return rule == Protocol && (n.Linked(b.From, a.To) || n.Linked(a.From, b.To))
}
