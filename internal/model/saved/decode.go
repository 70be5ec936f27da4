package saved

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/internal/base/identity"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/fitted"
)

// These are lariat.ErrFormat and lariat.ErrVersion.
var (
	ErrFormat  = errors.New("not a valid model file")
	ErrVersion = errors.New("the model was saved by a newer Lariat")
)

// damaged returns an error that wraps [ErrFormat].
func damaged(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrFormat, fmt.Sprintf(format, args...))
}

// Decode reads a result to the end of src. A custom family is looked for among families.
func Decode(src io.Reader, families []family.Family) (*fitted.Result, error) {
	text, err := readObject(src)
	if err != nil {
		return nil, err
	}
	// The header is judged alone, since a later version may change any other key.
	var header fileHeader
	if err := unmarshal(text, &header); err != nil {
		return nil, err
	}
	switch {
	case header.Format != formatName:
		return nil, damaged(`it is JSON, but lacks "format": %q; give a file that Lariat saved as a model`, formatName)
	case header.Version > latestVersion:
		return nil, fmt.Errorf("%w, in version %d of the format; this one reads up to version %d, so upgrade it",
			ErrVersion, header.Version, latestVersion)
	case header.Version < firstVersion:
		return nil, damaged("it has no version")
	}
	var f modelFile
	if err := unmarshal(text, &f); err != nil {
		return nil, err
	}
	return f.result(families)
}

// readObject reads JSON text, allowing for the byte-order marks that editors and
// shells add. It gives up early on a data file that was named by mistake.
func readObject(src io.Reader) ([]byte, error) {
	text := bufio.NewReader(transform.NewReader(src, unicode.BOMOverride(transform.Nop)))
	start, err := text.Peek(text.Size())
	if err != nil && err != io.EOF {
		return nil, err
	}
	switch start = bytes.TrimSpace(start); {
	case len(start) == 0 && err == io.EOF:
		return nil, damaged("it is empty")
	case len(start) > 0 && start[0] != '{':
		return nil, damaged("it starts with %.20q, not with a JSON object", start)
	}
	return io.ReadAll(text)
}

// unmarshal is json.Unmarshal with errors that tell a cut file from a corrupt one.
func unmarshal(text []byte, into any) error {
	err := json.Unmarshal(text, into)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		partial := json.NewDecoder(bytes.NewReader(text))
		if int(syntax.Offset) >= len(text) && partial.Decode(new(struct{})) == io.ErrUnexpectedEOF {
			return damaged("it is truncated after %d bytes; copy or save it again", len(text))
		}
		return damaged("at byte %d: %v", syntax.Offset, err)
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return damaged("%s cannot be a JSON %.40s", wrong.Field, wrong.Value)
	}
	if err != nil {
		return damaged("%v", err)
	}
	return nil
}

// spec restores what was known before the fit. A function that is not registered is
// the reader's omission, so its error does not call the file damaged.
func (f *modelFile) spec(families []family.Family) (s *model.Spec, err error) {
	c := f.Rows
	s = &model.Spec{
		Schema: new(formula.Schema), Weights: f.Weights, Settings: f.Settings, Warnings: f.Warnings,
		Notes:  f.Notes,
		Counts: model.RowCounts(c),
		Outcome: model.Outcome{
			Responses: f.Response.Columns, Classes: f.Response.Classes, Labelled: f.Response.Labelled,
		},
	}
	if len(f.Schema) == 0 || string(f.Schema) == "null" {
		return nil, damaged("it has no schema")
	}
	if err := f.lowerRanked(); err != nil {
		return nil, err
	}
	if err := json.Unmarshal(f.Schema, s.Schema); errors.Is(err, formula.ErrNoFunction) {
		return nil, err
	} else if err != nil {
		return nil, damaged("%s", model.Unprefixed(err))
	}
	s.Given, err = f.Family.load(families)
	if err != nil {
		return nil, err
	}
	// Without a response only a pointer can be resolved. A family that forwarded to a built-in
	// one was saved as that.
	s.Family, s.Names = family.Resolve(s.Given, family.Response{}), s.Schema.Names()
	if s.Schema.Options().Matrix {
		s.Names, s.FirstIndex = f.MatrixNames, f.FirstIndex
		if s.Names == nil {
			s.Names = model.Numbered("V", len(f.Path.Scale))
		}
	}
	switch {
	case len(s.Names) != len(f.Path.Scale):
		return nil, damaged("the design has %d columns, but the path has %d", len(s.Names), len(f.Path.Scale))
	case s.FirstIndex != nil && *s.FirstIndex != 0 && *s.FirstIndex != 1:
		return nil, damaged("the first index is neither 0 nor 1")
	case !model.Distinct(s.Names):
		return nil, damaged("the columns do not have distinct names")
	case s.Weights != "" && !slices.Contains(s.Schema.Options().Reserved, s.Weights):
		return nil, damaged("the schema does not have the weights %q", s.Weights)
	case c.Used < 1 || min(c.Dropped, c.Weightless, c.Imputed, c.Events) < 0 || c.Events > c.Used:
		return nil, damaged("the counts of rows are impossible")
	}
	return s, nil
}

// load returns the family. A custom name is never parsed, even if a built-in family has it too.
func (f fileFamily) load(families []family.Family) (family.Family, error) {
	if f.Custom {
		named := func(given family.Family) bool { return !identity.IsNil(given) && identity.Name(given) == f.Name }
		if at := slices.IndexFunc(families, named); at >= 0 {
			return families[at], nil
		}
		return model.AbsentFamily(f.Name), nil
	}
	parsed, err := family.Parse(f.Name)
	if err != nil {
		return nil, damaged("%v", err)
	}
	return parsed, nil
}

// An absentMeasure is what a file keeps of a user's measure.
type absentMeasure struct {
	name     string
	maximize bool
}

func (m absentMeasure) String() string { return m.name }

func (m absentMeasure) Maximize() bool { return m.maximize }

// Score always fails. A loaded result has no rows to score, so only a caller can ask.
func (m absentMeasure) Score(cv.Predictions) (float64, error) {
	return 0, model.Errorf("the measure %s is not built in, and only its name was saved", m.name)
}
