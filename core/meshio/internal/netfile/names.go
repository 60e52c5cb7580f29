package netfile

import (
	"slices"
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

// isLabelKey reports whether an attribute is a name that people know a node by.
func isLabelKey(key string) bool {
	return strings.EqualFold(key, "name") || strings.EqualFold(key, "label") || strings.EqualFold(key, "hostname")
}

// synonyms are a field's names in a header, best first, each of which may take
// one of the prefixes and one of the suffixes. All are squeezed, and parted by spaces.
type synonyms struct {
	field                     Field
	names, prefixes, suffixes string
}

const (
	axisPrefixes = "pos position loc location coord coordinate gps geo utm node point"
	axisSuffixes = "pos position loc location coord coordinate koordinate axis m km cm mm ft feet meter meters metre metres inm inft " +
		"deg degrees dd wgs84 locationm posm coordm"
	endAffixes = "id node nodeid name nodename mac ip router site station"
)

var nodeColumns = []synonyms{
	{field: fieldID, suffixes: "id name no nr number address", prefixes: "network", names: "id node mote sensor station router site device ap " +
		"vertex knoten identifier name mac hostname host label ip address child"},
	{field: Packets, prefixes: "n num no numberof node", suffixes: "count packets", names: "packets packet pkts pakete " +
		"load loads demand traffic queue backlog messages"},
	{field: Gateway, names: "isgateway gateway isgw gw issink sink isbasestation basestation isroot root"},
	{field: fieldRole, prefixes: "node", names: "role type kind"},
	{field: X, prefixes: axisPrefixes, suffixes: axisSuffixes, names: "x easting east"},
	{field: Y, prefixes: axisPrefixes, suffixes: axisSuffixes, names: "y northing north"},
	{field: Z, prefixes: axisPrefixes, suffixes: axisSuffixes, names: "z altitude alt elevation elev height höhe"},
	{field: Latitude, prefixes: axisPrefixes, suffixes: axisSuffixes, names: "latitude lat breitengrad breite latitud"},
	{field: Longitude, prefixes: axisPrefixes, suffixes: axisSuffixes, names: "longitude lon lng long längengrad länge longitud"},
}

var linkColumns = []synonyms{
	{field: fieldSource, prefixes: endAffixes, suffixes: endAffixes, names: "source src from sender transmitter tx " +
		"origin start lasthop child tail von quelle 1 a u i"},
	{field: fieldTarget, prefixes: endAffixes, suffixes: endAffixes, names: "target dst dest destination to tgt receiver rx " +
		"end parent head neighbour neighbor peer sink nach ziel 2 b v j znode"},
	{field: fieldTargets, names: "targets neighbours neighbors"},
	{field: fieldType, prefixes: "link edge", names: "type medium kind"},
}

// rank is the place of a header cell among the names, or -1. A unit in brackets
// does not count.
func (s synonyms) rank(cell string) int {
	if i := strings.IndexAny(cell, "(["); i > 0 {
		cell = cell[:i]
	}
	if len(cell) > lookahead || isNumber(cell) {
		return -1
	}
	word := squeeze(cell)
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

func isParentKey(key string) bool { return strings.Contains(squeeze(key), "parent") }

// isSecondWord reports whether a word ends a name such as "Node ID" or "X position".
func isSecondWord(word string) bool {
	return slices.Contains([]string{"id", "name", "node", "position", "location", "coordinate"}, squeeze(word))
}

// couldBeNode reports whether a name for a link's end, such as u or node1, is as
// likely to be the id of a node.
func couldBeNode(cell string) bool {
	word := squeeze(cell)
	for affix := range strings.FieldsSeq(endAffixes) {
		if rest := strings.TrimSuffix(strings.TrimPrefix(word, affix), affix); len(rest) == 1 {
			return true
		}
	}
	return false
}
