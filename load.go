package lariat

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
)

var (
	// ErrFormat is wrapped by the error for a file that is not a saved model, or
	// is truncated or inconsistent.
	ErrFormat = errors.New("not a valid model file")
	// ErrVersion is wrapped by the error for a model in a later version of the format.
	ErrVersion = errors.New("the model was saved by a newer Lariat")
)

// Load reads a result that [Result.Save] wrote.
//
// A family from outside the module is saved by name: that of its String method,
// or else of its type. Give it among families to use it again. Without it, the
// result has its summary and coefficients, but predicts only the [Link]. A
// penalty is never needed.
func Load(path string, families ...family.Family) (*Result, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	r, err := decode(f, families)
	if err != nil {
		return nil, errorf("%s: %w", path, err)
	}
	return r, nil
}

// Decode is [Load] for a stream, which it reads to the end.
func Decode(src io.Reader, families ...family.Family) (*Result, error) {
	r, err := decode(src, families)
	if err != nil {
		return nil, errorf("%w", err)
	}
	return r, nil
}

func damaged(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrFormat, fmt.Sprintf(format, args...))
}

func decode(src io.Reader, families []family.Family) (*Result, error) {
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
	case header.Version > formatVersion:
		return nil, fmt.Errorf("%w, in version %d of the format; this one reads up to version %d, so upgrade it", ErrVersion, header.Version, formatVersion)
	case header.Version < 1:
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

func unmarshal(text []byte, into any) error {
	err := json.Unmarshal(text, into)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		if int(syntax.Offset) >= len(text) && json.NewDecoder(bytes.NewReader(text)).Decode(new(struct{})) == io.ErrUnexpectedEOF {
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

func (f *modelFile) spec(families []family.Family) (s *spec, err error) {
	c := f.Rows
	s = &spec{
		schema: new(formula.Schema), weights: f.Weights, settings: f.Settings, warnings: f.Warnings,
		outcome: outcome{responses: f.Response.Columns, classes: f.Response.Classes, labelled: f.Response.Labelled},
		counts:  rowCounts{c.Used, c.Dropped, c.Weightless, c.Imputed, c.Events},
	}
	if len(f.Schema) == 0 || string(f.Schema) == "null" {
		return nil, damaged("it has no schema")
	}
	if err := json.Unmarshal(f.Schema, s.schema); errors.Is(err, formula.ErrNoFunction) {
		return nil, err
	} else if err != nil {
		return nil, damaged("%s", unprefixed(err))
	}
	if s.family, err = f.Family.load(families); err != nil {
		return nil, err
	}
	if s.names = s.schema.Names(); s.schema.Options().Matrix {
		if s.names = f.MatrixNames; s.names == nil {
			s.names = numbered("V", len(f.Path.Scale))
		}
	}
	switch {
	case len(s.names) != len(f.Path.Scale):
		return nil, damaged("the design has %d columns, but the path has %d", len(s.names), len(f.Path.Scale))
	case !distinct(s.names):
		return nil, damaged("the columns do not have distinct names")
	case s.weights != "" && !slices.Contains(s.schema.Options().Reserved, s.weights):
		return nil, damaged("the schema does not have the weights %q", s.weights)
	case c.Used < 1 || min(c.Dropped, c.Weightless, c.Imputed, c.Events) < 0 || c.Events > c.Used:
		return nil, damaged("the counts of rows are impossible")
	}
	return s, nil
}

func (f fileFamily) load(families []family.Family) (family.Family, error) {
	if f.Custom {
		if at := slices.IndexFunc(families, func(given family.Family) bool { return given != nil && nameOf(given) == f.Name }); at >= 0 {
			return families[at], nil
		}
		return absentFamily(f.Name), nil
	}
	parsed, err := family.Parse(f.Name)
	if err != nil {
		return nil, damaged("%v", err)
	}
	return parsed, nil
}

// An absentFamily is the name of a user's family that was not given to Load.
type absentFamily string

func (f absentFamily) String() string { return string(f) }

func (f absentFamily) err() error {
	return errorf("the family %s is not built in, so only the link can be predicted; for more, give the family to Load in a Go program", string(f))
}

func (f absentFamily) Loss(family.Response, []float64) (family.Loss, error) { return nil, f.err() }

func (f absentFamily) Mean(eta []float64) { copy(eta, missing(len(eta))) }

// An absentMeasure is what a file keeps of a user's measure.
type absentMeasure struct {
	name     string
	maximize bool
}

func (m absentMeasure) String() string { return m.name }
func (m absentMeasure) Maximize() bool { return m.maximize }

func (m absentMeasure) Score(cv.Predictions) (float64, error) {
	return 0, errorf("the measure %s is not built in, and only its name was saved", m.name)
}
