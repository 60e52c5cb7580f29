package host

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"sync"
	"time"
	"unicode"

	"github.com/hashicorp/go-hclog"

	"github.com/rps/rps/plugins/internal/wire"
)

const (
	// maxLine is the length at which a line of a plugin's output is split.
	maxLine = 32 << 10
	// maxSentence and maxQuote bound a plugin's words in a message for the user.
	maxSentence = 2 << 10
	maxQuote    = 200
)

// output logs what a plugin prints, and remembers its last words.
type output struct {
	log hclog.Logger

	mu       sync.Mutex
	last     string
	panicked bool
}

// stray logs a line of standard output.
func (o *output) stray(line string) {
	if o.log.IsDebug() {
		o.log.Debug(printable(line))
	}
}

// logLine logs a line of standard error: hclog's JSON, text after a level such
// as [WARN], or else plain text at the debug level.
func (o *output) logLine(line string) {
	level, message, args := parseLog(line)
	message = printable(message)
	if level == hclog.NoLevel || level == hclog.Error {
		o.remember(message)
	}
	if level == hclog.NoLevel || level == hclog.Off {
		level = hclog.Debug
	}
	o.log.Log(level, message, args...)
}

func parseLog(line string) (level hclog.Level, message string, args []any) {
	var fields map[string]any
	if json.Unmarshal([]byte(line), &fields) == nil && fields["@message"] != nil {
		for _, key := range slices.Sorted(maps.Keys(fields)) {
			if !strings.HasPrefix(key, "@") {
				args = append(args, printable(key), printable(fmt.Sprint(fields[key])))
			}
		}
		return hclog.LevelFromString(fmt.Sprint(fields["@level"])), fmt.Sprint(fields["@message"]), args
	}
	if tag, rest, ok := strings.Cut(line, "]"); ok && strings.HasPrefix(tag, "[") {
		if level := hclog.LevelFromString(tag[1:]); level != hclog.NoLevel {
			return level, rest, nil
		}
	}
	return hclog.NoLevel, line, nil
}

// remember keeps the line most likely to explain a crash: the first of a Go
// panic, or else the last, as of a Python traceback.
func (o *output) remember(line string) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if line != "" && !o.panicked {
		o.last = line
		o.panicked = strings.HasPrefix(line, "panic: ") || strings.HasPrefix(line, "fatal error: ")
	}
}

// lastWords returns a clause that quotes the remembered line, or nothing.
func (o *output) lastWords() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.last == "" {
		return ""
	}
	return fmt.Sprintf(", saying %q", wire.Text(o.last, maxQuote))
}

// levelOf returns the lowest level that log shows.
func levelOf(log hclog.Logger) hclog.Level {
	if level := log.GetLevel(); level != hclog.NoLevel {
		return level
	}
	return hclog.Off
}

// printable makes a plugin's text one short line with no terminal escapes.
func printable(text string) string {
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) {
			return r
		}
		return ' '
	}, wire.Text(text, maxSentence)))
}

// lineWriter calls emit with each line that is written to it.
type lineWriter struct {
	emit    func(string)
	partial []byte
}

func (w *lineWriter) Write(data []byte) (int, error) {
	for piece := range bytes.Lines(data) {
		w.partial = append(w.partial, piece...)
		if piece[len(piece)-1] == '\n' || len(w.partial) >= maxLine {
			w.flush()
		}
	}
	return len(data), nil
}

func (w *lineWriter) flush() {
	if len(w.partial) > 0 {
		w.emit(string(bytes.TrimRight(w.partial, "\r\n")))
		w.partial = w.partial[:0]
	}
}

// pipe carries one of a process's output streams to a function, by lines.
type pipe struct {
	in, out *os.File
	read    chan struct{}
}

func newPipe(emit func(string)) (*pipe, error) {
	out, in, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	p := &pipe{in: in, out: out, read: make(chan struct{})}
	go func() {
		defer close(p.read)
		defer out.Close()
		lines := &lineWriter{emit: emit}
		_, _ = io.Copy(lines, out) // it fails only when drain cuts it short
		lines.flush()
	}()
	return p, nil
}

// drain waits for the end of the stream, but not past the deadline.
func (p *pipe) drain(deadline time.Time) {
	select {
	case <-p.read:
	case <-time.After(time.Until(deadline)):
		_ = p.out.Close()
		<-p.read
	}
}
