package netfile

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/netgraph"
	"github.com/rps/rps/core/meshio/internal/unpack"
	"github.com/rps/rps/core/meshio/internal/xmlscan"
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
		"bytes after gunzip": {strings.Repeat(mebibyte.String(), 1000), unpack.ErrTooLarge.Error()},
		"JSON nesting":       {`{"a":` + strings.Repeat("[", message.MaxNesting), message.ErrTooDeep.Error()},
		"XML nesting":        {"<graphml>" + strings.Repeat("<a>", message.MaxNesting), message.ErrTooDeep.Error()},
		"DOT nesting":        {"graph {" + strings.Repeat("{", message.MaxNesting), message.ErrTooDeep.Error()},
		"nodes":              {`{"nodes":[` + numbered(netgraph.MaxNodes, "%d,") + `"last"]}`, netgraph.ErrTooManyNodes.Error()},
		"links":              {"graph {" + clique + "--" + clique + "}", netgraph.ErrTooManyLinks.Error()},
		"GML nesting":        {"graph [" + strings.Repeat(" a [", message.MaxNesting), message.ErrTooDeep.Error()},
		"TSCH-Sim nodes":     {`{"NODE_TYPES": [{"COUNT": 1e12}]}`, netgraph.ErrTooManyNodes.Error()},
		"XML attributes":     {"<graphml" + strings.Repeat(` a=""`, xmlscan.MaxAttributes+1), "more attributes than the limit"},
		"columns":            {strings.Repeat("a ", 20_001), "more cells than the limit"},
	} {
		t.Run(name, func(t *testing.T) {
			if _, err := Parse(t.Context(), strings.NewReader(c.text), netgraph.Options{}); err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("error %v, want %q", err, c.want)
			}
		})
	}
}
