package xlsx

import (
	"fmt"
	"slices"

	"github.com/xuri/excelize/v2"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/dataframe/internal/parse"
	"github.com/lariat-stats/lariat/internal/text/suggest"
)

// chooseSheet returns the named sheet. With no name it returns the one that
// looks most like data, and refuses to choose among equals.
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
		return "", askForSheet(fmt.Sprintf("there is no sheet %q", name), all)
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
		return "", askForSheet(fmt.Sprintf("%d sheets hold data", len(best)), best)
	}
	return best[0], nil
}

// askForSheet returns an error whose remedies are to name one of the sheets.
func askForSheet(problem string, sheets []string) error {
	err := &dataframe.ReadError{Problem: problem}
	for _, name := range sheets {
		err.Remedies = append(err.Remedies, dataframe.Remedy{Setting: dataframe.SetSheet, Value: name})
	}
	return err
}

// content ranks sheets by how much they look like data.
type content uint8

const (
	blank content = iota // or hidden
	notes                // text in one column
	table
)

// contentOf reads a sheet as far as the first sign of a table: a row of two
// cells, or a number.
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
