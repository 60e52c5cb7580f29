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
	// backupLines is how many lines the abridged list of backups has.
	backupLines = 3
)

func (s *screen) tree() {
	children := s.children()
	if s.net.Len() > drawnTreeNodes {
		s.listTree(children)
		return
	}
	s.heading("Routing tree", "packets sent to the parent"+s.loadKey())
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
		s.printf("%s%s %s\n", s.paint(faint, indent+twig), s.name(child),
			s.paint(faint, "("+s.briefLoad(child)+s.otherLoads(child)+")"))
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
			received[i] += s.links[child].sent
		}
		if len(list) > 0 {
			parents = append(parents, i)
		}
	}
	slices.SortFunc(parents, func(a, b int) int {
		return cmp.Or(s.net.Hops(a)-s.net.Hops(b), received[b]-received[a], a-b)
	})
	shown := parents
	if len(parents) > s.limit(treeLines+1) {
		shown = parents[:treeLines]
	}
	margin := 0
	for _, parent := range shown {
		margin = max(margin, columns(s.label(parent, nameColumns)))
	}

	s.heading("Routing tree", "parent ← children, with packets sent"+s.loadKey())
	for _, parent := range shown {
		name, list := s.name(parent), children[parent]
		s.hang(fmt.Sprintf("  %s%s ← ", spaces(margin-columns(name)), name), len(list), func(k int) string {
			return s.name(list[k]) + " (" + s.briefLoad(list[k]) + s.otherLoads(list[k]) + ")"
		})
	}
	if rest := len(parents) - len(shown); rest > 0 {
		s.omit(count(rest, "more parent"))
	}
}

// backups lists each node's backup, those with the most spare cells first.
func (s *screen) backups() {
	pairs := s.backupLinks()
	if len(pairs) == 0 {
		return
	}
	cells := func(pair [2]int) int { return s.links[pair[0]].cells[backupCell] }
	slices.SortStableFunc(pairs, func(a, b [2]int) int { return cells(b) - cells(a) })
	s.heading("Backups", "node → backup, with the spare cells to it")
	lines := s.list(len(pairs), s.width-2, s.limit(backupLines), func(k int) string {
		pair := pairs[k]
		use := number(cells(pair))
		if s.problem.Wired(pair[0], pair[1]) {
			use = "wire"
		}
		return s.name(pair[0]) + " → " + s.name(pair[1]) + " (" + use + ")"
	})
	for _, line := range lines {
		s.print("  " + line + "\n")
	}
}

// loadKey explains the second number of a [report.briefLoad].
func (s *screen) loadKey() string {
	if s.showCells {
		return ", and in how many cells"
	}
	return ""
}

// hang writes a list after a prefix: on one line, or on many when verbose.
func (s *screen) hang(prefix string, n int, item func(k int) string) {
	indent := columns(prefix)
	for _, line := range s.list(n, s.width-indent, s.limit(1), item) {
		s.print(prefix)
		s.print(line)
		s.print("\n")
		prefix = spaces(indent)
	}
}

func (s *screen) omit(what string) {
	s.abridged = true
	s.print(s.paint(faint, "  … "+what) + "\n")
}
