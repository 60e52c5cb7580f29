// Package safetext keeps a name that comes from a file from acting on the terminal or the
// spreadsheet that shows it.
package safetext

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

// hidden lets the joiners through, since Persian words and emoji need them. It
// catches invalid UTF-8, which decodes as the replacement character.
func hidden(r rune) bool {
	const nonJoiner, joiner = '\u200c', '\u200d'
	return r == unicode.ReplacementChar || !unicode.IsGraphic(r) && r != nonJoiner && r != joiner
}

// CSVCell quotes text as RFC 4180 asks, and puts an apostrophe before what a
// spreadsheet would run as a formula. That includes what follows a semicolon,
// where spreadsheets in much of Europe start a new cell.
func CSVCell(text string) string {
	parts := strings.Split(Line(text), ";")
	for k, part := range parts {
		if isFormula(part) {
			parts[k] = "'" + part
		}
	}
	cell := strings.Join(parts, ";")
	if strings.ContainsAny(cell, `,;"`) || cell != strings.TrimSpace(cell) {
		return `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
	}
	return cell
}

func isFormula(cell string) bool {
	if _, err := strconv.Atoi(cell); err == nil && cell[0] == '-' {
		return false
	}
	return strings.IndexAny(strings.TrimLeft(strings.TrimSpace(cell), `" `), "=+-@") == 0
}
