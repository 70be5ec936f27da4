package lariat

import (
	"context"
	"iter"
	"os"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/stream"
)

// A Shard is one of the pieces, such as files, in which a long table comes.
type Shard struct {
	// Name is how errors refer to the shard.
	Name string
	// Chunks yields the rows, a frame at a time. Each range over it must give the
	// same rows, which is checked.
	Chunks iter.Seq2[*dataframe.Frame, error]
	// Once says that Chunks can be ranged over only once, as with a pipe. A model
	// that needs a second pass is then refused.
	Once bool
}

// Files returns a shard for each file, which [dataframe.Scan] will read with the
// given options. The path "-" is standard input.
func Files(paths []string, opts ...dataframe.Option) []Shard {
	shards := make([]Shard, len(paths))
	for i, path := range paths {
		info, err := os.Stat(path) // If it fails, so will the reading.
		once := err == nil && info.Mode()&(os.ModeNamedPipe|os.ModeCharDevice|os.ModeSocket) != 0
		shards[i] = Shard{path, dataframe.Scan(path, opts...), once}
		if path == "-" {
			shards[i].Name, shards[i].Once = "standard input", true
		}
	}
	return shards
}

func streamShards(data []Shard) []stream.Shard {
	return model.Map(data, func(s Shard) stream.Shard { return stream.Shard(s) })
}

// FitStream is [Model.Fit] for data too long to hold, in memory that does not
// grow with the rows. The shards are read in order, as one table.
//
// A Gaussian model takes one pass, after any that the formula needs to learn its
// levels, knots or imputed values. Other families take one to three for each λ;
// see [Result.Passes]. A Cox model cannot be streamed.
//
// An error in the data names the shard and the row in it.
func (m Model) FitStream(ctx context.Context, data []Shard) (*Result, error) {
	return newResult(stream.Fit(ctx, model.Definition(m), streamShards(data)))
}

// CVStream is [Model.CV] for the data of [Model.FitStream]. For a Gaussian model
// the same one pass serves every fold and α. For others, the folds and α values
// share each pass, and take about twice the passes of a single fit.
//
// Folds come from m.FoldColumn, or else from a hash of opts.Seed with each row's
// m.GroupColumn or its position among all the rows. They do not depend on where
// the data are cut into shards or chunks, and are not stratified. The other ways
// to split rows, and the measures AUC and concordance, need the rows in memory.
func (m Model) CVStream(ctx context.Context, data []Shard, opts cv.Options) (*Result, error) {
	return newResult(stream.CV(ctx, model.Definition(m), streamShards(data), opts))
}

// Passes returns how many times [Model.FitStream] or [Model.CVStream] read all
// the data. For any other result, or one that was loaded, it returns 0.
func (r *Result) Passes() int { return r.fit.Passes }

// Moments are all that a Gaussian model needs of its rows: the formula's schema,
// and the weighted means and cross-products of each fold. Their size does not
// grow with the rows. They can be read from shards on different machines,
// encoded, added together, and then fitted under any penalty.
//
// The zero value is ready for [Moments.Add] or [Moments.UnmarshalBinary].
type Moments struct {
	sums stream.Moments
}

// held returns the moments within s, or nil if s is nil.
func (s *Moments) held() *stream.Moments {
	if s == nil {
		return nil
	}
	return &s.sums
}

// NewMoments returns the moments of no rows, for the formula as learned from data
// and for the folds that [Model.CVStream] would use. Unless the formula has
// levels, knots or imputed values to learn, it reads only the first chunk.
func (m Model) NewMoments(ctx context.Context, data []Shard, opts cv.Options) (*Moments, error) {
	sums, err := stream.NewMoments(ctx, model.Definition(m), streamShards(data), opts)
	if err != nil {
		return nil, public(err)
	}
	return &Moments{*sums}, nil
}

// Rows returns the number of rows of positive weight that have been taken in.
func (s *Moments) Rows() int { return s.sums.Rows() }

// Read takes in the rows of a shard, or none if it fails. The number of rows in
// all earlier shards, usable or not, places this one's in random folds; it plays
// no part if there is a fold or group column.
func (s *Moments) Read(ctx context.Context, shard Shard, rowsBefore int64) error {
	return public(s.sums.Read(ctx, stream.Shard(shard), rowsBefore))
}

// Add takes in the rows of other, which it does not modify. Both must come from
// the same [Model.NewMoments], or from calls that learned the same. The order of
// additions affects only rounding.
func (s *Moments) Add(other *Moments) error { return s.sums.Add(other.held()) }

// MarshalBinary encodes the moments exactly, with a version and a checksum. For
// q columns and responses together, each fold takes about 4q² bytes.
func (s *Moments) MarshalBinary() ([]byte, error) { return s.sums.MarshalBinary() }

// UnmarshalBinary replaces s with what [Moments.MarshalBinary] encoded, unless
// data are damaged or do not agree with themselves.
func (s *Moments) UnmarshalBinary(data []byte) error { return s.sums.UnmarshalBinary(data) }

// FitMoments is [Model.Fit] for the rows that sums describe. The model must have
// the formula, columns and treatment of missing values that made them; its
// penalty and path may be any.
func (m Model) FitMoments(ctx context.Context, sums *Moments) (*Result, error) {
	return newResult(stream.FitMoments(ctx, model.Definition(m), sums.held()))
}

// CVMoments is [Model.CV] for the moments of [Model.FitMoments], whose folds are
// already settled. The measure must be the deviance or the mean squared error.
func (m Model) CVMoments(ctx context.Context, sums *Moments, opts cv.Options) (*Result, error) {
	return newResult(stream.CVMoments(ctx, model.Definition(m), sums.held(), opts))
}
