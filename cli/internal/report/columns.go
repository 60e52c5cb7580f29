package report

import "strings"

func spaces(n int) string { return strings.Repeat(" ", max(n, 0)) }

// wrap joins items with a separator into lines of at most width columns. An item
// is never split, and a line ends with the separator less its spaces.
func wrap(items []string, separator string, width int) []string {
	var lines []string
	end := strings.TrimSpace(separator)
	first, used := 0, 0
	for k, item := range items {
		need := columns(item)
		if k > first && used+need+len(end) > width {
			lines = append(lines, strings.Join(items[first:k], separator)+end)
			first, used = k, 0
		}
		used += need + len(separator)
	}
	if first < len(items) {
		lines = append(lines, strings.Join(items[first:], separator))
	}
	return lines
}

// align makes a line of each row, with its cells right-aligned in columns. The
// rows are of one length.
func align(rows [][]string, gap string) []string {
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for c, cell := range row {
			widths[c] = max(widths[c], columns(cell))
		}
	}
	lines := make([]string, len(rows))
	for k, row := range rows {
		var b strings.Builder
		for c, cell := range row {
			b.WriteString(gap + spaces(widths[c]-columns(cell)) + cell)
		}
		lines[k] = strings.TrimRight(b.String(), " ")
	}
	return lines
}
