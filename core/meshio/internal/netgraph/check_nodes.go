package netgraph

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/textscan"
)

// class is what an entry in a file really is. Routing daemons, drawing programs
// and data frames all write nodes that are no radios.
type class uint8

// The classes. A Group is a box that a drawing has around some nodes.
const (
	radio class = iota
	subnet
	// ownSubnet is one that the file's own router announces.
	ownSubnet
	client
	Group
	missingValue
	classes
)

// classOfNode knows the attributes that mark a node as no radio: OLSRv2's and yEd's.
func classOfNode(key, text string) class {
	switch {
	case strings.EqualFold(key, "type") &&
		slices.Contains([]string{"attached", "subnet", "hna"}, strings.ToLower(text)):
		return subnet
	case strings.EqualFold(key, "type") && strings.EqualFold(text, "lan"):
		return ownSubnet
	case strings.EqualFold(key, "isGroup") && text == "1":
		return Group
	}
	return radio
}

// classOfTarget knows the labels of batman-adv's and OLSR's links to what a node announces.
func classOfTarget(key, text string) class {
	switch {
	case text == "TT" && IsLabelKey(key):
		return client
	case text == "HNA" && IsLabelKey(key):
		return subnet
	}
	return radio
}

// isSubnet takes 10.8.2.0/24, and not 10.8.2.1/24, which is an interface's address.
func isSubnet(id string) bool {
	if !strings.Contains(id, "/") {
		return false
	}
	prefix, err := netip.ParsePrefix(id)
	return err == nil && prefix == prefix.Masked() && !prefix.IsSingleIP()
}

// endsInSubnet takes OLSRv2's id for a router's own subnet, as in id_10.9.0.1_10.8.1.0/24.
func endsInSubnet(id string) bool { return isSubnet(id[strings.LastIndexByte(id, '_')+1:]) }

// noteNeighbour keeps a node's first two neighbours, counted from 1.
func noteNeighbour(neighbours *[2]int, j int) {
	if neighbours[0] == 0 {
		neighbours[0] = j + 1
	} else if neighbours[0] != j+1 {
		neighbours[1] = j + 1
	}
}

// IsMissingValue is stricter than isBlank, since Nan and Na are names too.
func IsMissingValue(id string) bool {
	switch id {
	case "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null", "None", "<NA>", `\N`, "-":
		return true
	}
	return false
}

// classify adds what ids and links show to what the nodes' attributes did.
func (b *Builder) classify() {
	subnets := make([]bool, len(b.Nodes))
	// neighbours has up to two of each node's, counted from 1.
	neighbours := make([][2]int, len(b.Nodes))
	for i := range b.Nodes {
		subnets[i] = isSubnet(b.Nodes[i].ID)
	}
	subnetsAreNames := false
	for _, l := range b.links {
		from := b.nodeOf[l.from]
		to := b.nodeOf[l.to]
		if min(from, to) < 0 {
			continue
		}
		noteNeighbour(&neighbours[from], to)
		noteNeighbour(&neighbours[to], from)
		subnetsAreNames = subnetsAreNames || subnets[from] && subnets[to]
		if l.attaches != radio {
			b.Nodes[to].Class = l.attaches
		}
	}
	var linkedGroups message.Tally
	for i := range b.Nodes {
		linked := neighbours[i][0] > 0
		switch n := &b.Nodes[i]; {
		case n.Class == ownSubnet || n.Class == radio && linked && !subnets[i] && endsInSubnet(n.ID):
			// A device may have the type "lan" too, and then has several neighbours.
			isLeaf := neighbours[i][1] == 0
			isNamedSo := endsInSubnet(n.ID) || endsInSubnet(n.Texts[Label])
			marked := n.Class == ownSubnet
			n.Class = radio
			if (isLeaf || marked && isNamedSo) && b.Revise() || subnets[i] && linked && !subnetsAreNames {
				n.Class = subnet
			}
		case n.Class == Group && linked:
			n.Class = radio
			linkedGroups.Add(n.ID)
		case IsMissingValue(n.ID) && !b.HasNodeList:
			n.Class = missingValue
		case subnets[i] && linked && !subnetsAreNames:
			n.Class = subnet
		}
	}
	linkedGroups.Report(b, "group", "took %s of nodes for a node, starting with %s, since links end there")
}

// dropNonRadios leaves out the entries that are no radios, unless the user shows
// otherwise: by a load, as a gateway, or in the --nodes file. It also leaves out the rejected ones.
func (b *Builder) dropNonRadios(table *Builder, rejected map[string]bool) error {
	b.classify()
	vouched := map[string]bool{}
	for _, id := range b.Options.Gateways {
		vouched[id] = true
	}
	for i := 0; table != nil && i < len(table.Nodes); i++ {
		vouched[table.Nodes[i].ID] = true
	}
	var dropped [classes]message.Tally
	index := make([]int, len(b.Nodes))
	kept := b.Nodes[:0]
	for i, n := range b.Nodes {
		if rejected[n.ID] {
			index[i] = leftOut
			continue
		}
		if n.Class == radio || vouched[n.ID] || n.values[Gateway] == 1 || n.values[Packets] > 0 && n.Class != Group {
			index[i] = len(kept)
			kept = append(kept, n)
			continue
		}
		index[i] = leftOut
		dropped[n.Class].Add(n.ID)
	}
	for name, i := range b.nodeOf {
		if i >= 0 {
			b.nodeOf[name] = index[i]
		}
	}
	nouns := [classes]string{
		subnet: "attached subnet", client: "client", Group: "drawing group", missingValue: "missing value",
	}
	for c, noun := range nouns {
		dropped[c].Report(b, noun, "left out %s and any links there, starting with %s; "+
			"to keep one as a radio, list it in --nodes")
	}
	b.Nodes = kept
	if len(kept) == 0 {
		return errors.New("the file has no nodes that are radios; list at least a gateway")
	}
	return nil
}

// warnOfSimilarIDs finds ids that a person, or a spreadsheet, would take for one.
func (b *Builder) warnOfSimilarIDs() {
	ids := make([]string, len(b.Nodes))
	for i := range b.Nodes {
		ids[i] = b.Nodes[i].ID
	}
	for name, i := range b.nodeOf {
		if i == unlisted {
			ids = append(ids, b.names[name])
		}
	}
	if !slices.ContainsFunc(ids, func(id string) bool { return FoldID(id) != id }) {
		return
	}
	first := make(map[string]string, len(ids))
	var similar message.Tally
	var example string
	for _, id := range ids {
		key := FoldID(id)
		if other, seen := first[key]; !seen {
			first[key] = id
		} else if other != id {
			similar.Add(id)
			if similar.Count == 1 {
				example = other
			}
		}
	}
	if similar.Count > 0 {
		more := ""
		if similar.Count > 1 {
			more = fmt.Sprintf(", like %d more", similar.Count-1)
		}
		b.Warnf("the ids %s and %s differ only in spelling%s, and were read as different nodes; "+
			"if they are one, spell them alike",
			message.Quote(example), message.Quote(similar.First), more)
	}
}

// FoldID removes case, spacing, the encoding of accents, and the zeros around a whole number.
func FoldID(id string) string {
	id = strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || r > unicode.MaxASCII && unicode.Is(unicode.Cf, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFC.String(id))
	whole, fraction, _ := strings.Cut(strings.Replace(id, ",", ".", 1), ".")
	if textscan.AllDigits(whole) && strings.Trim(fraction, "0") == "" {
		return strings.TrimLeft(whole, "0")
	}
	return id
}
