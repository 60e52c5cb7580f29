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
	if len(sheets) > maxSheets {
		return "", "", fmt.Errorf("the workbook has more sheets than the limit of %d; %s", maxSheets, viaCSV)
	}
	if wanted := b.opts.Sheet; wanted != "" {
		k := slices.IndexFunc(sheets, func(sheet string) bool { return strings.EqualFold(sheet, wanted) })
		if k < 0 {
			return "", "", fmt.Errorf("the workbook has no sheet %s; give %s one of %s", Quote(wanted), b.sheetFlag(), listKeys(sheets))
		}
		text, err = b.sheetText(book, data, sheets[k])
		return sheets[k], text, err
	}
	sheets = slices.DeleteFunc(sheets, func(sheet string) bool {
		visible, _ := book.GetSheetVisible(sheet)
		return !visible || b.opts.Nodes == nil && strings.EqualFold(sheet, b.opts.NodesSheet)
	})
	for k, sheet := range sheets {
		if text, err = b.sheetText(book, data, sheet); err == nil && strings.TrimSpace(text) == "" {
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
func (b *builder) sheetText(book *excelize.File, data []byte, sheet string) (string, error) {
	facts, err := readSheetFacts(b.ctx, data, sheet)
	switch {
	case err != nil:
		return "", cmp.Or(b.ctx.Err(), damaged("workbook", err))
	case (facts.unsaved != "" || len(facts.merges) > 0) && !b.revise():
		facts = sheetFacts{}
	case facts.unsaved != "":
		return "", fmt.Errorf("sheet %s: the formula in %s has no saved value; "+
			"open the workbook in a spreadsheet program, and save it again", Quote(sheet), Quote(facts.unsaved))
	}
	merged := mergeFiller{pending: facts.merges}
	rows, err := book.Rows(sheet)
	if err != nil {
		return "", damaged("workbook", err)
	}
	var text strings.Builder
	for row := 1; err == nil && rows.Next(); row++ {
		if row > excelize.TotalRows {
			return "", fmt.Errorf("a sheet has more rows than the limit of %d; %s", excelize.TotalRows, viaCSV)
		}
		var cells []string
		cells, err = rows.Columns(excelize.Options{RawCellValue: true})
		for column, cell := range merged.fill(row, cells) {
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
		text.WriteByte('\n')
		if b.ctx.Err() != nil {
			return "", b.ctx.Err()
		}
	}
	if err = cmp.Or(err, rows.Close()); err != nil {
		return "", damaged("workbook", err)
	}
	return text.String(), nil
}
