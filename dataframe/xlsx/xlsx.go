// Package xlsx lets [dataframe.Read] read Excel workbooks. Import it for that
// effect:
//
//	import _ "github.com/lariat-stats/lariat/dataframe/xlsx"
//
// Cells are read as stored, not as displayed: 12% is 0.12, with every digit. A
// formula gives its saved result. A cell merged down a column fills its rows.
// If several visible sheets hold tables, name one with [dataframe.Sheet].
package xlsx

import (
	"fmt"
	"io"
	"slices"

	"github.com/xuri/excelize/v2"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/dataframe/internal/format"
	"github.com/lariat-stats/lariat/dataframe/internal/parse"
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
	var best []string
	most := blank
	for _, name := range all {
		if c := contentOf(book, name); c > most {
			best, most = []string{name}, c
		} else if c == most {
			best = append(best, name)
		}
	}
	if len(best) > 1 && most > blank {
		return "", &format.SheetError{Problem: fmt.Sprintf("%d sheets hold data", len(best)), Sheets: best}
	}
	return best[0], nil
}

// content ranks sheets by how much they look like data.
type content uint8

const (
	blank content = iota // or hidden
	notes                // text in one column
	table
)

func contentOf(book *excelize.File, name string) content {
	visible, _ := book.GetSheetVisible(name) // the name is the book's own
	rows, err := book.Rows(name)
	if err != nil {
		return blank
	}
	defer rows.Close()
	found := blank
	for visible && rows.Next() {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		cells = slices.DeleteFunc(cells, func(text string) bool { return text == "" })
		if len(cells) == 0 && err == nil {
			continue
		}
		if err != nil || len(cells) > 1 {
			return table // an error is reported if the sheet is read
		}
		if _, numeric := parse.Plain([]byte(cells[0]), '.'); numeric {
			return table
		}
		found = notes
	}
	return found
}
