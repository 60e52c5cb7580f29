package xlsx

import (
	"archive/zip"
	"bytes"
	"cmp"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/rps/rps/core/meshio/internal/textscan"
	"github.com/rps/rps/core/meshio/internal/unpack"
	"github.com/rps/rps/core/meshio/internal/xmlscan"
)

// Limits on a workbook's XML elements. excelize keeps all but the sheets' in memory, at some hundred bytes each.
const (
	maxSheetElements = 4_000_000
	maxOtherElements = 1_000_000
	maxSheets        = 1000
	maxMerges        = 250_000
	// maxMergedColumns is how wide a merged range is filled.
	maxMergedColumns = 256
)

var errTooManyMerges = fmt.Errorf("a sheet has more merged ranges than the limit of %d; %s", maxMerges, onlyCSV)

// checkWorkbook refuses one that would take too much memory, and a sheet that is cut off or fails
// its checksum, where excelize would just stop early.
func checkWorkbook(data []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return unpack.Damaged("workbook", err)
	}
	var inSheets, inOthers int
	for _, f := range archive.File {
		content, err := unpack.ReadMember(f)
		if err != nil {
			return unpack.Damaged("workbook", err)
		}
		elements := bytes.Count(content, []byte("<")) - bytes.Count(content, []byte("</"))
		switch {
		case path.Dir(f.Name) != "xl/worksheets" || path.Ext(f.Name) != ".xml":
			inOthers += elements
		case bytes.HasSuffix(bytes.TrimSpace(content), []byte("worksheet>")):
			inSheets += elements
		default:
			return unpack.Damaged("workbook", io.ErrUnexpectedEOF)
		}
	}
	if inSheets > maxSheetElements || inOthers > maxOtherElements {
		return fmt.Errorf("the workbook has more XML elements than the limit of %d in its sheets, "+
			"or %d in its texts and styles; %s",
			maxSheetElements, maxOtherElements, onlyCSV)
	}
	return nil
}

// sheetFacts are what excelize would tell only after loading a whole sheet into memory.
type sheetFacts struct {
	// merges are in the order of their first rows.
	merges []cellRange
	// unsaved is a cell with a formula whose value was never computed, or "".
	unsaved string
}

// cellRange counts rows and columns from 1.
type cellRange struct{ left, top, right, bottom int }

// workbookIndex has the parts of xl/workbook.xml, and of its relationships, that lead to a sheet.
type workbookIndex struct {
	Sheets []struct {
		Name string `xml:"name,attr"`
		ID   string `xml:"id,attr"`
	} `xml:"sheets>sheet"`
	Calculation struct {
		OnLoad string `xml:"fullCalcOnLoad,attr"`
	} `xml:"calcPr"`
	Parts []struct {
		ID     string `xml:"Id,attr"`
		Target string `xml:"Target,attr"`
	} `xml:"Relationship"`
}

func readSheetFacts(ctx context.Context, data []byte, sheet string) (sheetFacts, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return sheetFacts{}, err
	}
	var index workbookIndex
	for _, name := range []string{"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} {
		content, err := fs.ReadFile(archive, name)
		if err := cmp.Or(err, newPartDecoder(content).Decode(&index)); err != nil {
			return sheetFacts{}, err
		}
	}
	content, err := fs.ReadFile(archive, index.partOf(sheet))
	if err != nil {
		return sheetFacts{}, err
	}
	if !slices.ContainsFunc([]string{"mergeCell", "<f>", "<f ", "<f/", ":f>", ":f "}, func(sign string) bool {
		return bytes.Contains(content, []byte(sign))
	}) {
		return sheetFacts{}, nil
	}
	return scanSheet(ctx, content, index.Calculation.OnLoad == "1" || index.Calculation.OnLoad == "true")
}

// newPartDecoder does not mind a declared encoding, since only ASCII names and references matter here.
func newPartDecoder(content []byte) *xml.Decoder {
	decoder := xml.NewDecoder(bytes.NewReader(content))
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	return decoder
}

func (x *workbookIndex) partOf(sheet string) string {
	for _, s := range x.Sheets {
		for _, part := range x.Parts {
			if s.Name == sheet && part.ID == s.ID {
				return path.Join("xl", strings.TrimPrefix(part.Target, "/xl/"))
			}
		}
	}
	return ""
}

