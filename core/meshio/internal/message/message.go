// Package message words the errors and warnings about files: quoted values, short lists, counts and places.
package message

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"
)

// The most that a message shows.
const (
	quotedRunes = 60 // the most of a value that a message repeats
	MaxItems    = 5  // the most examples that a message gives
	MaxKeys     = 12 // the most keys or sheets that it offers
)

// Quote makes text from a file short and harmless enough for a message.
func Quote(s string) string {
	if utf8.RuneCountInString(s) > quotedRunes {
		return fmt.Sprintf("%.*q...", quotedRunes, s)
	}
	return strconv.Quote(s)
}

// List quotes the first few items and counts the rest.
func List(items []string) string { return list(items, MaxItems) }

// ListKeys is List for choices, of which it shows more.
func ListKeys(keys []string) string { return list(keys, MaxKeys) }

func list(items []string, most int) string {
	var quoted []string
	for _, item := range items[:min(len(items), most)] {
		quoted = append(quoted, Quote(item))
	}
	list := strings.Join(quoted, ", ")
	if rest := len(items) - len(quoted); rest > 0 {
		list += fmt.Sprintf(" and %d more", rest)
	}
	return list
}

// Count gives "1 node" or "2 nodes".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Warner takes warnings.
type Warner interface {
	Warnf(format string, args ...any)
}

// Tally counts like events for one warning, and keeps the first as an example.
type Tally struct {
	Count int
	First string
}

// Add counts one event.
func (t *Tally) Add(example string) {
	if t.Count == 0 {
		t.First = example
	}
	t.Count++
}

// Report warns if there were any. The format takes the counted noun and the example.
func (t *Tally) Report(g Warner, noun, format string) {
	if t.Count > 0 {
		g.Warnf(format, Count(t.Count, noun), Quote(t.First))
	}
}

// AtLine adds a line to an error.
func AtLine(line int, err error) error {
	return fmt.Errorf("line %d: %w", line, err)
}

// AtOffset adds the line and column of a text's byte to an error.
func AtOffset(text string, offset int, err error) error {
	before := text[:min(max(offset, 0), len(text))]
	column := utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:])
	return fmt.Errorf("line %d, column %d: %w", strings.Count(before, "\n")+1, column+1, err)
}

// MaxNesting is how deep a file's lists or elements may lie within each other.
const MaxNesting = 100

// ErrTooDeep is for a file that goes beyond that.
var ErrTooDeep = fmt.Errorf("the nesting is deeper than the limit of %d levels; flatten the file", MaxNesting)

// ShellWord writes a flag's value so that it can be pasted into a shell.
func ShellWord(s string) string {
	const pastedRunes = 300
	if len(s) <= pastedRunes && strings.Trim(strings.ToLower(s), "abcdefghijklmnopqrstuvwxyz0123456789_-/.,=:") == "" {
		return s
	}
	return fmt.Sprintf("%.*q", pastedRunes, s)
}

// ShellList is ShellWord for a comma list.
func ShellList(items []string) string { return ShellWord(strings.Join(items, ",")) }

// ClauseError is the end of the sentence "node N has FIELD VALUE, ...".
type ClauseError string

func (c ClauseError) Error() string { return string(c) }
