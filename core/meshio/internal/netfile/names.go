package netfile

import (
	"strings"
	"unicode"
)

// squeeze keeps a name's letters and digits, in lower case, so that "Node ID",
// "node_id" and "NodeId" are one.
func squeeze(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// attributeField gives the meaning of a node's key in JSON, GraphML or DOT. It
// knows fewer names than a table's header may use, because these files carry
// many keys of their own: a router's "load" is not its packets.
func attributeField(key string) Field {
	switch strings.ToLower(key) {
	case "packets":
		return Packets
	case "gateway", "is_gateway":
		return Gateway
	case "x":
		return X
	case "y":
		return Y
	case "z":
		return Z
	case "lat", "latitude":
		return Latitude
	case "lon", "lng", "long", "longitude":
		return Longitude
	}
	return fieldIgnored
}
