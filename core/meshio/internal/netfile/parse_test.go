package netfile

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"strings"
	"testing"
)

func TestLimits(t *testing.T) {
	numbered := func(n int, format string) string {
		var text strings.Builder
		for i := range n {
			fmt.Fprintf(&text, format, i)
		}
		return text.String()
	}
	var mebibyte bytes.Buffer
	w := gzip.NewWriter(&mebibyte)
	if _, err := w.Write(make([]byte, 1<<20)); errors.Join(err, w.Close()) != nil {
		t.Fatal("cannot compress")
	}
	clique := "{" + numbered(2000, "%d ") + "}"

	for name, c := range map[string]struct{ text, want string }{
		"bytes after gunzip": {strings.Repeat(mebibyte.String(), 1000), errTooLarge.Error()},
		"JSON nesting":       {`{"a":` + strings.Repeat("[", MaxNesting), errTooDeep.Error()},
		"XML nesting":        {"<graphml>" + strings.Repeat("<a>", MaxNesting), errTooDeep.Error()},
		"DOT nesting":        {"graph {" + strings.Repeat("{", MaxNesting), errTooDeep.Error()},
		"nodes":              {`{"nodes":[` + numbered(MaxNodes, "%d,") + `"last"]}`, errTooManyNodes.Error()},
		"links":              {"graph {" + clique + "--" + clique + "}", errTooManyLinks.Error()},
		"GML nesting":        {"graph [" + strings.Repeat(" a [", MaxNesting), errTooDeep.Error()},
		"TSCH-Sim nodes":     {`{"NODE_TYPES": [{"COUNT": 1e12}]}`, errTooManyNodes.Error()},
		"XML attributes":     {"<graphml" + strings.Repeat(` a=""`, maxXMLAttributes+1), "more attributes than the limit"},
		"columns":            {strings.Repeat("a ", maxColumns+1), "more cells than the limit"},
	} {
		t.Run(name, func(t *testing.T) {
			if _, err := Parse(t.Context(), strings.NewReader(c.text), Options{}); err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("error %v, want %q", err, c.want)
			}
		})
	}
}
