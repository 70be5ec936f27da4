package dataframe

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/text/spelling"
)

// checkUnmatched refuses left rows without a match, unless that is allowed and looks intended.
func (j *join) checkUnmatched(rows []int) error {
	if len(rows) == 0 {
		return nil
	}
	if err := j.checkNearMisses(rows); err != nil {
		return err
	}
	if j.Kind == StrictJoin {
		return fmt.Errorf("the right frame has no match for %s of the left, first row %d with %s; "+
			"set Kind to LeftJoin to keep them, or to InnerJoin to drop them",
			plural(len(rows), "row"), rows[0]+1, j.spell(rows[0]))
	}
	for _, key := range j.keys {
		if k := slices.IndexFunc(rows, key.IsMissing); k >= 0 && j.Kind == InnerJoin {
			return fmt.Errorf("the key %q is missing in row %d of the left frame, which an inner join would lose; "+
				"filter such rows out first, or use LeftJoin", key.name, rows[k]+1)
		}
	}
	return nil
}

// checkNearMisses matches the rows again, with text keys spelled loosely.
func (j *join) checkNearMisses(unmatched []int) error {
	if j.Exact {
		return nil
	}
	loose, merged := slices.Clone(j.keys), false
	for k, key := range j.keys {
		if key.kind == Text {
			loose[k] = key.numberAlike()
			merged = merged || slices.Max(loose[k].floats) != float64(len(key.levels))
		}
	}
	if !merged {
		return nil
	}
	_, matches := j.index(loose)
	for _, i := range unmatched {
		if found := matches(i); len(found) > 0 {
			return fmt.Errorf("row %d of the left frame has %s, and row %d of the right has %s; "+
				"spell them alike with Column.Recode, or set Exact if they do differ",
				i+1, j.spell(i), found[0]-j.left.rows+1, j.spell(found[0]))
		}
	}
	return nil
}

// numberAlike numbers a Text column's values from 1, with one number for those that look alike.
func (c Column) numberAlike() Column {
	dict := dictionary{index: make(map[string]int32, len(c.levels))}
	numberOf := numeric.NaNs(1 + len(c.levels))
	for code, level := range c.levels {
		// A spreadsheet strips leading zeros, and pandas writes 7.0 where a column has gaps.
		key := strings.TrimSuffix(strings.TrimLeft(spelling.Key(level), "0"), ".0")
		numberOf[code+1] = float64(1 + dict.code(cmp.Or(key, "0")))
	}
	numbers := make([]float64, len(c.codes))
	for i, code := range c.codes {
		numbers[i] = numberOf[code+1]
	}
	return Numbers(c.name, numbers)
}

// spell writes a row's keys for a message.
func (j *join) spell(row int) string {
	parts := make([]string, len(j.keys))
	for k, key := range j.keys {
		value := key.shown(row)
		if key.kind == Text && !key.IsMissing(row) {
			value = excerpt(key.Cell(row))
		} else if key.kind == Number {
			value = cmp.Or(key.Cell(row), value)
		}
		parts[k] = shown(key.name) + " = " + value
	}
	return strings.Join(parts, ", ")
}
