package netfile

import (
	"cmp"
	"errors"
	"fmt"
	"html"
	"strings"

	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/netgraph"
	"github.com/rps/rps/core/meshio/internal/textscan"
)

// gmlFormat is the Graph Modelling Language: keys, each with a number, a string or a list in brackets.
type gmlFormat struct{}

// maxGMLPreamble is how many keys, such as Creator and Version, may stand above the graph.
const maxGMLPreamble = 10

func (gmlFormat) matches(d *document) bool {
	r := gmlReader{rest: d.text, Builder: &netgraph.Builder{}}
	for range maxGMLPreamble {
		if key, value := r.token(), r.token(); value == "[" {
			return strings.EqualFold(key, "graph")
		}
	}
	return false
}

type gmlReader struct {
	*netgraph.Builder
	rest     string
	style    *textscan.NumberStyle
	depth    int
	directed bool
}

func (gmlFormat) read(b *netgraph.Builder, d *document) error {
	b.HasNodeList = true
	b.Line = 1
	r := &gmlReader{Builder: b, rest: d.text, style: textscan.NewNumberStyle(b.Options.Decimal)}
	graphs := 0
	err := r.list(func(key, value string, isList bool) error {
		if !isList || !strings.EqualFold(key, "graph") {
			return r.skip(key, value, isList)
		}
		graphs++
		if graphs > 1 {
			return netgraph.ErrSeveralGraphs
		}
		return r.list(r.graphEntry)
	})
	if err != nil {
		return message.AtLine(b.Line, err)
	}
	b.SetDirected(r.directed) // "directed" may stand below the edges
	return nil
}

// token returns the next bracket, word or string with its quotes; or "" at the end, or in an open string.
func (r *gmlReader) token() string {
	text := strings.TrimLeft(r.rest, " \t\n")
	for strings.HasPrefix(text, "#") {
		_, text, _ = strings.Cut(text, "\n")
		text = strings.TrimLeft(text, " \t\n")
	}
	size := strings.IndexAny(text, " \t\n[]\"")
	switch {
	case size < 0:
		size = len(text)
	case text[0] == '"':
		size = strings.IndexByte(text[1:], '"') + 2
		if size == 1 {
			text = ""
			size = 0
		}
	case size == 0:
		size = 1
	}
	r.Line += strings.Count(r.rest[:len(r.rest)-len(text)+size], "\n")
	r.rest = text[size:]
	return text[:size]
}

// list calls read on each entry up to the closing bracket. If the value is a list, read must consume it.
func (r *gmlReader) list(read func(key, value string, isList bool) error) error {
	r.depth++
	if r.depth > message.MaxNesting {
		return message.ErrTooDeep
	}
	defer func() { r.depth-- }()
	for {
		key := r.token()
		if key == "" && r.depth == 1 || key == "]" && r.depth > 1 {
			return nil
		}
		value := r.token()
		switch {
		case value == "":
			return errors.New("the GML is cut off; close its brackets and quotes, or get a complete copy of the file")
		case strings.ContainsAny(key[:1], `[]"`) || value == "]":
			return fmt.Errorf("the GML has a syntax error at %s; write a key and then its value",
				message.Quote(key+" "+value))
		}
		isList := value == "["
		if value[0] == '"' {
			value = html.UnescapeString(value[1 : len(value)-1])
		}
		if err := cmp.Or(read(key, value, isList), r.Ctx.Err()); err != nil {
			return err
		}
	}
}

func (r *gmlReader) skip(_, _ string, isList bool) error {
	if isList {
		return r.list(r.skip)
	}
	return nil
}

func (r *gmlReader) graphEntry(key, value string, isList bool) error {
	key = strings.ToLower(key)
	switch {
	case key == "node" && isList:
		return r.node()
	case key == "edge" && isList:
		return r.edge()
	case key == "directed":
		r.directed = value == "1"
	}
	return r.skip(key, value, isList)
}

// entries reads the plain values of a node or an edge. Its lists only say how to draw it.
func (r *gmlReader) entries() (stated []attribute, err error) {
	err = r.list(func(key, value string, isList bool) error {
		if !isList {
			stated = append(stated, attribute{key: key, value: value})
		}
		return r.skip(key, value, isList)
	})
	return stated, err
}

func (r *gmlReader) node() error {
	stated, err := r.entries()
	var n netgraph.Node
	for _, a := range stated {
		if a.key == "id" {
			n.ID = a.value
		}
	}
	axis := netgraph.X
	for _, a := range stated {
		if a.key == "pos" && axis <= netgraph.Z { // networkx repeats the key for each value of a list
			err = cmp.Or(err, r.SetField(&n, axis, a.value, r.style))
			axis++
		} else {
			err = cmp.Or(err, r.SetNode(&n, a.key, a.value, r.style))
		}
	}
	if err != nil {
		return err
	}
	return r.AddNode(&n)
}

func (r *gmlReader) edge() error {
	stated, err := r.entries()
	var l netgraph.Link
	for _, a := range stated {
		switch a.key {
		case "source":
			l.Source = a.value
		case "target":
			l.Target = a.value
		default:
			err = cmp.Or(err, r.SetLink(&l, a.key, a.value, r.style))
		}
	}
	if err != nil {
		return err
	}
	return r.AddLink(l)
}
