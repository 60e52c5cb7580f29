// Package names chooses the names under which a model is written to a file.
package names

import (
	"strconv"
	"strings"

	"github.com/rps/rps/modelfmt"
)

// maxLength is the longest name kept. CBC's LP reader stops at 100 characters.
const maxLength = 99

// reserved holds the words that some reader of MPS or LP files takes for a
// keyword wherever they stand, and those that the writers use themselves.
var reserved = func() map[string]bool {
	words := map[string]bool{}
	for word := range strings.FieldsSeq(`
		name objsense objname rows columns rhs ranges bounds endata marker obj rng bnd
		quadobj qmatrix qsection qcmatrix csection sos sets indicators gencons lazycons usercuts
		delayedrows modelcuts pwlobj pwlnam pwlcon
		min max minimize maximize minimise maximise minimum maximum subject such st bound free end
		gen general generals int integer integers bin binary binaries semi semis`) {
		words[word] = true
	}
	return words
}()

// Table has a safe, distinct name for each column and row. Names that begin
// with an underscore are generated; a writer may make up more of those.
type Table struct {
	Model         string
	Columns, Rows []string
}

// Of keeps each name of m that every solver reads as a name, and replaces the
// others, and repeats, by _c or _r and the index.
func Of(m *modelfmt.Model) Table {
	t := Table{
		Model:   "model",
		Columns: choose("_c", len(m.Columns), func(j int) string { return m.Columns[j].Name }),
		Rows:    choose("_r", len(m.Rows), func(i int) string { return m.Rows[i].Name }),
	}
	if safe(m.Name) {
		t.Model = m.Name
	}
	return t
}

func choose(prefix string, count int, given func(int) string) []string {
	chosen := make([]string, count)
	taken := map[string]bool{}
	for i := range chosen {
		if name := given(i); safe(name) && !taken[name] {
			chosen[i], taken[name] = name, true
		} else {
			chosen[i] = prefix + strconv.Itoa(i)
		}
	}
	return chosen
}

// safe accepts a letter followed by letters, digits and underscores, unless it
// is a keyword or starts as C's strtod would read a number.
func safe(name string) bool {
	if name == "" || len(name) > maxLength {
		return false
	}
	for i, c := range []byte(name) {
		letter := 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z'
		if !letter && (i == 0 || c != '_' && (c < '0' || c > '9')) {
			return false
		}
	}
	lower := strings.ToLower(name)
	return !reserved[lower] && !strings.HasPrefix(lower, "inf") && !strings.HasPrefix(lower, "nan")
}
