package report

import (
	"strconv"
	"strings"
	"unicode"

	"github.com/rivo/uniseg"
)

// visible spells out, as Go escapes, the characters that a terminal or viewer
// would obey or hide instead of showing: controls, line ends, direction marks.
func visible(s string) string {
	if strings.IndexFunc(s, hidden) < 0 {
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

// label is node i's id as people read it: visible, and at most limit columns.
func (r *report) label(i, limit int) string {
	id := r.net.Node(i).ID
	if strings.TrimSpace(id) == "" {
		id = strconv.Quote(id)
	}
	return shorten(visible(id), limit)
}

// shorten cuts the middle out of s, as ids often differ only at one end.
func shorten(s string, limit int) string {
	if len(s) <= limit || columns(s) <= limit {
		return s
	}
	runes := []rune(s)
	for keep := min(limit, len(runes)) - 1; ; keep-- {
		short := string(runes[:(keep+1)/2]) + "…" + string(runes[len(runes)-keep/2:])
		if keep == 0 || columns(short) <= limit {
			return short
		}
	}
}

// columns is the width of s on a terminal.
func columns(s string) int { return uniseg.StringWidth(s) }
