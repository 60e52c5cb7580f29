package report

import (
	"cmp"
	"fmt"
	"slices"
)

const (
	// drawnTreeNodes is the most nodes whose tree is drawn, one a line.
	drawnTreeNodes = 10
	// treeLines is how many parents the abridged list of a larger tree has.
	treeLines = 6
)

func (s *screen) tree() {
	children := s.children()
	if s.net.Len() > drawnTreeNodes {
		s.listTree(children)
		return
	}
	s.heading("Routing tree", "packets sent to the parent")
	for _, gateway := range s.net.Gateways() {
		s.printf("  %s %s\n", s.name(gateway), s.paint(faint, "(gateway)"))
		s.drawBranches(children, gateway, "  ")
	}
}

func (s *screen) drawBranches(children [][]int, parent int, indent string) {
	for k, child := range children[parent] {
		twig, below := "├─ ", "│  "
		if k == len(children[parent])-1 {
			twig, below = "└─ ", "   "
		}
		s.printf("%s%s %s\n", s.paint(faint, indent+twig), s.name(child), s.paint(faint, "("+number(s.stats.Sent[child])+")"))
		s.drawBranches(children, child, indent+below)
	}
}

// listTree gives each parent a line, from the gateways outward. Unlike a drawing,
// this does not grow wider with the tree's depth.
func (s *screen) listTree(children [][]int) {
	var parents []int
	received := make([]int, len(children))
	for i, list := range children {
		for _, child := range list {
			received[i] += s.stats.Sent[child]
		}
		if len(list) > 0 {
			parents = append(parents, i)
		}
	}
	slices.SortStableFunc(parents, func(a, b int) int {
		return cmp.Or(s.net.Hops(a)-s.net.Hops(b), received[b]-received[a])
	})
	shown := parents
	if len(parents) > s.limit(treeLines+1) {
		shown = parents[:treeLines]
	}
	margin := 0
	for _, parent := range shown {
		margin = max(margin, columns(s.label(parent, nameColumns)))
	}

	s.heading("Routing tree", "parent ← children, with packets sent")
	for _, parent := range shown {
		items := make([]string, len(children[parent]))
		for k, child := range children[parent] {
			items[k] = fmt.Sprintf("%s (%s)", s.name(child), number(s.stats.Sent[child]))
		}
		name := s.name(parent)
		s.hang(fmt.Sprintf("  %s%s ← ", spaces(margin-columns(name)), name), items)
	}
	if rest := len(parents) - len(shown); rest > 0 {
		s.omit(count(rest, "more parent"))
	}
}

// hang writes a list after a prefix: on one line, or on many when verbose.
func (s *screen) hang(prefix string, items []string) {
	indent := columns(prefix)
	for _, line := range s.list(items, s.width-indent, s.limit(1)) {
		s.print(prefix + line + "\n")
		prefix = spaces(indent)
	}
}

func (s *screen) omit(what string) {
	s.abridged = true
	s.print(s.paint(faint, "  … "+what) + "\n")
}
