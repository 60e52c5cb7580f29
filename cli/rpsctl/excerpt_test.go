package main

import (
	"regexp"
	"slices"
	"strings"
	"testing"
)

// correctExcerpt returns the shown lines, edited as little as it takes to be an excerpt of
// the real ones. A line of "…" stands for any lines, and "…" within a line for any text.
func correctExcerpt(shown, actual []string) []string {
	// A line that starts with the same word is the likeliest new form of an old one.
	const reword, replace, insert, remove = 1, 2, 2, 3
	type edit struct {
		cost  int
		lines []string
	}
	extend := func(e edit, cost int, lines ...string) edit {
		return edit{e.cost + cost, slices.Concat(e.lines, lines)}
	}

	// This is edit distance: best[j] turns the shown lines so far into an excerpt of actual[:j].
	best := make([]edit, len(actual)+1)
	for j := range best {
		best[j] = edit{j * insert, actual[:j]}
	}
	for _, line := range shown {
		before, pattern := slices.Clone(best), linePattern(line)
		for j := range best {
			var options []edit
			switch {
			case squeeze(line) == "…":
				options = append(options, extend(before[j], 0, line))
				if j > 0 {
					options = append(options, best[j-1])
				}
			case j == 0:
				options = append(options, extend(before[j], remove))
			case pattern.MatchString(squeeze(actual[j-1])):
				options = append(options, extend(before[j-1], 0, line))
			case firstWord(line) == firstWord(actual[j-1]):
				options = append(options, extend(before[j-1], reword, actual[j-1]))
			default:
				options = append(options, extend(before[j-1], replace, actual[j-1]))
			}
			if j > 0 {
				options = append(options, extend(best[j-1], insert, actual[j-1]), extend(before[j], remove))
			}
			best[j] = slices.MinFunc(options, func(a, b edit) int { return a.cost - b.cost })
		}
	}
	return best[len(actual)].lines
}

func linePattern(line string) *regexp.Regexp {
	return regexp.MustCompile("^" + strings.ReplaceAll(regexp.QuoteMeta(squeeze(line)), "…", ".*") + "$")
}

// squeeze evens out spaces, since the widths of columns vary with the times in them.
func squeeze(line string) string { return strings.Join(strings.Fields(line), " ") }

func firstWord(line string) string {
	word, _, _ := strings.Cut(squeeze(line), " ")
	return word
}

func TestManualExcerpts(t *testing.T) {
	const actual = "Optimal: 9|Bound 9|Saving 6|Solved in 3 ms by auto"
	for _, tc := range []struct{ shown, want string }{
		{actual, actual},
		{"…|Saving   6|…", "…|Saving   6|…"},
		{"Optimal: 9|…|Bound 9|…|Solved in … by auto", "Optimal: 9|…|Bound 9|…|Solved in … by auto"},
		{"…|Saving 7|…", "…|Saving 6|…"},
		{"Feasible: 9|…|Solved in … by ilp", "Optimal: 9|…|Solved in 3 ms by auto"},
		{"Optimal: 9|Bound 9|Solved in … by auto", "Optimal: 9|Bound 9|Saving 6|Solved in … by auto"},
		{"…|Solved …|Gone", "…|Solved …"},
		{"Optimal: 9", actual},
	} {
		if got := strings.Join(correctExcerpt(strings.Split(tc.shown, "|"), strings.Split(actual, "|")), "|"); got != tc.want {
			t.Errorf("%s becomes %s; want %s", tc.shown, got, tc.want)
		}
	}
}
