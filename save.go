package lariat

import (
	"io"
	"os"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/files/atomicfile"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/saved"
)

// Save writes the result to a JSON file, from which [Load] gives the same
// summary and the same predictions, bit for bit. The training rows are not
// saved, but their summaries are, and those can reveal single values: an extreme, or
// the mean in a level of one row. If Save fails or is interrupted, a file already at
// path stays whole.
func (r *Result) Save(path string) error { return atomicfile.Write(path, r.Encode) }

// Encode is [Result.Save] for a stream, which [Decode] reads.
func (r *Result) Encode(w io.Writer) error { return saved.Encode(w, &r.fit) }

// Load reads a result that [Result.Save] wrote.
//
// A family from outside the module is saved by name: that of its String method,
// or else of its type. Give it among families to use it again. Without it, the
// result has its summary and coefficients, but predicts only the [Link]. One that
// only forwards to a built-in family is saved as that. A penalty is never needed.
func Load(path string, families ...family.Family) (*Result, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	r, err := saved.Decode(f, families)
	if err != nil {
		return nil, model.Errorf("%s: %w", path, err)
	}
	return &Result{*r}, nil
}

// Decode is [Load] for a stream, which it reads to the end.
func Decode(src io.Reader, families ...family.Family) (*Result, error) {
	r, err := saved.Decode(src, families)
	if err != nil {
		return nil, model.Errorf("%w", err)
	}
	return &Result{*r}, nil
}
