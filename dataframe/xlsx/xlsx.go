// Package xlsx lets [dataframe.Read] read Excel workbooks. Import it for that
// effect:
//
//	import _ "github.com/lariat-stats/lariat/dataframe/xlsx"
//
// Cells are read as stored, not as displayed: 12% is 0.12, with every digit, and a
// length of time such as mm:ss is in days. A formula gives its saved result. A cell
// merged down a column fills its rows.
// If several visible sheets hold tables, name one with [dataframe.Sheet].
package xlsx

import (
	"fmt"
	"io"

	"github.com/xuri/excelize/v2"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

func init() { format.Workbook = read }

// read is the [format.Workbook]. A workbook is a zip archive, so what it may
// unpack to is limited, as for gzip.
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
	name, err = chooseSheet(book, name)
	if err != nil {
		return nil, err
	}
	props, err := book.GetWorkbookProps()
	if err != nil {
		return nil, damaged(err)
	}
	s := sheet{book: book, name: name, from1904: props.Date1904 != nil && *props.Date1904, styles: map[int]display{}}
	return s.rows(limit)
}

// damaged explains an error or a panic from excelize.
func damaged(cause any) error {
	return &dataframe.ReadError{Problem: fmt.Sprintf("the file is a zip archive, but not an xlsx workbook "+
		"that can be read (%v); unpack it, or save it again as xlsx", cause)}
}
