package netfile

import (
	"archive/zip"
	"errors"
	"strings"

	"github.com/rps/rps/core/meshio/internal/jsonscan"
	"github.com/rps/rps/core/meshio/internal/netgraph"
	"github.com/rps/rps/core/meshio/internal/table"
	"github.com/rps/rps/core/meshio/internal/textscan"
	"github.com/rps/rps/core/meshio/internal/unpack"
	"github.com/rps/rps/core/meshio/internal/xmlscan"
)

// format is one kind of network file.
type format interface {
	// matches tells by a look at the file's start whether it is of this kind.
	matches(d *document) bool
	// read hands the file's nodes and links to b.
	read(b *netgraph.Builder, d *document) error
}

// formats are tried in order. The last takes whatever is left.
var formats = []format{
	workbookFormat{}, k7Format{},
	geoJSONFormat{}, tschSimFormat{}, nodeLinkFormat{},
	graphMLFormat{}, kmlFormat{}, coojaFormat{},
	dotFormat{}, gmlFormat{},
	unreadFormat{}, tableFormat{},
}

// tableFormat is rows of cells.
type tableFormat struct{}

func (tableFormat) matches(*document) bool { return true }

func (tableFormat) read(b *netgraph.Builder, d *document) error { return table.Read(b, d.text) }

// document is a file, opened as far as several formats have in common.
type document struct {
	// data is a workbook's bytes. Any other file has text.
	data []byte
	text string
	// json is the top value if the text is JSON, unless jsonErr says what is wrong with it.
	json    jsonscan.Value
	jsonErr error
	// xmlRoot is the name of the first element if the text is XML.
	xmlRoot string
	// kmz is the archive that the text came from, or nil.
	kmz *zip.Reader
}

func read(b *netgraph.Builder, data []byte) error {
	d, err := open(b, data)
	if err != nil {
		return err
	}
	for _, f := range formats {
		if f.matches(d) {
			warnOfIdleFlags(b, f)
			return f.read(b, d)
		}
	}
	return nil
}

func open(b *netgraph.Builder, data []byte) (d *document, err error) {
	d = &document{}
	if unpack.IsZip(data) {
		if data, d.kmz, err = unpack.Unzip(data); err != nil || unpack.IsZip(data) {
			return &document{data: data}, err
		}
	}
	if err := refuseBinary(data); err != nil {
		return nil, err
	}
	if d.text, err = textscan.Decode(data, b.Options.Encoding, b.Warnf); err != nil {
		return nil, err
	}
	if strings.TrimSpace(d.text) == "" {
		return nil, errors.New("the file is empty; it needs nodes and links")
	}
	if start := jsonscan.Start(d.text); start >= 0 {
		d.json, d.jsonErr = jsonscan.Parse(d.text, start)
	}
	d.xmlRoot = xmlscan.Root(d.text)
	return d, nil
}

// warnOfIdleFlags saves the user from believing that a flag for another format was in force.
func warnOfIdleFlags(b *netgraph.Builder, f format) {
	isTable := f == tableFormat{} || f == unreadFormat{}
	isWorkbook := f == workbookFormat{}
	for _, flag := range []struct {
		name, needs string
		idle        bool
	}{
		{"--separator", "a table in text", b.Options.Separator != "" && !isTable},
		{"--header", "a table", b.Options.Header != "" && !isTable && !isWorkbook},
		{"--columns", "a table; other files take --map", len(b.Options.Columns) > 0 && !isTable && !isWorkbook},
		{sheetFlag(b), "a workbook", b.Options.Sheet != "" && !isWorkbook},
	} {
		if flag.idle {
			b.Warnf("%s has no effect here; it is for %s", flag.name, flag.needs)
		}
	}
}

// xmlReader hands the elements of an XML document to a builder.
type xmlReader struct {
	*netgraph.Builder
	*xmlscan.Scanner
}

func newXMLReader(b *netgraph.Builder) xmlReader { return xmlReader{b, xmlscan.New(b.Ctx, &b.Line)} }
