package report

import (
	"strconv"
	"strings"

	"github.com/rivo/uniseg"

	"github.com/rps/rps/cli/internal/display"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio"
)

// Names gives each node what people call it: its name if the file has one, and else its id. Where that
// would fit several nodes, the id follows the name. The names are not yet safe to show.
func Names(p *mesh.Problem) []string {
	net := p.Network()
	source := meshio.SourceOf(p)
	names := make([]string, net.Len())
	uses := map[string]int{}
	for i := range names {
		id := net.Node(i).ID
		names[i] = source.Name(id)
		if names[i] != id {
			uses[names[i]]++
		}
	}
	for i, name := range names {
		id := net.Node(i).ID
		if name == id {
			continue
		}
		_, isAnID := net.Index(name)
		if isAnID || uses[name] > 1 {
			names[i] += " (" + id + ")"
		}
	}
	return names
}

// label is node i's name as people read it: visible, and at most limit columns.
func (r *report) label(i, limit int) string { return visible(r.names[i], limit) }

func visible(name string, limit int) string {
	if strings.TrimSpace(name) == "" {
		name = strconv.Quote(name)
	}
	return shorten(display.Line(name), limit)
}

// linkName names the link from node i to its parent.
func (r *report) linkName(i, limit int) string {
	return r.label(i, limit) + " → " + r.label(r.res.Tree[i], limit)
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
