package process

import (
	"bytes"
	"io"
	"strings"
)

const (
	// maxLine is the longest line passed on; the rest of it is dropped.
	maxLine = 1 << 12
	// tailLines is how many lines are kept to explain a failure.
	tailLines = 4
)

// lineWriter cuts a program's output into lines and remembers the last few.
type lineWriter struct {
	log     io.Writer
	onLine  func(string)
	partial []byte
	tail    [tailLines]string
}

func (w *lineWriter) Write(p []byte) (int, error) {
	for piece := range bytes.Lines(p) {
		w.partial = append(w.partial, piece[:min(len(piece), maxLine-len(w.partial))]...)
		if piece[len(piece)-1] != '\n' {
			break
		}
		line := w.take()
		if w.onLine != nil {
			w.onLine(line)
		}
	}
	if w.log != nil {
		return w.log.Write(p)
	}
	return len(p), nil
}

func (w *lineWriter) take() string {
	line := string(bytes.TrimSpace(w.partial))
	w.partial = w.partial[:0]
	if line != "" {
		copy(w.tail[:], w.tail[1:])
		w.tail[tailLines-1] = line
	}
	return line
}

// finish returns the last lines. An unfinished one is among them, but is not
// passed on: a kill may have cut a number short.
func (w *lineWriter) finish() string {
	w.take()
	return strings.TrimLeft(strings.Join(w.tail[:], " | "), " |")
}
