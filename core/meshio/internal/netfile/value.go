package netfile

import (
	"fmt"
	"math"
	"strings"

	"github.com/rps/rps/core/mesh"
)

// maxCoordinate keeps sums and squares of coordinates finite.
const maxCoordinate = 1e100

// set states a field from its text. A blank states nothing.
func (n *Node) set(f Field, text string, style *numberStyle) error {
	text = strings.TrimSpace(text)
	dashForLoad := f == Packets && isArrow(text) // accountants write 0 so, and others "unknown"
	if isBlank(text) && !dashForLoad {
		return nil
	}
	value, err := parseField(f, text, style)
	if err != nil {
		return fmt.Errorf("node %s has %s %s, %w", Quote(n.ID), f, Quote(text), err)
	}
	if f == fieldRole {
		if value == 0 {
			return nil
		}
		f = Gateway
	}
	n.put(f, value)
	return nil
}

// isBlank knows how spreadsheets, databases, R and pandas write "no value".
func isBlank(text string) bool {
	if len(text) > len("none") || text != "" && isDigit(text[0]) {
		return false
	}
	switch strings.ToLower(text) {
	case "", "-", "–", "na", "n/a", "#n/a", "nan", "null", "none", "<na>", `\n`:
		return true
	}
	return false
}

// clause is the end of the sentence "node N has FIELD VALUE, ...".
type clause string

func (c clause) Error() string { return string(c) }

func parseField(f Field, text string, style *numberStyle) (float64, error) {
	switch f {
	case Gateway:
		return parseMark(text)
	case fieldRole:
		if isGatewayWord(squeeze(text)) {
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
		value, err := style.parse(text, false)
		if err == nil && math.Abs(value) > maxCoordinate {
			return 0, clause("which is too large; use a larger unit")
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

// parseMark reads a yes or no, as spreadsheets in the larger languages write it.
func parseMark(text string) (float64, error) {
	switch word := strings.ToLower(text); word {
	case "true", "t", "yes", "y", "1", "1.0", "1,0", "x", "✓", "✔", "wahr", "ja", "vrai", "oui", "verdadero", "vero", "sí", "si", "sì":
		return 1, nil
	case "false", "f", "no", "n", "0", "0.0", "0,0", "falsch", "nein", "faux", "non", "falso":
		return 0, nil
	default:
		if isGatewayWord(squeeze(word)) {
			return 1, nil
		}
		return 0, clause("which is neither yes nor no; write true or false")
	}
}

func parsePackets(text string, style *numberStyle) (float64, error) {
	value, err := style.parse(text, true)
	switch {
	case err != nil:
		return 0, err
	case value < 0:
		return 0, clause("which is negative; use a whole number, 0 or more")
	case value != math.Trunc(value):
		return 0, clause("which is a fraction; use a whole number, 0 or more")
	case value > mesh.MaxTransmissions:
		return 0, fmt.Errorf("which is above the limit of %d transmissions; scale the loads down", mesh.MaxTransmissions)
	}
	return value, nil
}

// parseDegrees reads -33.5, 33.5° S or 33°30'00"S.
func parseDegrees(text string, limit float64, positive, negative string) (float64, error) {
	const errDegrees = clause("which is not an angle; write decimal degrees, such as 48.137")
	text = strings.ToUpper(strings.ReplaceAll(text, "−", "-"))
	sign := 1.0
	if rest := strings.Trim(text, negative); rest != text {
		sign, text = -1, rest
	} else if rest, cut := strings.CutPrefix(text, "-"); cut {
		sign, text = -1, rest
	} else {
		text = strings.Trim(text, positive)
	}
	parts := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(`°º'"′″’” `, r) })
	if len(parts) == 0 || len(parts) > 3 {
		return 0, errDegrees
	}
	degrees, unit := 0.0, 1.0
	for i, part := range parts {
		value, ok := parsePlain(strings.Replace(part, ",", ".", 1))
		if !ok || value < 0 || i > 0 && value >= 60 || i < len(parts)-1 && value != math.Trunc(value) {
			return 0, errDegrees
		}
		degrees += value / unit
		unit *= 60
	}
	if degrees > limit {
		return 0, fmt.Errorf("which is beyond %g degrees; check that latitude and longitude are in degrees and not swapped", limit)
	}
	return sign * degrees, nil
}

// IsMark reports whether a text says yes.
func IsMark(text string) bool {
	value, _ := parseMark(strings.TrimSpace(text))
	return value == 1
}