// sheetScan follows the cells of a sheet's XML.
type sheetScan struct {
	sheetFacts
	// The open cell has this reference, type and value.
	reference, kind, value string
	hasFormula, inValue    bool
	// firstFormula is the first cell with one, and computed says that some formula has a value other than 0.
	firstFormula string
	computed     bool
}

// scanSheet finds the facts. awaitsCalculation says that the workbook asks to be calculated when it is opened.
// Programs that cannot calculate, such as XlsxWriter, write that and save every formula's value as 0.
func scanSheet(ctx context.Context, content []byte, awaitsCalculation bool) (sheetFacts, error) {
	var s sheetScan
	decoder := newPartDecoder(content)
	for {
		token, err := decoder.RawToken()
		if errors.Is(err, io.EOF) {
			break
		}
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return sheetFacts{}, err
		}
		switch token := token.(type) {
		case xml.StartElement:
			s.open(token)
			if len(s.merges) > maxMerges {
				return sheetFacts{}, errTooManyMerges
			}
		case xml.CharData:
			if s.inValue {
				s.value = string(token)
			}
		case xml.EndElement:
			s.close(token)
		}
	}
	if awaitsCalculation && !s.computed {
		s.unsaved = cmp.Or(s.unsaved, s.firstFormula)
	}
	slices.SortStableFunc(s.merges, func(a, b cellRange) int { return a.top - b.top })
	return s.sheetFacts, nil
}

func (s *sheetScan) open(e xml.StartElement) {
	switch e.Name.Local {
	case "c":
		s.reference = cmp.Or(xmlscan.Attribute(e, "r"), "a cell")
		s.kind = xmlscan.Attribute(e, "t")
		s.value = ""
		s.hasFormula = false
	case "f":
		s.hasFormula = true
	case "v":
		s.inValue = true
		if s.kind == "str" {
			s.value = " " // Even an empty text is a saved value.
		}
	case "mergeCell":
		first, last, _ := strings.Cut(xmlscan.Attribute(e, "ref"), ":")
		left, top, errFirst := excelize.CellNameToCoordinates(first)
		right, bottom, errLast := excelize.CellNameToCoordinates(last)
		if errFirst == nil && errLast == nil {
			s.merges = append(s.merges, cellRange{left, top, min(right, left+maxMergedColumns), bottom})
		}
	}
}

func (s *sheetScan) close(e xml.EndElement) {
	s.inValue = false
	if e.Name.Local != "c" || !s.hasFormula {
		return
	}
	s.firstFormula = cmp.Or(s.firstFormula, s.reference)
	s.computed = s.computed || s.value != "0" && s.value != ""
	if s.value == "" && s.kind != "inlineStr" {
		s.unsaved = cmp.Or(s.unsaved, s.reference)
	}
}

// mergeFiller gives each cell of a merged range the value of its first.
type mergeFiller struct {
	// pending are the ranges that start in rows still to come.
	pending []cellRange
	// open has, by column, the value that runs down it and the last row that it reaches.
	open []openMerge
}

type openMerge struct {
	value  string
	bottom int
}

// fill takes each row in turn. A text runs only downwards: across columns it is a title or a heading.
func (m *mergeFiller) fill(row int, cells []string) []string {
	for ; len(m.pending) > 0 && m.pending[0].top <= row; m.pending = m.pending[1:] {
		r := m.pending[0]
		if r.left > len(cells) {
			continue
		}
		value := cells[r.left-1]
		if !textscan.IsNumber(value) {
			r.right = r.left
		}
		m.open = append(m.open, make([]openMerge, max(r.right-len(m.open), 0))...)
		for column := r.left; column <= r.right; column++ {
			m.open[column-1] = openMerge{value, r.bottom}
		}
	}
	for len(m.open) > 0 && m.open[len(m.open)-1].bottom < row {
		m.open = m.open[:len(m.open)-1]
	}
	if len(cells) == 0 {
		return cells
	}
	cells = append(cells, make([]string, max(len(m.open)-len(cells), 0))...)
	for column, merge := range m.open {
		if merge.bottom >= row {
			cells[column] = merge.value
		}
	}
	return cells
}

// onlyCSV is the remedy for a workbook that is beyond a limit.
const onlyCSV = "save the sheet as CSV"
