package formula

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula/internal/syntax"
	"github.com/lariat-stats/lariat/internal/text/textsafe"
)

var (
	// ErrMissing is wrapped by the error for a missing value under [Refuse].
	ErrMissing = errors.New("missing value")
	// ErrUnseenLevel is wrapped by the error for a level that the training
	// data did not have. See [BuildOptions].
	ErrUnseenLevel = errors.New("unseen level")
	// ErrNoWeight is the error for training data in which every complete row has a
	// weight or an exposure of 0.
	ErrNoWeight = errors.New("formula: every complete row has a weight or an exposure of 0")
	// ErrNoFunction is wrapped by the error for a function that is neither
	// built in nor registered.
	ErrNoFunction = errors.New("no function")
)

// A SyntaxError is a fault at one place in a formula: bad grammar, or a name or
// an argument that does not suit the data.
type SyntaxError struct {
	Formula string
	Offset  int // in bytes, from 0
	Err     error
}

// Error gives the problem, then that part of the formula with a caret under it.
func (e *SyntaxError) Error() string {
	const reach = 40 // characters shown on each side
	offset := min(max(e.Offset, 0), len(e.Formula))
	before, after := printable(e.Formula[:offset]), printable(e.Formula[offset:])
	place := len(before) + 1
	if len(before) > reach {
		before = append([]rune("…"), before[len(before)-reach:]...)
	}
	if len(after) > reach {
		after = append(after[:reach], '…')
	}
	return fmt.Sprintf("formula, character %d: %v\n  %s%s\n  %s^",
		place, textsafe.Terminal(fmt.Sprint(e.Err)), string(before), string(after), strings.Repeat(" ", len(before)))
}

// Unwrap returns e.Err.
func (e *SyntaxError) Unwrap() error { return e.Err }

// printable puts a space for each character that has no glyph, so that the caret lines
// up.
func printable(s string) []rune {
	return mapSlice([]rune(s), func(r rune) rune {
		if !unicode.IsPrint(r) {
			return ' '
		}
		return r
	})
}

// locate turns an error at a place in f into a *SyntaxError.
//
// The parser, the expander and the compiler know only an offset. The text is added
// here, where an error leaves the package.
func (f *Formula) locate(err error) error {
	if at, ok := errors.AsType[*syntax.Error](err); ok {
		return &SyntaxError{f.text, at.Pos, at.Err}
	}
	return err
}

// suggestQuotes explains a fault that lies within the name of a column of df, which the formula
// has without back quotes. So net-pay was read as net, less pay. Other errors stay as they are.
func (f *Formula) suggestQuotes(err error, df *dataframe.Frame) error {
	at, ok := errors.AsType[*syntax.Error](err)
	if !ok || !errors.Is(at.Err, dataframe.ErrNoColumn) {
		return err
	}
	meant := ""
	for _, name := range df.Names() {
		// Any occurrence within this window covers the place of the fault.
		window := f.text[max(0, at.Pos-len(name)+1):min(len(f.text), at.Pos+len(name))]
		quoted := (&syntax.Node{Kind: syntax.Name, Text: name}).String()
		if quoted != name && len(quoted) > len(meant) && strings.Contains(window, name) && f.text[at.Pos] != '`' {
			meant = quoted
		}
	}
	if meant == "" {
		return err
	}
	err = fmt.Errorf("%w of this name; one with symbols needs back quotes: write %s", dataframe.ErrNoColumn, meant)
	return &syntax.Error{Pos: at.Pos, Err: err}
}

// A RowError is a value in the data that the formula cannot use.
type RowError struct {
	Row  int    // of the data, from 1
	Term string // the column or term at fault
	Err  error
}

// Error names the row, the term and the problem.
func (e *RowError) Error() string {
	return fmt.Sprintf("row %d, %s: %v", e.Row, textsafe.Terminal(e.Term), e.Err)
}

// Unwrap returns e.Err.
func (e *RowError) Unwrap() error { return e.Err }

// someOf quotes the first few of a list for a message.
func someOf(list []string) string {
	const most = 6
	quoted := mapSlice(list[:min(len(list), most)], strconv.Quote)
	if len(list) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(quoted, ", "), len(list)-most)
	}
	return strings.Join(quoted, ", ")
}
