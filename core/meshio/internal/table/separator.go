package table

import (
	"iter"
	"slices"
	"strings"

	"github.com/rps/rps/core/meshio/internal/netgraph"
	"github.com/rps/rps/core/meshio/internal/textscan"
)

// sampledRows is how many rows decide a table's separator and layout.
const sampledRows = 100

// sample is the start of a table, as one separator splits it.
type sample struct {
	separator byte
	rows      []Row
	// caption is the comment just above the first row, which may be a header.
	caption Row
	// err is what ended the sample early.
	err error
}

func takeSample(text string, separator byte) *sample {
	s := &sample{separator: separator}
	for r, err := range rows(text, separator) {
		s.err = err
		if err != nil || len(s.rows) == sampledRows {
			break
		}
		switch {
		case r.Comment == "":
			s.rows = append(s.rows, *r)
			s.rows[len(s.rows)-1].Cells = slices.Clone(r.Cells)
		case len(s.rows) == 0:
			s.caption = *r
			s.caption.Cells = slices.Clone(r.Cells)
		}
	}
	return s
}

// mostly reports whether there are rows, and at least half of them pass the test.
func mostly(rows []Row, test func(*Row) bool) bool {
	passed := 0
	for i := range rows {
		if test(&rows[i]) {
			passed++
		}
	}
	return passed > 0 && 2*passed >= len(rows)
}

// body leaves out the rows that are most likely to be a title.
func (s *sample) body() []Row { return s.rows[min(len(s.rows)/2, maxTitleRows):] }

// isSplit reports whether the separator parts the row, and no other one is left over.
func isSplit(r *Row) bool { return len(r.Cells) > 1 && !endsInSeparator(r.Cells[0]) }

func (s *sample) splits() bool { return mostly(s.body(), isSplit) }

func (s *sample) unsplitRows() int {
	return len(slices.DeleteFunc(slices.Clone(s.body()), func(r Row) bool { return isSplit(&r) }))
}

func endsInSeparator(cell string) bool {
	return strings.HasSuffix(cell, ",") || strings.HasSuffix(cell, ";")
}

func (s *sample) evenWidth() bool {
	body := s.body()
	return !slices.ContainsFunc(body, func(r Row) bool { return len(r.Cells) != len(body[0].Cells) })
}

// sampleTable finds the separator. One that shows a known header wins; failing
// that, the one that parts the most rows, and then the one least likely
// to stand inside a cell.
func sampleTable(text string, b *netgraph.Builder) *sample {
	if b.Options.Separator != "" {
		named := map[string]byte{"comma": ',', "semicolon": ';', "tab": '\t', "pipe": '|', "space": blanks}
		return takeSample(text, named[b.Options.Separator])
	}
	spaced := takeSample(text, blanks)
	var candidates []*sample
	for _, separator := range []byte("\t;|,") {
		if strings.IndexByte(text, separator) < 0 {
			continue
		}
		s := takeSample(text, separator)
		alignedByHand := separator == '\t' && !s.evenWidth() && spaced.evenWidth()
		decimalCommas := separator == ',' && mostly(spaced.body(), hasOnlyDecimalCommas)
		if s.splits() && !alignedByHand && !decimalCommas {
			candidates = append(candidates, s)
		}
	}
	slices.SortStableFunc(candidates, func(a, b *sample) int { return a.unsplitRows() - b.unsplitRows() })
	if len(candidates) == 0 || spaced.splits() {
		candidates = append(candidates, spaced)
	}
	for _, s := range candidates {
		if h, _ := s.findHeader(b); h != nil {
			return s
		}
	}
	return candidates[0]
}

// hasOnlyDecimalCommas recognises rows such as "a 1,5 2,5".
func hasOnlyDecimalCommas(r *Row) bool {
	for i, cell := range r.Cells {
		if strings.Contains(cell, ",") && (i == 0 || strings.HasSuffix(cell, ",") || !textscan.IsNumber(cell)) {
			return false
		}
	}
	return len(r.Cells) > 2
}

// Rows yields the rows of a table, and stops after an error. It finds the separator, and reuses the row.
func Rows(b *netgraph.Builder, text string) iter.Seq2[*Row, error] {
	return rows(text, sampleTable(text, b).separator)
}
