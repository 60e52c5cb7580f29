package netgraph

import (
	"fmt"
	"math"
	"strings"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/textscan"
)

// maxCoordinate keeps sums and squares of coordinates finite.
const maxCoordinate = 1e100

// Set states a field from its text. A blank states nothing.
func (n *Node) Set(f Field, text string, style *textscan.NumberStyle) error {
	text = strings.TrimSpace(text)
	dashForLoad := f == Packets && textscan.IsArrow(text) // accountants write 0 so, and others "unknown"
	if textscan.IsBlank(text) && !dashForLoad {
		return nil
	}
	value, err := ParseField(f, text, style)
	if err != nil {
		return fmt.Errorf("node %s has %s %s, %w", message.Quote(n.ID), f, message.Quote(text), err)
	}
	if f == FieldRole {
		if value == 0 {
			return nil
		}
		f = Gateway
	}
	n.Put(f, value)
	return nil
}

// ParseField reads a field's value. Its error ends a sentence that names the field and the text.
func ParseField(f Field, text string, style *textscan.NumberStyle) (float64, error) {
	switch f {
	case Gateway:
		return ParseMark(text)
	case FieldRole:
		if isGatewayWord(textscan.Squeeze(text)) {
			return 1, nil
		}
		return 0, nil
	case Packets:
		return parsePackets(text, style)
	case Latitude:
		return parseDegrees(text, 90, "N", "S")
	case Longitude:
		return parseDegrees(text, 360, "E", "W")
	default:
		value, err := style.Parse(text, false)
		if err == nil && math.Abs(value) > maxCoordinate {
			return 0, message.ClauseError("which is too large; use a larger unit")
		}
		return value, err
	}
}

func isGatewayWord(word string) bool {
	switch word {
	case "gateway", "gw", "sink", "root", "basestation", "bs", "borderrouter":
		return true
	}
	return false
}

// ParseMark reads a yes or no, as spreadsheets in the larger languages write it.
func ParseMark(text string) (float64, error) {
	switch word := strings.ToLower(text); word {
	case "true", "t", "yes", "y", "1", "1.0", "1,0", "x", "✓", "✔", "wahr", "ja", "vrai", "oui", "verdadero", "vero",
		"sí", "si", "sì":
		return 1, nil
	case "false", "f", "no", "n", "0", "0.0", "0,0", "falsch", "nein", "faux", "non", "falso":
		return 0, nil
	default:
		if isGatewayWord(textscan.Squeeze(word)) {
			return 1, nil
		}
		return 0, message.ClauseError("which is neither yes nor no; write true or false")
	}
}

func parsePackets(text string, style *textscan.NumberStyle) (float64, error) {
	value, err := style.Parse(text, true)
	switch {
	case err != nil:
		return 0, err
	case value < 0:
		return 0, message.ClauseError("which is negative; use a whole number, 0 or more")
	case value != math.Trunc(value):
		return 0, message.ClauseError("which is a fraction; use a whole number, 0 or more")
	case value > mesh.MaxTransmissions:
		return 0, fmt.Errorf("which is above the limit of %d transmissions; scale the loads down",
			mesh.MaxTransmissions)
	}
	return value, nil
}

// parseDegrees reads -33.5, 33.5° S or 33°30'00"S.
func parseDegrees(text string, limit float64, positive, negative string) (float64, error) {
	const errDegrees = message.ClauseError("which is not an angle; write decimal degrees, such as 48.137")
	text = strings.ToUpper(strings.ReplaceAll(text, "−", "-"))
	sign := 1.0
	if rest := strings.Trim(text, negative); rest != text {
		sign = -1
		text = rest
	} else if rest, cut := strings.CutPrefix(text, "-"); cut {
		sign = -1
		text = rest
	} else {
		text = strings.Trim(text, positive)
	}
	parts := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(`°º'"′″’” `, r) })
	if len(parts) == 0 || len(parts) > 3 {
		return 0, errDegrees
	}
	degrees := 0.0
	unit := 1.0
	for i, part := range parts {
		value, ok := textscan.ParsePlain(strings.Replace(part, ",", ".", 1))
		if !ok || value < 0 || i > 0 && value >= 60 || i < len(parts)-1 && value != math.Trunc(value) {
			return 0, errDegrees
		}
		degrees += value / unit
		unit *= 60
	}
	if degrees > limit {
		return 0, fmt.Errorf("which is beyond %g degrees; check that latitude and longitude are in degrees and "+
			"not swapped", limit)
	}
	return sign * degrees, nil
}

// IsMark reports whether a text says yes.
func IsMark(text string) bool {
	value, _ := ParseMark(strings.TrimSpace(text))
	return value == 1
}

// WholeNumber reads 11 and 11.0, up to the limit on nodes.
func WholeNumber(text string) (int, bool) {
	value, ok := textscan.ParsePlain(strings.TrimSpace(text))
	return int(value), ok && value == math.Trunc(value) && math.Abs(value) <= MaxNodes
}
