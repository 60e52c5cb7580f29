package netfile

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"
)

const (
	quotedRunes = 60 // the most of a value that a message repeats
	listedItems = 5  // the most examples that a message gives
	listedKeys  = 12 // the most keys or sheets that it offers
)

// Quote makes text from a file short and harmless enough for a message.
func Quote(s string) string {
	if utf8.RuneCountInString(s) > quotedRunes {
		return fmt.Sprintf("%.*q...", quotedRunes, s)
	}
	return strconv.Quote(s)
}

// List quotes the first few items and counts the rest.
func List(items []string) string { return list(items, listedItems) }

func listKeys(keys []string) string { return list(keys, listedKeys) }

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

// tally counts like events for one warning, and keeps the first as an example.
type tally struct {
	count int
	first string
}

func (t *tally) add(example string) {
	if t.count == 0 {
		t.first = example
	}
	t.count++
}

// report warns if there were any. The format takes the counted noun and the example.
func (t *tally) report(g *Graph, noun, format string) {
	if t.count > 0 {
		g.Warnf(format, Count(t.count, noun), Quote(t.first))
	}
}

// place is a line in one of the two files. The zero value is unknown.
type place struct {
	line        int32
	inNodeTable bool
}

func (p place) wrap(err error) error {
	if p.line > 0 {
		err = atLine(int(p.line), err)
	}
	if p.inNodeTable {
		err = fmt.Errorf("%s%w", inNodeTable, err)
	}
	return err
}

func atLine(line int, err error) error {
	return fmt.Errorf("line %d: %w", line, err)
}

func atOffset(text string, offset int, err error) error {
	before := text[:min(max(offset, 0), len(text))]
	column := utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:])
	return fmt.Errorf("line %d, column %d: %w", strings.Count(before, "\n")+1, column+1, err)
}

var errTooDeep = fmt.Errorf("the nesting is deeper than the limit of %d levels; flatten the file", MaxNesting)

// shellWord writes a flag's value so that it can be pasted into a shell.
func shellWord(s string) string {
	const pastedRunes = 300
	if len(s) <= pastedRunes && strings.Trim(strings.ToLower(s), "abcdefghijklmnopqrstuvwxyz0123456789_-/.,=:") == "" {
		return s
	}
	return fmt.Sprintf("%.*q", pastedRunes, s)
}

func shellList(items []string) string { return shellWord(strings.Join(items, ",")) }
