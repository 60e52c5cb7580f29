package netfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// workbookFormat is Excel's .xlsx. One sheet is read as a table, with its rows as the lines.
type workbookFormat struct{}

func (workbookFormat) matches(d *document) bool { return d.data != nil }

func (workbookFormat) read(b *builder, d *document) error {
	name, text, err := b.openSheet(d.data)
	if err != nil {
		return err
	}
	b.opts.Separator = "tab"
	if err := (tableFormat{}).read(b, &document{text: text}); err != nil {
		return fmt.Errorf("sheet %s: %w", Quote(name), err)
	}
	return nil
}

func (b *builder) sheetFlag() string {
	if b.isNodeTable {
		return "--nodes-sheet"
	}
	return "--sheet"
}

// openSheet returns the chosen sheet, or else the first visible one that holds anything.
func (b *builder) openSheet(data []byte) (name, text string, err error) {
	defer func() {
		if fault := recover(); fault != nil { // excelize trusts some of a file's indices
			err = damaged("workbook", fmt.Errorf("%v", fault))
		}
	}()
	// With both limits alike, excelize writes no temporary file.
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: MaxBytes, UnzipXMLSizeLimit: MaxBytes})
	if err != nil {
		return "", "", damaged("workbook", err)
	}
	defer func() { _ = book.Close() }()
	sheets := book.GetSheetList()
	if wanted := b.opts.Sheet; wanted != "" {
		k := slices.IndexFunc(sheets, func(sheet string) bool { return strings.EqualFold(sheet, wanted) })
		if k < 0 {
			return "", "", fmt.Errorf("the workbook has no sheet %s; give %s one of %s", Quote(wanted), b.sheetFlag(), listKeys(sheets))
		}
		text, err = b.sheetText(book, sheets[k])
		return sheets[k], text, err
	}
	sheets = slices.DeleteFunc(sheets, func(sheet string) bool {
		visible, _ := book.GetSheetVisible(sheet)
		return !visible || b.opts.Nodes == nil && strings.EqualFold(sheet, b.opts.NodesSheet)
	})
	for k, sheet := range sheets {
		if text, err = b.sheetText(book, sheet); err == nil && strings.TrimSpace(text) == "" {
			continue
		}
		if k+1 < len(sheets) {
			b.Warnf("read the sheet %s, and not %s; %s chooses another", Quote(sheet), listKeys(sheets[k+1:]), b.sheetFlag())
		}
		return sheet, text, err
	}
	return "", "", errors.New("the workbook's sheets are empty or hidden; name one with " + b.sheetFlag())
}

// sheetCell keeps a cell whole and on its row's line.
var sheetCell = strings.NewReplacer(`"`, `""`, "\n", " ", "\r", " ")

// sheetText writes a sheet as text with tabs. Numbers have all their digits, whatever the cell shows.
func (b *builder) sheetText(book *excelize.File, sheet string) (string, error) {
	rows, err := book.Rows(sheet)
	if err != nil {
		return "", damaged("workbook", err)
	}
	var text strings.Builder
	for err == nil && rows.Next() {
		var cells []string
		cells, err = rows.Columns(excelize.Options{RawCellValue: true})
		for column, cell := range cells {
			if column > 0 {
				text.WriteByte('\t')
			}
			if column == 0 && strings.HasPrefix(cell, "# ") || cell == "" { // a comment stays one
				text.WriteString(sheetCell.Replace(cell))
			} else {
				text.WriteString(`"` + sheetCell.Replace(cell) + `"`)
			}
			if text.Len() > MaxBytes {
				return "", errTooLarge
			}
		}
		if text.WriteByte('\n'); b.ctx.Err() != nil {
			return "", b.ctx.Err()
		}
	}
	if err = cmp.Or(err, rows.Close()); err != nil {
		return "", damaged("workbook", err)
	}
	return text.String(), nil
}
