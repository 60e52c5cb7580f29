// Package display makes names and counts fit for people to read. Names come from
// files and plugins, so they can hold anything.
package display

import (
	"strconv"
	"strings"

	"github.com/rps/rps/internal/safetext"
)

// Line spells out the characters that a terminal or viewer would obey or hide.
func Line(s string) string { return safetext.Line(s) }

// Lines is [Line] for text whose line feeds are meant.
func Lines(s string) string {
	lines := strings.Split(s, "\n")
	for k, line := range lines {
		lines[k] = Line(line)
	}
	return strings.Join(lines, "\n")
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
