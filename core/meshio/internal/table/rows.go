package table

import (
	"errors"
	"fmt"
	"iter"
	"strings"
	"unicode"

	"github.com/rps/rps/core/meshio/internal/message"
)

const (
	// maxColumns is above the widest sheet that a spreadsheet can export.
	maxColumns = 20_000
	// lookahead is how far a closing bracket or single quote is looked for.
	lookahead = 200
	// blanks is the separator that stands for any run of spaces and tabs.
	blanks = ' '
)

// Row is a line of a table, or several if a quoted cell spans them.
type Row struct {
	Line int
	// Cells are trimmed, and end with the last that is not empty.
	Cells []string
	// width counts the empty cells at the end too.
	width int
	// attributes is a networkx dictionary, such as {'weight': 2}, or "".
	attributes string
	// Comment is the mark that makes the whole row a comment, with the blank after
	// it if there is one; or "". The cells then hold the comment's text.
	Comment string
	// remark says that a comment follows the cells.
	remark bool
	// unfinished says that the file ends here without a line break.
	unfinished bool
}

// Cell returns the text in a column, or "" if the row has none.
func (r *Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

// splitter cuts text into rows. It covers what encoding/csv does not: runs of
// blanks, trailing comments, single quotes, and networkx's tuples and dictionaries.
type splitter struct {
	rest      string
	separator byte
	line      int
}

// rows yields the rows that hold anything, and stops after an error. It reuses
// the row.
func rows(text string, separator byte) iter.Seq2[*Row, error] {
	return func(yield func(*Row, error) bool) {
		s := splitter{rest: text, separator: separator}
		var r Row
		for s.rest != "" {
			if err := s.next(&r); err != nil {
				yield(nil, message.AtLine(r.Line, err))
				return
			}
			if len(r.Cells) > 0 && !isRule(r.Cells) && !yield(&r, nil) {
				return
			}
		}
	}
}

// isRule recognises the line of dashes that is drawn under a header.
func isRule(cells []string) bool {
	for _, c := range cells {
		if strings.Trim(c, "-=+:_") != "" {
			return false
		}
	}
	return true
}

func (s *splitter) next(r *Row) error {
	s.line++
	*r = Row{Line: s.line, Cells: r.Cells[:0]}
	start := strings.TrimLeft(s.rest, " \t")
	for _, mark := range [...]string{"# ", "#", "% ", "%", "// ", "//"} {
		if text, found := strings.CutPrefix(start, mark); found {
			text, s.rest, _ = strings.Cut(text, "\n")
			inner := splitter{rest: text, separator: s.separator}
			r.Comment = mark
			if inner.cells(r) != nil {
				r.Cells = r.Cells[:0] // a comment may say anything
			}
			return nil
		}
	}
	return s.cells(r)
}

func (s *splitter) cells(r *Row) error {
	for more := true; more; {
		if len(r.Cells) == maxColumns {
			return fmt.Errorf("the row has more cells than the limit of %d; put one node or link on each line",
				maxColumns)
		}
		s.skipPadding()
		cell, quoted, err := s.quotedCell()
		if err != nil {
			return err
		}
		plain := s.plainCell(r)
		if !quoted {
			cell = plain
		} else if trimCell(plain) != "" {
			return errors.New(`text follows a closing quote; quote the whole cell, and double each " inside it`)
		}
		cell = trimCell(cell)
		if cell != "" || quoted || s.separator != blanks {
			r.Cells = append(r.Cells, cell)
		}
		r.unfinished = s.rest == ""
		more = !r.unfinished && s.rest[0] != '\n'
		if !r.unfinished {
			s.rest = s.rest[1:]
		}
	}
	r.width = len(r.Cells)
	for len(r.Cells) > 0 && r.Cells[len(r.Cells)-1] == "" {
		r.Cells = r.Cells[:len(r.Cells)-1]
	}
	return nil
}

func trimCell(cell string) string {
	return strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' })
}

func (s *splitter) skipPadding() {
	for s.rest != "" && (s.rest[0] == ' ' || s.rest[0] == '\t' && s.separator != '\t') {
		s.rest = s.rest[1:]
	}
}

func (s *splitter) endsCell(c byte) bool {
	return c == s.separator || c == '\n' || c == '\t' && s.separator == blanks
}

// quotedCell takes a cell in quotes, if one comes next. Excel's ="007" is one.
func (s *splitter) quotedCell() (cell string, quoted bool, err error) {
	if strings.HasPrefix(s.rest, `"`) || strings.HasPrefix(s.rest, `="`) {
		return s.doubleQuotedCell()
	}
	for _, pair := range [...][2]string{{"'", "'"}, {"“", "”"}, {"‘", "’"}} {
		inside, opens := strings.CutPrefix(s.rest, pair[0])
		if !opens {
			continue
		}
		// These are also apostrophes, so they count only if they close at a cell's end.
		if end := indexOnLine(inside, pair[1]); end >= 0 {
			if after := inside[end+len(pair[1]):]; after == "" || s.endsCell(after[0]) {
				s.rest = after
				return inside[:end], true, nil
			}
		}
	}
	return "", false, nil
}

func (s *splitter) doubleQuotedCell() (cell string, quoted bool, err error) {
	_, inside, _ := strings.Cut(s.rest, `"`)
	for end := 0; ; end += 2 {
		quote := strings.IndexByte(inside[end:], '"')
		if quote < 0 {
			return "", false, errors.New("a quote opens here and never closes; " +
				"close it, or get a complete copy of the file")
		}
		end += quote
		if !strings.HasPrefix(inside[end:], `""`) {
			cell = inside[:end]
			s.rest = inside[end+1:]
			s.line += strings.Count(cell, "\n")
			return strings.ReplaceAll(cell, `""`, `"`), true, nil
		}
	}
}

// plainCell takes the text up to the next separator. A comment or a dictionary
// takes the rest of the line.
func (s *splitter) plainCell(r *Row) string {
	text := s.rest
	end := 0
	for ; end < len(text) && !s.endsCell(text[end]); end++ {
		c := text[end]
		if c == '(' {
			end += max(indexOnLine(text[end:], ")"), 0)
		}
		if c != '#' && c != '{' || end > 0 && text[end-1] != ' ' && text[end-1] != '\t' {
			continue
		}
		after := text[end+1 : min(end+2, len(text))]
		remark := c == '#' && (s.separator == blanks || strings.TrimSpace(after) == "")
		if remark || c == '{' && strings.ContainsAny(after, `'"}`) {
			tail, _, _ := strings.Cut(text[end:], "\n")
			r.remark = remark
			if !remark {
				r.attributes = tail
			}
			s.rest = text[end+len(tail):]
			return text[:end]
		}
	}
	s.rest = text[end:]
	return text[:end]
}

func indexOnLine(text, closing string) int {
	line, _, _ := strings.Cut(text[:min(len(text), lookahead)], "\n")
	return strings.Index(line, closing)
}
