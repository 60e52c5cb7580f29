package command

import (
	"strings"

	"github.com/rps/rps/cli/internal/display"
)

// printable is for messages, which quote file names and plugins' output.
func printable(s string) string { return display.Lines(s) }

// listWords joins words as prose does: "a, b or c".
func listWords[T ~string](words []T, conjunction string) string {
	var b strings.Builder
	for i, word := range words {
		switch {
		case i == 0:
		case i == len(words)-1:
			b.WriteString(" " + conjunction + " ")
		default:
			b.WriteString(", ")
		}
		b.WriteString(string(word))
	}
	return b.String()
}

func quantity(n int, noun string) string { return display.Count(n, noun) }
