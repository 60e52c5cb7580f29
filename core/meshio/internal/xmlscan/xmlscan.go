// Package xmlscan walks an XML document, within limits on its depth and attributes.
package xmlscan

import (
	"cmp"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/rps/rps/core/meshio/internal/message"
)

// MaxAttributes bounds one tag, all of which encoding/xml holds in memory.
const MaxAttributes = 100_000

var (
	// start needs more than a "<", with which an id in a table may start.
	start = regexp.MustCompile(`(?i)^\s*<(\?xml|!|(\w+:)?(graph|html|gexf|kml|svg|simconf|gpx|osm|mxfile|anim ))`)
	// firstTag passes over declarations and comments.
	firstTag = regexp.MustCompile(`(?s)^(?:[^<]|<!--.*?-->|<[?!][^-])*?<(?:[\w.-]+:)?([\w.-]+)`)
)

// Root names the first element: "" if the text is no XML, and "?" if it has none.
func Root(text string) string {
	if !start.MatchString(text) {
		return ""
	}
	if tag := firstTag.FindStringSubmatch(text); tag != nil {
		return tag[1]
	}
	return "?"
}

// Scanner walks XML documents, element by element.
type Scanner struct {
	ctx     context.Context
	line    *int
	decoder *xml.Decoder
	depth   int
}

// New returns one that keeps the number of the line that it reads in line.
func New(ctx context.Context, line *int) *Scanner {
	return &Scanner{ctx: ctx, line: line}
}

// Walk calls read on each child of the root, and adds the line to an error.
func (r *Scanner) Walk(text string, read func(xml.StartElement) error) error {
	for tag := range strings.SplitSeq(text, "<") {
		if strings.Count(tag, "=") > MaxAttributes {
			return fmt.Errorf("a tag has more attributes than the limit of %d; remove the unused ones", MaxAttributes)
		}
	}
	r.decoder = xml.NewDecoder(strings.NewReader(text))
	// The text is UTF-8 by now, whatever its declaration says.
	r.decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	err := r.Children(nil, func(xml.StartElement) error { return r.Children(nil, read) })
	if errors.Is(err, io.EOF) {
		return nil
	}
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok && strings.HasPrefix(syntax.Msg, "unexpected EOF") {
		err = errors.New("the XML is cut off; get a complete copy of the file")
	} else if ok {
		err = fmt.Errorf("the XML has a syntax error, %s; correct it there", message.Quote(syntax.Msg))
	}
	return message.AtLine(*r.line, err)
}

// Children calls read on each child of the open element. It must consume the
// child, if only by skip. The element's own text is added to text, unless nil.
func (r *Scanner) Children(text *strings.Builder, read func(xml.StartElement) error) error {
	r.depth++
	if r.depth > message.MaxNesting {
		return message.ErrTooDeep
	}
	defer func() { r.depth-- }()
	for {
		token, err := r.decoder.Token()
		*r.line, _ = r.decoder.InputPos()
		if err = cmp.Or(r.ctx.Err(), err); err != nil {
			return err
		}
		switch token := token.(type) {
		case xml.StartElement:
			if err := read(token); err != nil {
				return err
			}
		case xml.EndElement:
			return nil
		case xml.CharData:
			if text != nil {
				text.Write(token)
			}
		}
	}
}

// Skip passes over the open element.
func (r *Scanner) Skip(xml.StartElement) error { return r.Children(nil, r.Skip) }

// Leaves calls use on every element below the open one, inner ones first, and returns the open one's text.
func (r *Scanner) Leaves(use func(e xml.StartElement, text string)) (string, error) {
	var text strings.Builder
	err := r.Children(&text, func(e xml.StartElement) error {
		inner, err := r.Leaves(use)
		use(e, inner)
		return err
	})
	return strings.TrimSpace(text.String()), err
}

// Content returns the open element's own text.
func (r *Scanner) Content() (string, error) { return r.Leaves(func(xml.StartElement, string) {}) }

// Attribute returns an element's attribute in any namespace, or "".
func Attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
