package netfile

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
)

// maxXMLAttributes bounds one tag, all of which encoding/xml holds in memory.
const maxXMLAttributes = 100_000

var (
	// xmlStart needs more than a "<", with which an id in a table may start.
	xmlStart = regexp.MustCompile(`(?i)^\s*<(\?xml|!|(\w+:)?(graph|html|gexf|kml|svg|simconf|gpx|osm|mxfile|anim ))`)
	// xmlFirstTag passes over declarations and comments.
	xmlFirstTag = regexp.MustCompile(`(?s)^(?:[^<]|<!--.*?-->|<[?!][^-])*?<(?:[\w.-]+:)?([\w.-]+)`)
)

// xmlRoot names the first element: "" if the text is no XML, and "?" if it has none.
func xmlRoot(text string) string {
	if !xmlStart.MatchString(text) {
		return ""
	}
	if tag := xmlFirstTag.FindStringSubmatch(text); tag != nil {
		return tag[1]
	}
	return "?"
}

// xmlReader walks an XML document, element by element.
type xmlReader struct {
	*builder
	decoder *xml.Decoder
	depth   int
}

// walk calls read on each child of the root, and adds the line to an error.
func (r *xmlReader) walk(text string, read func(xml.StartElement) error) error {
	for tag := range strings.SplitSeq(text, "<") {
		if strings.Count(tag, "=") > maxXMLAttributes {
			return fmt.Errorf("a tag has more attributes than the limit of %d; remove the unused ones", maxXMLAttributes)
		}
	}
	r.decoder = xml.NewDecoder(strings.NewReader(text))
	// The text is UTF-8 by now, whatever its declaration says.
	r.decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	err := r.children(nil, func(xml.StartElement) error { return r.children(nil, read) })
	if errors.Is(err, io.EOF) {
		return nil
	}
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok && strings.HasPrefix(syntax.Msg, "unexpected EOF") {
		err = errors.New("the XML is cut off; get a complete copy of the file")
	} else if ok {
		err = fmt.Errorf("the XML has a syntax error, %s; correct it there", Quote(syntax.Msg))
	}
	return atLine(r.line, err)
}

// children calls read on each child of the open element. It must consume the
// child, if only by skip. The element's own text is added to text, unless nil.
func (r *xmlReader) children(text *strings.Builder, read func(xml.StartElement) error) error {
	if r.depth++; r.depth > MaxNesting {
		return errTooDeep
	}
	defer func() { r.depth-- }()
	for {
		token, err := r.decoder.Token()
		r.line, _ = r.decoder.InputPos()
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

func (r *xmlReader) skip(xml.StartElement) error { return r.children(nil, r.skip) }

// leaves calls use on every element below the open one, inner ones first, and returns the open one's text.
func (r *xmlReader) leaves(use func(e xml.StartElement, text string)) (string, error) {
	var text strings.Builder
	err := r.children(&text, func(e xml.StartElement) error {
		inner, err := r.leaves(use)
		use(e, inner)
		return err
	})
	return strings.TrimSpace(text.String()), err
}

// content returns the open element's own text.
func (r *xmlReader) content() (string, error) { return r.leaves(func(xml.StartElement, string) {}) }

func xmlAttribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
