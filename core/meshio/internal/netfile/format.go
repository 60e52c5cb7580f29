package netfile

import (
	"archive/zip"
	"errors"
	"strings"
)

// format is one kind of network file.
type format interface {
	// matches tells by a look at the file's start whether it is of this kind.
	matches(d *document) bool
	// read hands the file's nodes and links to b.
	read(b *builder, d *document) error
}

// formats are tried in order. The last takes whatever is left.
var formats = []format{
	workbookFormat{}, k7Format{},
	geoJSONFormat{}, tschSimFormat{}, nodeLinkFormat{},
	graphMLFormat{}, kmlFormat{}, coojaFormat{},
	dotFormat{}, gmlFormat{},
	unreadFormat{}, tableFormat{},
}

// document is a file, opened as far as several formats have in common.
type document struct {
	// data is a workbook's bytes. Any other file has text.
	data []byte
	text string
	// json is the top value if the text is JSON, unless jsonErr says what is wrong with it.
	json    jsonValue
	jsonErr error
	// xmlRoot is the name of the first element if the text is XML.
	xmlRoot string
	// kmz is the archive that the text came from, or nil.
	kmz *zip.Reader
}

func (b *builder) read(data []byte) error {
	d, err := b.open(data)
	if err != nil {
		return err
	}
	for _, f := range formats {
		if f.matches(d) {
			b.warnOfIdleFlags(f)
			return f.read(b, d)
		}
	}
	return nil
}

func (b *builder) open(data []byte) (d *document, err error) {
	d = &document{}
	if isZip(data) {
		if data, d.kmz, err = unzip(data); err != nil || isZip(data) {
			return &document{data: data}, err
		}
	}
	if err := refuseBinary(data); err != nil {
		return nil, err
	}
	if d.text, err = decode(data, b.opts.Encoding, b.Warnf); err != nil {
		return nil, err
	}
	if strings.TrimSpace(d.text) == "" {
		return nil, errors.New("the file is empty; it needs nodes and links")
	}
	if start := jsonStart(d.text); start >= 0 {
		d.json, d.jsonErr = checkJSON(d.text, start)
	}
	d.xmlRoot = xmlRoot(d.text)
	return d, nil
}

// warnOfIdleFlags saves the user from believing that a flag for another format was in force.
func (b *builder) warnOfIdleFlags(f format) {
	isTable, isWorkbook := f == tableFormat{} || f == unreadFormat{}, f == workbookFormat{}
	for _, flag := range []struct {
		name, needs string
		idle        bool
	}{
		{"--separator", "a table in text", b.opts.Separator != "" && !isTable},
		{"--header", "a table", b.opts.Header != "" && !isTable && !isWorkbook},
		{"--columns", "a table; other files take --map", len(b.opts.Columns) > 0 && !isTable && !isWorkbook},
		{b.sheetFlag(), "a workbook", b.opts.Sheet != "" && !isWorkbook},
	} {
		if flag.idle {
			b.Warnf("%s has no effect here; it is for %s", flag.name, flag.needs)
		}
	}
}
