package textscan

import (
	"math"
	"strconv"
	"strings"

	"github.com/rps/rps/core/meshio/internal/message"
)

// The errors end a sentence that names the text.
const (
	ErrNotNumber = message.ClauseError("which is not a number; write digits only, such as 12")
	errAmbiguous = message.ClauseError("whose mark may be a decimal mark or may group thousands; " +
		"settle it with --decimal point or --decimal comma")
	// groupMarks only ever group thousands: apostrophes and spaces of several widths.
	groupMarks = "'’ \u00a0\u202f\u2009"
)

// NumberStyle is how one file writes numbers. Most of them speak for themselves.
// For those like 1,234, the style holds what the rest of the file shows.
type NumberStyle struct {
	// decimal is the mark that the user named, or 0.
	decimal byte
	// Semicolons says that they part the cells, as they do where commas are decimal.
	Semicolons bool
	// points and commas say that some number has that decimal mark beyond doubt.
	points, commas bool
	// grouped says that some number groups thousands beyond doubt.
	grouped bool
	// whole says that some measure has no mark at all.
	whole bool
}

// NewNumberStyle takes the value of --decimal: "point", "comma", or "" to learn from the file.
func NewNumberStyle(decimal string) *NumberStyle {
	return &NumberStyle{decimal: map[string]byte{"point": '.', "comma": ','}[decimal]}
}

// Observe learns from one of the file's numbers. A measure, such as a coordinate, need not be whole.
func (s *NumberStyle) Observe(text string, isMeasure bool) {
	if !strings.ContainsAny(text, ".,") {
		s.whole = s.whole || isMeasure && IsNumber(text)
		return
	}
	_, byPoint := parseWithMark(text, '.')
	_, byComma := parseWithMark(text, ',')
	if byPoint != byComma {
		s.points = s.points || byPoint
		s.commas = s.commas || byComma
		s.grouped = s.grouped || strings.Count(text, ".")+strings.Count(text, ",") > 1
	}
}

// Parse reads a number. For a count, 1.000 is as likely a thousand as one.
func (s *NumberStyle) Parse(text string, count bool) (float64, error) {
	// A plain number has a second reading only if three digits follow its point.
	if point := len(text) - len(".000"); s.decimal != ',' && (point < 0 || text[point] != '.') {
		if value, ok := ParsePlain(text); ok {
			return value, nil
		}
	}
	byPoint, pointFits := parseWithMark(text, '.')
	byComma, commaFits := parseWithMark(text, ',')
	switch {
	case !pointFits && !commaFits:
		return 0, ErrNotNumber
	case s.decimal == '.' && !pointFits, s.decimal == ',' && !commaFits:
		return 0, message.ClauseError("which does not fit --decimal; correct one of them")
	case !commaFits || pointFits && byPoint == byComma:
		return byPoint, nil
	case !pointFits:
		return byComma, nil
	}
	switch s.decimalMark(strings.Contains(text, ","), count) {
	case '.':
		return byPoint, nil
	case ',':
		return byComma, nil
	}
	return 0, errAmbiguous
}

// decimalMark decides for a number like 1.234 or 1,234, or gives 0.
func (s *NumberStyle) decimalMark(hasComma, count bool) byte {
	switch {
	case s.decimal != 0:
		return s.decimal
	case s.points && s.commas:
		return 0
	case s.points && (s.grouped || !hasComma):
		return '.'
	case s.commas && (s.grouped || hasComma):
		return ','
	case s.points || s.commas || count:
		return 0
	case !hasComma && (!s.Semicolons || !s.whole):
		return '.'
	case hasComma && s.Semicolons:
		return ','
	}
	return 0
}

// parseWithMark reads a number with the given decimal mark, whose whole part may
// be grouped in threes.
func parseWithMark(text string, decimal byte) (float64, bool) {
	if value, ok := ParsePlain(text); ok && (decimal == '.' || !strings.Contains(text, ".")) {
		return value, true
	}
	text = strings.Replace(text, "−", "-", 1)
	whole, fraction, _ := strings.Cut(text, string(decimal))
	digits := strings.TrimLeft(whole, "+-")
	if i := strings.IndexAny(digits, ".,"+groupMarks); i >= 0 {
		mark := string([]rune(digits[i:min(len(digits), i+3)])[0])
		if i == 0 || i > 3 || digits[0] == '0' {
			return 0, false
		}
		for group := range strings.SplitSeq(digits[i+len(mark):], mark) {
			if len(group) != 3 || !AllDigits(group) {
				return 0, false
			}
		}
		whole = strings.ReplaceAll(whole, mark, "")
	}
	if fraction != "" {
		whole += "." + fraction
	}
	return ParsePlain(whole)
}

// ParsePlain is ParseFloat without its words, hexadecimals and underscores.
func ParsePlain(text string) (float64, bool) {
	for i := range len(text) {
		if c := text[i]; !IsDigit(c) && c != '.' && c != '-' && c != '+' && c != 'e' && c != 'E' {
			return 0, false
		}
	}
	value, err := strconv.ParseFloat(text, 64)
	return value, err == nil && !math.IsInf(value, 0)
}

// IsNumber reports whether a text is a number with either decimal mark.
func IsNumber(text string) bool {
	if _, ok := parseWithMark(text, '.'); ok {
		return true
	}
	_, ok := parseWithMark(text, ',')
	return ok
}

// IsDigit knows only the ASCII digits.
func IsDigit(c byte) bool { return '0' <= c && c <= '9' }

// AllDigits reports whether a text is one or more ASCII digits.
func AllDigits(s string) bool { return s != "" && strings.TrimLeft(s, "0123456789") == "" }

// PointStyle is that of numbers whose decimal mark is a point for certain.
func PointStyle() *NumberStyle { return &NumberStyle{decimal: '.'} }
