package command

import (
	"fmt"
	"io"
	"sync"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
)

const (
	// progressDelay keeps the line from flashing by in a run that feels instant.
	progressDelay = 300 * time.Millisecond
	progressTick  = 100 * time.Millisecond
	// spinnerWidth is what the library draws around our text.
	spinnerWidth = 6
)

// progress is one line on standard error that tells how long work is going.
type progress struct {
	began time.Time
	limit time.Duration
	state atomic.Pointer[string]

	done    chan struct{}
	drawing sync.WaitGroup
}

// startProgress draws the line until stop. It draws nothing unless standard error
// is a terminal that logs do not fill. A limit of 0 means none.
func startProgress(cmd *cobra.Command, began time.Time, limit time.Duration) *progress {
	p := &progress{began: began, limit: limit, done: make(chan struct{})}
	p.setf("starting")
	if width := terminalWidth(cmd.ErrOrStderr()); width > spinnerWidth && !newLogger(cmd).IsInfo() {
		p.drawing.Go(func() { p.draw(cmd.ErrOrStderr(), width, cmd.Context().Done()) })
	}
	return p
}

// setf replaces the state shown, which must be ASCII. It never waits for the terminal.
func (p *progress) setf(format string, args ...any) { p.state.Store(new(fmt.Sprintf(format, args...))) }

// stop erases the line.
func (p *progress) stop() {
	close(p.done)
	p.drawing.Wait()
}

func (p *progress) draw(terminal io.Writer, width int, interrupted <-chan struct{}) {
	select {
	case <-p.done:
		return
	case <-time.After(progressDelay):
	}
	bar := progressbar.NewOptions(-1,
		progressbar.OptionSetWriter(terminal),
		progressbar.OptionSetElapsedTime(false),
		progressbar.OptionSetSpinnerChangeInterval(0), // turn on our ticks, with no goroutine of its own
	)
	ticker := time.NewTicker(progressTick)
	defer ticker.Stop()
	for stopping := false; ; {
		bar.Describe(p.line(time.Since(p.began), stopping, width-spinnerWidth))
		select {
		case <-p.done:
			blankLine(terminal) // unlike bar.Clear, this takes an echoed ^C too
			return
		case <-interrupted:
			stopping, interrupted = true, nil
		case <-ticker.C:
		}
	}
}

// line is at most width long, for a wrapped line cannot be redrawn.
func (p *progress) line(elapsed time.Duration, stopping bool, width int) string {
	clock := elapsed.Truncate(time.Second).String()
	if p.limit >= time.Second {
		clock += " of " + p.limit.String()
	}
	hint := "Ctrl-C keeps the best so far"
	if stopping {
		hint = "stopping"
	}
	line := clock + "  " + *p.state.Load()
	if hinted := line + "  (" + hint + ")"; len(hinted) <= width {
		return hinted
	}
	return line[:min(len(line), width)]
}

// overProgress writes whole lines to standard error. On a terminal, it first blanks
// the progress line, which the next tick draws again below.
type overProgress struct{ stderr io.Writer }

func (w overProgress) Write(line []byte) (int, error) {
	blankLine(w.stderr)
	return w.stderr.Write(line)
}

// blankLine erases the cursor's line without escapes, which not every console obeys.
func blankLine(stream io.Writer) {
	if width := terminalWidth(stream); width > 0 {
		fmt.Fprintf(stream, "\r%*s\r", width-1, "")
	}
}
