package display_test

import (
	"fmt"
	"testing"

	"github.com/rps/rps/cli/internal/display"
)

func TestLine(t *testing.T) {
	for text, want := range map[string]string{
		`Zoë's "mast" \ 漢字`: `Zoë's "mast" \ 漢字`,
		"\x1b[31mred\r\n":   `\x1b[31mred\r\n`,
		"a\u202eb\u009b":    `a\u202eb\u009b`,
		"bad\xffbyte":       `bad\ufffdbyte`,
		"👩\u200d🌾":          "👩\u200d🌾",
	} {
		if got := display.Line(text); got != want {
			t.Errorf("Line(%q) = %q, want %q", text, got, want)
		}
	}
}

func ExampleLines() {
	fmt.Println(display.Lines("one\x1b[2J\ntwo"))
	// Output:
	// one\x1b[2J
	// two
}

func ExampleCount() {
	fmt.Println(display.Count(0, "slot"), display.Count(1, "slot"), display.Count(2, "slot"))
	// Output: 0 slots 1 slot 2 slots
}
