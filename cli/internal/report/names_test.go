package report

import (
	"strings"
	"testing"
)

func TestShortenKeepsBothEnds(t *testing.T) {
	for id, want := range map[string]string{
		"nine-long":                  "nine-long",
		"14-15-92-00-12-91-b2-ce":    "14-1…2-ce",
		"北" + strings.Repeat("東", 9): "北東…東東",
	} {
		if got := shorten(id, 9); got != want {
			t.Errorf("shorten(%q) = %q, want %q", id, got, want)
		}
	}
}
