package cases

import (
	"cmp"
	"errors"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// A factor gives each code of a labelled variable its level.
type factor struct {
	levels map[Code]string
	order  []string
}

// findFactors decides which labelled variables are factors. Labels are also used to annotate a
// few values of a measurement, as in "90 or older" or the ends of a scale. So numbers are a
// factor only if most of their distinct values have labels, or if they are wanted as text.
func (r *reader) findFactors() error {
	seen := map[*column]map[Code]bool{}
	var open []*column
	for _, c := range r.columns {
		if len(c.Labels) > 0 && c.Date == nil && c.want != format.AsNumber {
			open, seen[c] = append(open, c), map[Code]bool{}
		}
	}
	for rows := r.Rows(); len(open) > 0; {
		row, err := rows.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return err
		}
		open = slices.DeleteFunc(open, func(c *column) bool {
			codes := seen[c]
			if code, ok := r.code(c, row); ok {
				codes[code] = true
			}
			return !c.isText() && len(codes) > 2*len(c.Labels)
		})
	}
	for _, c := range open {
		labelled := 0
		for code := range seen[c] {
			if _, ok := c.Labels[code]; ok {
				labelled++
			}
		}
		if c.isText() || 2*labelled > len(seen[c]) || len(seen[c]) == 0 {
			c.factor = r.newFactor(c, seen[c])
		}
	}
	return nil
}

func (c *column) isText() bool { return c.Text != nil || c.want == format.AsText }

// newFactor orders the levels by their codes. A code with no label stands for itself, and
// codes that share a label keep their number beside it, so that they stay apart.
func (r *reader) newFactor(c *column, codes map[Code]bool) *factor {
	for code := range c.Labels {
		if c.Text != nil && code.Text != "" || c.Text == nil && !slices.Contains(r.missing, code.Number) {
			codes[code] = true
		}
	}
	spell := func(code Code) string {
		if c.Text != nil {
			return r.text.decode(code.Text)
		}
		return strconv.FormatFloat(code.Number, 'f', -1, 64)
	}
	f, uses := &factor{levels: map[Code]string{}}, map[string]int{}
	sorted := slices.SortedFunc(maps.Keys(codes), func(a, b Code) int {
		return cmp.Or(cmp.Compare(a.Number, b.Number), strings.Compare(a.Text, b.Text))
	})
	for _, code := range sorted {
		level := cmp.Or(strings.TrimSpace(r.text.decode(c.Labels[code])), spell(code))
		f.levels[code] = level
		uses[level]++
	}
	for _, code := range sorted {
		if uses[f.levels[code]] > 1 {
			f.levels[code] += " (" + spell(code) + ")"
		}
		f.order = append(f.order, f.levels[code])
	}
	f.order = format.Extend(nil, f.order)
	return f
}
