package netgraph

import (
	"slices"
	"strings"

	"github.com/rps/rps/core/meshio/internal/textscan"
)

// AttributeField gives the meaning of a node's key in JSON, GraphML or DOT. It
// knows fewer names than a table's header may use, because these files carry
// many keys of their own: a router's "load" is not its packets.
func AttributeField(key string) Field {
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
	return FieldIgnored
}

// IsLabelKey reports whether an attribute is a name that people know a node by.
func IsLabelKey(key string) bool {
	return strings.EqualFold(key, "name") || strings.EqualFold(key, "label") || strings.EqualFold(key, "hostname")
}

// Synonyms are a field's names in a header, best first, each of which may take
// one of the prefixes and one of the suffixes. All are squeezed, and parted by spaces.
type Synonyms struct {
	Field                     Field
	names, prefixes, suffixes string
}

const (
	axisPrefixes = "pos position loc location coord coordinate gps geo utm node point"
	axisSuffixes = "pos position loc location coord coordinate koordinate axis m km cm mm ft feet meter meters metre " +
		"metres inm inft " +
		"deg degrees dd wgs84 locationm posm coordm"
	endAffixes = "id node nodeid name nodename mac ip router site station"
)

// NodeColumns are the names that a header may have in a table of nodes.
var NodeColumns = []Synonyms{
	{Field: FieldID, suffixes: "id name no nr number address", prefixes: "network",
		names: "id node mote sensor station router site device ap " +
			"vertex knoten identifier name mac hostname host label ip address child"},
	{Field: Packets, prefixes: "n num no numberof node", suffixes: "count packets",
		names: "packets packet pkts pakete " +
			"load loads demand traffic queue backlog messages"},
	{Field: Gateway, names: "isgateway gateway isgw gw issink sink isbasestation basestation isroot root"},
	{Field: FieldRole, prefixes: "node", names: "role type kind"},
	{Field: X, prefixes: axisPrefixes, suffixes: axisSuffixes, names: "x easting east"},
	{Field: Y, prefixes: axisPrefixes, suffixes: axisSuffixes, names: "y northing north"},
	{Field: Z, prefixes: axisPrefixes, suffixes: axisSuffixes, names: "z altitude alt elevation elev height höhe"},
	{Field: Latitude, prefixes: axisPrefixes, suffixes: axisSuffixes, names: "latitude lat breitengrad breite latitud"},
	{Field: Longitude, prefixes: axisPrefixes, suffixes: axisSuffixes,
		names: "longitude lon lng long längengrad länge longitud"},
}

// LinkColumns are those in a table of links.
var LinkColumns = []Synonyms{
	{Field: FieldSource, prefixes: endAffixes, suffixes: endAffixes, names: "source src from sender transmitter tx " +
		"origin start lasthop child tail von quelle 1 a u i"},
	{Field: FieldTarget, prefixes: endAffixes, suffixes: endAffixes,
		names: "target dst dest destination to tgt receiver rx " +
			"end parent head neighbour neighbor peer sink nach ziel 2 b v j znode"},
	{Field: FieldTargets, names: "targets neighbours neighbors"},
	{Field: FieldType, prefixes: "link edge", names: "type medium kind"},
}

// Rank is the place of a header cell among the names, or -1. A unit in brackets
// does not count.
func (s Synonyms) Rank(cell string) int {
	if i := strings.IndexAny(cell, "(["); i > 0 {
		cell = cell[:i]
	}
	if len(cell) > maxNameBytes || textscan.IsNumber(cell) {
		return -1
	}
	word := textscan.Squeeze(cell)
	isAffix := func(affixes, affix string) bool {
		return affix == "" || slices.Contains(strings.Fields(affixes), affix)
	}
	for place, name := range strings.Fields(s.names) {
		if word == name {
			return 2 * place
		}
		for _, i := range [...]int{strings.Index(word, name), strings.LastIndex(word, name)} {
			if i >= 0 && isAffix(s.prefixes, word[:i]) && isAffix(s.suffixes, word[i+len(name):]) {
				return 2*place + 1
			}
		}
	}
	return -1
}

// IsParentKey reports whether a column's name speaks of a parent.
func IsParentKey(key string) bool { return strings.Contains(textscan.Squeeze(key), "parent") }

// IsSecondWord reports whether a word ends a name such as "Node ID" or "X position".
func IsSecondWord(word string) bool {
	return slices.Contains([]string{"id", "name", "node", "position", "location", "coordinate"}, textscan.Squeeze(word))
}

// CouldBeNode reports whether a name for a link's end, such as u or node1, is as
// likely to be the id of a node.
func CouldBeNode(cell string) bool {
	word := textscan.Squeeze(cell)
	for affix := range strings.FieldsSeq(endAffixes) {
		if rest := strings.TrimSuffix(strings.TrimPrefix(word, affix), affix); len(rest) == 1 {
			return true
		}
	}
	return false
}
