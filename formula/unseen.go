package formula

import (
	"fmt"
	"slices"
)

// otherLevel gathers a factor's rare levels under [Options.Pool], and receives new ones.
const otherLevel = "(other)"

// averaged is the code of a level that training did not see, under [BuildOptions.UnseenAsAverage].
const averaged = -1

// An Unseen lists the rows of a design in which a term has a level that training did not see.
// The term's columns are 0 in those rows, and the caller adds its average effect.
type Unseen struct {
	Term
	Rows []int // indices into the design's rows, ascending
}

// pooled returns sorted levels with the rare ones replaced by otherLevel. That comes last, but
// for missingLevel. Neither missingLevel nor a reference that was asked for is pooled.
func (f *factor) pooled(levels []string) []string {
	var kept, last []string
	for _, level := range levels {
		switch {
		case level == missingLevel && f.indicated:
			last = []string{level}
		case f.pool > 0 && level == otherLevel:
		case f.rows[level] < f.pool && level != f.ref:
			f.rows[otherLevel] += f.rows[level]
			delete(f.rows, level)
		default:
			kept = append(kept, level)
		}
	}
	if f.pool > 0 && f.rows[otherLevel] > 0 {
		kept = append(kept, otherLevel)
	}
	return append(kept, last...)
}

// standIn returns the code that a level gets if it is not among f's, and whether it gets one.
func (f *factor) standIn(o BuildOptions) (code int32, ok bool) {
	switch {
	case f.coding == aboutMean:
		return f.reference, true
	case f.hasOther():
		return f.index[otherLevel], true
	case o.UnseenAsAverage:
		return averaged, true
	}
	return f.reference, o.UnseenAsReference
}

func (f *factor) hasOther() bool {
	_, ok := f.index[otherLevel]
	return ok && f.pool > 0
}

// expectsNew reports whether f has a level for new ones, which then need no warning.
func (f *factor) expectsNew() bool { return f.coding == aboutMean || f.hasOther() }

func (f *factor) unseenError(level string) error {
	return fmt.Errorf("%w %q; the model knows %s", ErrUnseenLevel, level, someOf(f.levels))
}

// codes returns the index of the level of each row of the batch. An unseen level is pooled, or
// else is an error or a warning, as the batch's options say.
func (f *factor) codes(b *batch) []int32 {
	v := b.evaluate(f.arg).asText()
	codes := f.match(v)
	standIn, allowed := f.standIn(b.BuildOptions)
	var unseen []int
	for i, code := range codes {
		if code < 0 {
			codes[i], unseen = standIn, append(unseen, i)
		}
	}
	if unseen == nil || b.err != nil || f.expectsNew() {
		return codes
	}
	level := v.levels[v.codes[unseen[0]]]
	found := fmt.Sprintf("%q has an unseen level, such as %q, in %d of %d rows",
		f.arg.label(), level, len(unseen), len(codes))
	switch {
	case !allowed:
		b.fail(unseen[0], f.arg.label(), f.unseenError(level))
	case standIn == averaged:
		b.warn("%s; it is given the average effect", found)
		if b.unseen == nil {
			b.unseen = map[*factor][]int{}
		}
		b.unseen[f] = unseen
	default:
		b.warn("%s; it is treated as %q", found, f.levels[f.reference])
	}
	return codes
}

// listUnseen returns the terms that have an averaged level in some row of the batch.
func (s *Schema) listUnseen(b *batch) (list []Unseen) {
	if b.unseen == nil {
		return nil
	}
	for _, t := range s.terms {
		var rows []int
		for _, p := range t.parts {
			rows = append(rows, b.unseen[p.factor]...)
		}
		if rows != nil {
			slices.Sort(rows)
			list = append(list, Unseen{t.Term, slices.Compact(rows)})
		}
	}
	return list
}
