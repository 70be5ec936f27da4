package stream

import (
	"cmp"
	"context"
	"errors"
	"hash/maphash"
	"io/fs"
	"iter"
	"math"
	"math/bits"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/internal/model"
)

// A Shard has the fields of lariat.Shard, which documents them and converts to it.
type Shard struct {
	Name   string
	Chunks iter.Seq2[*dataframe.Frame, error]
	Once   bool
}

// A reader makes passes over shards, and knows where it is.
type reader struct {
	ctx    context.Context
	shards []shardState
	seed   maphash.Seed
	passes int
	merger *model.Merger

	start int64 // the rows before the first shard
	// The last frame yielded, as it was read, and its place: its shard, the rows before that, and
	// the rows before the frame within it.
	last                   *dataframe.Frame
	shard                  *shardState
	beforeShard, beforeNow int64
}

// A shardState is a shard with what earlier passes learned of it.
type shardState struct {
	Shard
	read   bool
	digest uint64 // of its rows, if it has been read

	// A shard that can be read once keeps its first frame, so that a look at the
	// columns does not use it up.
	head *dataframe.Frame
	next func() (*dataframe.Frame, error, bool)
	stop func()
	used bool
}

// newReader numbers the shards that have no name. The caller closes the reader.
func newReader(ctx context.Context, shards []Shard) (*reader, error) {
	if len(shards) == 0 {
		return nil, model.Errorf("the stream has no shards; give at least one")
	}
	r := &reader{ctx: ctx, seed: maphash.MakeSeed()}
	for i, shard := range shards {
		if shard.Chunks == nil {
			return nil, model.Errorf("the shard at index %d has no Chunks", i)
		}
		shard.Name = cmp.Or(shard.Name, "shard "+model.Label(float64(i+1)))
		r.shards = append(r.shards, shardState{Shard: shard})
	}
	return r, nil
}

// close releases the shards that can be read once, and were not read to the end.
func (r *reader) close() {
	for _, s := range r.shards {
		if s.stop != nil {
			s.stop()
		}
	}
}

// checkRepeatable finds out early whether a second pass would fail.
func (r *reader) checkRepeatable() error {
	for _, s := range r.shards {
		if s.Once {
			return s.usedUp()
		}
	}
	return nil
}

// usedUp is the error for a second pass over a shard that allows one.
func (s *shardState) usedUp() error {
	return &shardError{s.Name, errors.New("it can be read only once, but this model needs several passes; " +
		"save the data to a file (one pass serves only the Gaussian family, " +
		"with no levels, knots or imputed values to learn)")}
}

// frames is one pass. It fails if a shard's rows differ from those of the last pass,
// since the solver would then be minimising two different losses.
func (r *reader) frames(yield func(*dataframe.Frame, error) bool) {
	r.beforeShard = 0
	for i := range r.shards {
		r.shard, r.beforeNow = &r.shards[i], 0
		sums := digest{}
		for df, err := range r.shard.frames {
			err = cmp.Or(r.ctx.Err(), r.named(err))
			if err == nil && df == nil {
				err = r.named(model.ErrNoFrame)
			}
			r.last = df
			if !yield(r.merger.Merge(df), err) || err != nil {
				return
			}
			sums.add(df, r.seed)
			r.beforeNow += int64(df.Len())
		}
		if r.shard.read && r.shard.digest != sums.total() {
			yield(nil, r.named(errors.New("it changed between passes; fit a copy that nothing is writing to")))
			return
		}
		r.shard.read, r.shard.digest = true, sums.total()
		r.beforeShard += r.beforeNow
	}
	r.passes++
}

// frames yields the shard's own. One that can be read once counts as used only when
// its second frame is asked for, so its first may be looked at many times.
func (s *shardState) frames(yield func(*dataframe.Frame, error) bool) {
	if !s.Once {
		s.Chunks(yield)
		return
	}
	if s.used {
		yield(nil, s.usedUp())
		return
	}
	var err error
	more := true
	if s.next == nil {
		s.next, s.stop = iter.Pull2(s.Chunks)
		s.head, err, more = s.next()
	}
	for df := s.head; more && yield(df, err); df, err, more = s.next() {
		s.used, s.head = true, nil
	}
	s.used = s.used || !more
}

// named adds the current shard's name to an error that lacks it.
func (r *reader) named(err error) error {
	read, _ := errors.AsType[*dataframe.ReadError](err)
	_, opening := errors.AsType[*fs.PathError](err)
	_, named := errors.AsType[*shardError](err)
	// Errors from opening or parsing a file have its path already, and a cancellation is no
	// fault of the shard.
	if err == nil || r.ctx.Err() != nil || read != nil && read.Path != "" || opening || named {
		return err
	}
	return &shardError{r.shard.Name, err}
}

// locate is named for an error about the last frame, whose rows it renumbers
// within the shard, given by how many they are out.
func (r *reader) locate(err error, shift int64) error {
	if row, ok := errors.AsType[*formula.RowError](err); ok {
		return &shardError{r.shard.Name, &formula.RowError{Row: row.Row + int(shift), Term: row.Term, Err: row.Err}}
	}
	// A fault in an option would be the same in any shard.
	if _, ok := errors.AsType[*model.InputError](err); ok {
		return err
	}
	return r.named(err)
}

// A shardError says in which shard an error arose.
type shardError struct {
	shard string
	err   error
}

func (e *shardError) Error() string { return "lariat: " + e.shard + ": " + model.Unprefixed(e.err) }

func (e *shardError) Unwrap() error { return e.err }

// A digest has a running hash of each column, so it does not depend on the chunks.
type digest map[string]uint64

// add extends each column's hash. Text is hashed by its levels, since their codes
// differ from chunk to chunk.
func (d digest) add(df *dataframe.Frame, seed maphash.Seed) {
	// The rotation makes the hash depend on the rows' order. The multiplier is 2⁶⁴ over the
	// golden ratio, which is odd and so loses no bits.
	mix := func(h, v uint64) uint64 { return (bits.RotateLeft64(h, 23) ^ v + 1) * 0x9e3779b97f4a7c15 }
	for _, name := range df.Names() {
		c, _ := df.Column(name) // The name is its own.
		// The code of a missing level is −1, and takes the first entry.
		h, levels := d[name], []uint64{0}
		for _, v := range c.Floats() {
			h = mix(h, math.Float64bits(v))
		}
		for _, level := range c.Levels() {
			levels = append(levels, maphash.String(seed, level))
		}
		for _, code := range c.Codes() {
			h = mix(h, levels[code+1])
		}
		d[name] = h
	}
}

// total joins the columns' hashes, in any order.
func (d digest) total() (sum uint64) {
	for _, h := range d {
		sum += h
	}
	return sum
}
