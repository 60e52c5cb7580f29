package command

import (
	"testing"
	"time"
)

func TestTheProgressLineFitsTheTerminal(t *testing.T) {
	p := progress{limit: time.Minute}
	p.setf("%s", standing(9, 7))
	for width, want := range map[int]string{
		80: "2s of 1m0s  9 slots, lower bound 7  (Ctrl-C keeps the best so far)",
		40: "2s of 1m0s  9 slots, lower bound 7",
		19: "2s of 1m0s  9 slots",
	} {
		if got := p.line(2500*time.Millisecond, false, width); got != want {
			t.Errorf("in %d columns: %q; want %q", width, got, want)
		}
	}
}
