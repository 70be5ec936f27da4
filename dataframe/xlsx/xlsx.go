// Package xlsx lets [dataframe.Read] read Excel workbooks. Import it for that
// effect:
//
//	import _ "github.com/lariat-stats/lariat/dataframe/xlsx"
//
// Cells are read as stored, not as displayed: 12% is 0.12, with every digit. A
// formula gives its saved result. A cell merged down a column fills its rows.
// If several visible sheets hold data, name one with [dataframe.Sheet].
package xlsx

import (
	"fmt"
	"io"
	"slices"

	"github.com/xuri/excelize/v2"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/dataframe/internal/format"
	"github.com/lariat-stats/lariat/internal/suggest"
)

func init() { format.Workbook = read }

func read(file *io.SectionReader, name string) (rows []format.Row, err error) {
	defer func() {
		if r := recover(); r != nil { // excelize trusts some indices in the file
			err = damaged(r)
		}
	}()
	limit := format.MaxExpanded(file.Size())
	book, err := excelize.OpenReader(io.NewSectionReader(file, 0, file.Size()),
		excelize.Options{RawCellValue: true, UnzipSizeLimit: limit, UnzipXMLSizeLimit: limit})
	if err != nil {
		return nil, damaged(err)
	}
	defer book.Close()
	if name, err = chooseSheet(book, name); err != nil {
		return nil, err
	}
	props, err := book.GetWorkbookProps()
	if err != nil {
		return nil, damaged(err)
	}
	s := sheet{book: book, name: name, from1904: props.Date1904 != nil && *props.Date1904, styles: map[int]display{}}
	return s.rows(limit)
}

func damaged(cause any) error {
	return &dataframe.ReadError{Problem: fmt.Sprintf("the file is a zip archive, but not an xlsx workbook that can be read (%v); unpack it, or save it again as xlsx", cause)}
}

func chooseSheet(book *excelize.File, name string) (string, error) {
	all := book.GetSheetList()
	switch {
	case len(all) == 0:
		return "", damaged("it has no sheets")
	case slices.Contains(all, name):
		return name, nil
	case name != "":
		if near, ok := suggest.Nearest(name, all); ok {
			all = []string{near}
		}
		return "", &format.SheetError{Problem: fmt.Sprintf("there is no sheet %q", name), Sheets: all}
	}
	used := slices.DeleteFunc(slices.Clone(all), func(name string) bool {
		visible, err := book.GetSheetVisible(name)
		return err != nil || !visible || !hasData(book, name)
	})
	if len(used) > 1 {
		return "", &format.SheetError{Problem: fmt.Sprintf("%d sheets hold data", len(used)), Sheets: used}
	}
	return append(used, all[0])[0], nil
}

func hasData(book *excelize.File, name string) bool {
	rows, err := book.Rows(name)
	if err != nil {
		return false
	}
	defer rows.Close()
	for rows.Next() {
		if cells, err := rows.Columns(excelize.Options{RawCellValue: true}); err != nil || len(cells) > 0 {
			return true
		}
	}
	return false
}
