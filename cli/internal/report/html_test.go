package report

import (
	"math"
	"regexp"
	"strings"
	"testing"
)

func TestHTMLGivesTheAnswerWithoutScripts(t *testing.T) {
	s := village(t).relaxed()
	s.res.Warnings = []string{"dropped 1 self-link"}
	s.res.Iterations[0].Value = math.Inf(-1) // has no form in the page's JSON
	markup, scripts, _ := strings.Cut(s.show(t, "html", Options{Title: "village.json"}), "<script")
	wantAll(t, markup, "village.json", "Feasible", "at most 3 above the optimum", "These links all conflict", "<bdi>mill</bdi> → <bdi>hall</bdi>",
		"1 slot saved", "converged", "λ₂ has fallen to 0", "Dropped 1 self-link.")
	wantAll(t, scripts, `"value":[[2,1]]`)
}

func TestHTMLIsSelfContained(t *testing.T) {
	page := village(t).show(t, "html", Options{})
	if outside := regexp.MustCompile(`https?:|\bsrc=|href="[^d]|url\(|@import`).FindString(page); outside != "" {
		t.Errorf("the page has %q", outside)
	}
}

func TestHTMLKeepsIDsOutOfTheMarkup(t *testing.T) {
	plain := village(t).show(t, "html", Options{})
	awkward := village(t, awkwardIDs...).show(t, "html", Options{Title: awkwardIDs[0]})
	if got, want := strings.Count(awkward, "<"), strings.Count(plain, "<"); got != want {
		t.Errorf("%d tags open, and %d with plain ids", got, want)
	}
}
