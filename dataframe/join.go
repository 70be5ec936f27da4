package dataframe

import (
	"errors"
	"fmt"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/memory"
	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// A JoinKind says what becomes of rows that match none in the other frame.
type JoinKind uint8

// The kinds of join.
const (
	StrictJoin JoinKind = iota // a left row without a match is an error
	InnerJoin                  // it is dropped
	LeftJoin                   // it is kept, with missing values
	FullJoin                   // so too are the right rows without one, at the end
)

// JoinOptions say how [Frame.Join] matches rows. Only On is required.
type JoinOptions struct {
	// On names the key columns, and RightOn those of the right frame if they are called otherwise.
	On, RightOn []string
	Kind        JoinKind
	// Many lets a left row match several right rows, and so be repeated.
	Many bool
	// Suffix is added to the name of a right column that the left frame has too.
	Suffix string
	// Exact says that text keys which look alike, such as 007 and 7 or Leeds and LEEDS, do differ.
	Exact bool
}

// Join returns the rows of f, in order, each with the other columns of the row of right that has
// the same keys. A missing key matches nothing.
//
// Rows are lost or repeated only as opts allows. It is an error if a key matches several rows, if
// keys are of different kinds, if one lacks a match only for its case, blanks or leading zeros, if
// an inner join would drop a row for a missing key, or if both frames have a column that is no key.
func (f *Frame) Join(right *Frame, opts JoinOptions) (*Frame, error) {
	j, err := newJoin(f, right, opts)
	if err != nil {
		return nil, err
	}
	added, err := j.otherColumns()
	if err != nil {
		return nil, err
	}
	leftRows, rightRows, err := j.match()
	if err != nil {
		return nil, err
	}
	// The usual join looks up one row for each, and then the left columns need no copy.
	cols := slices.Clone(f.cols)
	if !slices.Equal(leftRows, numeric.Sequence(f.rows)) {
		cols = f.take(leftRows).cols
	}
	if first := slices.Index(leftRows, noRow); first >= 0 {
		// A row that only the right frame has takes its keys from there.
		for k := first; k < len(leftRows); k++ {
			leftRows[k] = f.rows + rightRows[k]
		}
		for _, key := range j.keys {
			cols[f.index[key.name]] = key.take(leftRows)
		}
	}
	return New(append(cols, added.take(rightRows).cols...)...)
}

// A join numbers the rows of the right frame after those of the left.
type join struct {
	JoinOptions
	left, right *Frame
	keys        []Column // of both frames, under the left's names
}

func newJoin(left, right *Frame, opts JoinOptions) (*join, error) {
	if opts.RightOn == nil {
		opts.RightOn = opts.On
	}
	switch {
	case right == nil:
		return nil, errors.New("the right frame is nil")
	case len(opts.On) == 0:
		return nil, errors.New("a join needs keys; name their columns in On")
	case len(opts.On) != len(opts.RightOn):
		return nil, fmt.Errorf("the join has %s in On, but %d in RightOn",
			plural(len(opts.On), "key"), len(opts.RightOn))
	case opts.Kind > FullJoin:
		return nil, fmt.Errorf("the kind of join is %d; use one such as dataframe.LeftJoin", opts.Kind)
	}
	leftKeys, err := left.columns(opts.On)
	if err != nil {
		return nil, fmt.Errorf("the left frame has %w", err)
	}
	rightKeys, err := right.columns(opts.RightOn)
	if err != nil {
		return nil, fmt.Errorf("the right frame has %w", err)
	}
	j := &join{JoinOptions: opts, left: left, right: right}
	for k, key := range leftKeys {
		if other := rightKeys[k]; key.kind != other.kind {
			return nil, fmt.Errorf("the key %q is %v on the left, but %q is %v on the right; "+
				"read both with dataframe.AsNumber, for which 007 is 7, or with dataframe.AsText",
				key.name, key.kind, other.name, other.kind)
		}
		j.keys = append(j.keys, stack(key, rightKeys[k]))
	}
	return j, nil
}

// otherColumns returns the right frame without its keys, and with names that the left lacks.
func (j *join) otherColumns() (*Frame, error) {
	var cols []Column
	for _, c := range j.right.cols {
		if slices.Contains(j.RightOn, c.name) {
			continue
		}
		if _, clash := j.left.index[c.name]; clash {
			c.name += j.Suffix
		}
		if _, clash := j.left.index[c.name]; clash {
			return nil, fmt.Errorf("both frames have a column %q; drop or rename one, add it to On, or set Suffix",
				c.name)
		}
		cols = append(cols, c)
	}
	return New(cols...)
}

// match returns the row of each frame, or [noRow], that makes each row of the result.
func (j *join) match() (leftRows, rightRows []int, err error) {
	n := j.left.rows
	groups, matches := j.index(j.keys)
	size, unmatched := 0, []int(nil)
	for i := range n {
		found := matches(i)
		if len(found) > 1 && !j.Many {
			return nil, nil, fmt.Errorf("%s is in %d rows of the right frame, first %d and %d, which would repeat "+
				"row %d of the left; aggregate them, add a key, or set Many",
				j.spell(i), len(found), found[0]-n+1, found[1]-n+1, i+1)
		}
		if len(found) == 0 {
			unmatched = append(unmatched, i)
		}
		size += max(1, len(found))
	}
	if err := j.checkUnmatched(unmatched); err != nil {
		return nil, nil, err
	}
	if err := memory.Check(8 * float64(size) * float64(2+len(j.left.cols)+len(j.right.cols))); err != nil && size > n {
		return nil, nil, fmt.Errorf("the join has %d rows, and %w; add a key, or aggregate first", size, err)
	}
	leftRows, rightRows = make([]int, 0, size), make([]int, 0, size)
	used := make([]bool, groups.distinct+1)
	for i := range n {
		found := matches(i)
		for _, r := range found {
			leftRows, rightRows = append(leftRows, i), append(rightRows, r-n)
			used[groups.of[i]] = true
		}
		if len(found) == 0 && j.Kind != InnerJoin {
			leftRows, rightRows = append(leftRows, i), append(rightRows, noRow)
		}
	}
	for r := 0; j.Kind == FullJoin && r < j.right.rows; r++ {
		if !used[groups.of[n+r]] {
			leftRows, rightRows = append(leftRows, noRow), append(rightRows, r)
		}
	}
	return leftRows, rightRows, nil
}

// index groups the rows by some keys, and returns a function that gives a row's matches on the right.
func (j *join) index(keys []Column) (groups ranking, matches func(row int) []int) {
	n := j.left.rows + j.right.rows
	ranks := rankEach(n, keys)
	complete := slices.DeleteFunc(numeric.Sequence(n)[j.left.rows:], func(i int) bool {
		return slices.ContainsFunc(ranks, func(r ranking) bool { return r.of[i] == r.distinct })
	})
	groups = combine(n, ranks...)
	sorted, starts := groups.sort(complete)
	return groups, func(row int) []int { return sorted[starts[groups.of[row]]:starts[groups.of[row]+1]] }
}
