// Package display makes names and counts fit for people to read. Names come from
// files and plugins, so they can hold anything.
package display

import (
	"strconv"
	"strings"
	"unicode"
)

// Line spells out, as Go escapes, the characters that a terminal or viewer would
// obey or hide instead of showing: controls, line ends, direction marks.
func Line(s string) string {
	if !strings.ContainsFunc(s, hidden) {
		return s
	}
	var b strings.Builder
	for _, r := range s {
		if hidden(r) {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

// Lines is [Line] for text whose line feeds are meant.
func Lines(s string) string {
	lines := strings.Split(s, "\n")
	for k, line := range lines {
		lines[k] = Line(line)
	}
	return strings.Join(lines, "\n")
}

// hidden lets the joiners through, since Persian words and emoji need them. It
// catches invalid UTF-8, which decodes as the replacement character.
func hidden(r rune) bool {
	const nonJoiner, joiner = '\u200c', '\u200d'
	return r == unicode.ReplacementChar || !unicode.IsGraphic(r) && r != nonJoiner && r != joiner
}

// Count is "1 slot" or "2 slots".
func Count(n int, noun string) string { return strconv.Itoa(n) + " " + Plural(n, noun) }

// Plural is the form of a regular noun that follows the number n.
func Plural(n int, noun string) string {
	if n == 1 {
		return noun
	}
	return noun + "s"
}
