package report

import (
	"strconv"
	"strings"

	"github.com/rivo/uniseg"

	"github.com/rps/rps/cli/internal/display"
)

// label is node i's id as people read it: visible, and at most limit columns.
func (r *report) label(i, limit int) string {
	id := r.net.Node(i).ID
	if strings.TrimSpace(id) == "" {
		id = strconv.Quote(id)
	}
	return shorten(display.Line(id), limit)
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
func columns(s string) int {
	// Nearly all text is of these, for which finding graphemes is needlessly slow.
	n := 0
	for _, r := range s {
		if n++; (r < ' ' || r > '~') && r != '→' && r != '←' && r != '×' {
			return uniseg.StringWidth(s)
		}
	}
	return n
}
