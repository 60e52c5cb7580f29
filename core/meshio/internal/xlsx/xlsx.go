// Package xlsx turns a sheet of an Excel workbook into text, within limits on its memory.
package xlsx

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/unpack"
)

// Options say which sheet to read.
type Options struct {
	// Sheet names it, as Flag does in messages. If it is empty, the sheet Skip is passed over.
	Sheet, Flag, Skip string
	// Revise is called for a sheet with merged cells or unsaved formulas. If it returns false, those are blank.
	Revise func() bool
	Warnf  func(format string, args ...any)
}

type workbook struct {
	*excelize.File
	data   []byte
	revise func() bool
}

// ReadSheet returns the chosen sheet, or else the first visible one that holds anything,
// as text with tabs.
func ReadSheet(ctx context.Context, data []byte, opts Options) (name, text string, err error) {
	if err := checkWorkbook(data); err != nil {
		return "", "", err
	}
	defer func() {
		if fault := recover(); fault != nil { // excelize trusts some of a file's indices
			err = unpack.Damaged("workbook", fmt.Errorf("%v", fault))
		}
	}()
	// With both limits alike, excelize writes no temporary file.
	limits := excelize.Options{UnzipSizeLimit: unpack.MaxBytes, UnzipXMLSizeLimit: unpack.MaxBytes}
	file, err := excelize.OpenReader(bytes.NewReader(data), limits)
	if err != nil {
		return "", "", unpack.Damaged("workbook", err)
	}
	book := workbook{file, data, opts.Revise}
	defer book.Close()
	sheets := book.GetSheetList()
	if len(sheets) > maxSheets {
		return "", "", fmt.Errorf("the workbook has more sheets than the limit of %d; %s", maxSheets, onlyCSV)
	}
	if wanted := opts.Sheet; wanted != "" {
		k := slices.IndexFunc(sheets, func(sheet string) bool { return strings.EqualFold(sheet, wanted) })
		if k < 0 {
			return "", "", fmt.Errorf("the workbook has no sheet %s; give %s one of %s",
				message.Quote(wanted), opts.Flag, message.ListKeys(sheets))
		}
		text, err = book.sheetText(ctx, sheets[k])
		return sheets[k], text, err
	}
	sheets = slices.DeleteFunc(sheets, func(sheet string) bool {
		visible, _ := book.GetSheetVisible(sheet)
		return !visible || strings.EqualFold(sheet, opts.Skip)
	})
	for k, sheet := range sheets {
		if text, err = book.sheetText(ctx, sheet); err == nil && strings.TrimSpace(text) == "" {
			continue
		}
		if k+1 < len(sheets) {
			opts.Warnf("read the sheet %s, and not %s; %s chooses another",
				message.Quote(sheet), message.ListKeys(sheets[k+1:]), opts.Flag)
		}
		return sheet, text, err
	}
	return "", "", errors.New("the workbook's sheets are empty or hidden; name one with " + opts.Flag)
}

// sheetCell keeps a cell whole and on its row's line.
var sheetCell = strings.NewReplacer(`"`, `""`, "\n", " ", "\r", " ")

// sheetText writes a sheet as text with tabs. Numbers have all their digits, whatever the cell shows.
func (w workbook) sheetText(ctx context.Context, sheet string) (string, error) {
	facts, err := readSheetFacts(ctx, w.data, sheet)
	switch {
	case errors.Is(err, errTooManyMerges):
		return "", err
	case err != nil:
		return "", cmp.Or(ctx.Err(), unpack.Damaged("workbook", err))
	case (facts.unsaved != "" || len(facts.merges) > 0) && !w.revise():
		facts = sheetFacts{}
	case facts.unsaved != "":
		return "", fmt.Errorf("sheet %s: the formula in %s has no saved value; "+
			"open the workbook in a spreadsheet program, and save it again",
			message.Quote(sheet), message.Quote(facts.unsaved))
	}
	merged := mergeFiller{pending: facts.merges}
	rows, err := w.Rows(sheet)
	if err != nil {
		return "", unpack.Damaged("workbook", err)
	}
	var text strings.Builder
	for row := 1; err == nil && rows.Next(); row++ {
		if row > excelize.TotalRows {
			return "", fmt.Errorf("a sheet has more rows than the limit of %d; %s", excelize.TotalRows, onlyCSV)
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
			if text.Len() > unpack.MaxBytes {
				return "", unpack.ErrTooLarge
			}
		}
		text.WriteByte('\n')
		if ctx.Err() != nil {
			return "", ctx.Err()
		}
	}
	if err = cmp.Or(err, rows.Close()); err != nil {
		return "", unpack.Damaged("workbook", err)
	}
	return text.String(), nil
}
