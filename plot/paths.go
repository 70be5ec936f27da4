package plot

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/internal/text/document"
	"github.com/lariat-stats/lariat/internal/text/suggest"
	"github.com/lariat-stats/lariat/plot/internal/chart"
)

// PathOptions say what [Paths] shows. The zero value is ready to use.
type PathOptions struct {
	// OriginalScale draws the coefficients in their own units. Otherwise each is
	// multiplied by its column's standard deviation, so that sizes can be compared.
	OriginalScale bool
	// Label names the terms or columns to label. By default they are the 12 with
	// the largest standardised coefficients at the result's λ, and then elsewhere.
	Label []string
}

// mostLabels is about as many names as fit beside a panel.
const mostLabels = 12

var zeroStyle = chart.Style{Colour: chart.Grey, Line: chart.Solid}

// Paths draws each coefficient against λ, in a panel for each class or response.
// The paths without a label are grey. For a relaxed result they are those of the
// penalised fits.
func Paths(res *lariat.Result, opts PathOptions) (*Figure, error) {
	if res == nil {
		return nil, errNoResult
	}
	wanted, err := columnsOf(res, opts.Label)
	if err != nil {
		return nil, err
	}
	path, names := res.Path(), res.Names()
	bends := gatherBends(res, names)
	guides, key := choices(res)
	c := chart.Chart{Key: key}
	styles := map[int]chart.Style{} // A column looks the same in every panel.
	entered, grey := map[int]bool{}, false
	for k, title := range titles(res.Outputs()) {
		p := lambdaPanel(path.Lambda(), sizesOf(path))
		p.Title, p.Y = title, chart.Axis{Label: "Standardised coefficient", Include: []float64{0}}
		if opts.OriginalScale {
			p.Y.Label = "Coefficient"
		}
		p.Guides = append([]chart.Guide{{Horizontal: true, Style: zeroStyle}}, guides...)
		for rank, t := range traces(res, k, wanted, bends) {
			if !opts.OriginalScale {
				floats.Scale(path.Scale[t.column], t.coef)
			}
			points := pointsOf(path.Lambda(), t.coef)
			for j := range t.entered {
				entered[j] = true
			}
			if wanted == nil && rank >= mostLabels || wanted != nil && !wanted[t.column] {
				p.Backdrop, grey = append(p.Backdrop, points), true
				continue
			}
			if _, ok := styles[t.column]; !ok {
				styles[t.column] = chart.Nth(len(styles))
			}
			p.Series = append(p.Series, chart.Series{Name: names[t.column], Points: points, Style: styles[t.column]})
		}
		c.Panels = append(c.Panels, p)
	}
	switch {
	case len(entered) == 0:
		c.Notes = []string{"No column enters the model at these values of λ."}
	case grey:
		some, all := document.Count(len(entered)), document.Plural(len(names), "column")
		c.Notes = []string{fmt.Sprintf("Paths without a label are grey. In all, %s of %s enter the model.", some, all)}
	}
	return newFigure("Coefficient paths", c), nil
}

// A trace is one coefficient along the path.
type trace struct {
	column       int
	coef         []float64
	chosen, peak float64      // standardised sizes: at the result's λ, and the largest
	entered      map[int]bool // those of its columns that ever leave 0
}

// gatherBends maps each column that bends a smooth term to the first that does, and renames that
// and the term's line. A term's bends are drawn as one path, the root of their sum of squares.
func gatherBends(res *lariat.Result, names []string) (first map[int]int) {
	first = map[int]int{}
	variables := res.Schema().Variables()
	for i, t := range res.Schema().Terms() {
		if !variables[i][0].Smooth {
			continue
		}
		names[t.Start] = t.Name + ", line"
		for j := t.Start + 1; j < t.End; j++ {
			first[j], names[j] = t.Start+1, t.Name+", bends"
		}
	}
	return first
}

// traces returns output k's coefficients that are wanted or ever leave 0, largest first.
func traces(res *lariat.Result, k int, wanted map[int]bool, bends map[int]int) []*trace {
	path, chosen := res.Path(), res.Solution().Coef(k)
	byColumn := map[int]*trace{}
	of := func(j int) *trace {
		j = cmp.Or(bends[j], j) // a line comes before any bend, so none is column 0
		if byColumn[j] == nil {
			byColumn[j] = &trace{column: j, coef: make([]float64, len(path.Solutions)), entered: map[int]bool{}}
		}
		return byColumn[j]
	}
	for j := range wanted {
		of(j)
	}
	for at, s := range path.Solutions {
		for i, j := range s.Support {
			coef := s.Slopes[k][i]
			if coef == 0 {
				continue
			}
			t := of(j)
			if bends[j] > 0 {
				coef = math.Hypot(t.coef[at], coef*path.Scale[j]/path.Scale[t.column])
			}
			if !t.entered[j] {
				t.entered[j], t.chosen = true, math.Hypot(t.chosen, chosen[j]*path.Scale[j])
			}
			t.coef[at], t.peak = coef, max(t.peak, math.Abs(coef)*path.Scale[t.column])
		}
	}
	return slices.SortedFunc(maps.Values(byColumn), func(a, b *trace) int {
		return cmp.Or(cmp.Compare(b.chosen, a.chosen), cmp.Compare(b.peak, a.peak), cmp.Compare(a.column, b.column))
	})
}

// columnsOf returns the set of columns that the names of columns or terms stand
// for, which is nil if there are none.
func columnsOf(res *lariat.Result, labels []string) (map[int]bool, error) {
	if len(labels) == 0 {
		return nil, nil
	}
	names, set := res.Names(), map[int]bool{}
	for _, label := range labels {
		if j := slices.Index(names, label); j >= 0 {
			set[j] = true
			continue
		}
		if res.Schema().Options().Matrix {
			return nil, errorf("the matrix has no column %q to label%s", label, suggest.Hint(label, names))
		}
		columns, err := res.Schema().Find(label)
		if err != nil {
			return nil, err
		}
		for _, j := range columns {
			set[j] = true
		}
	}
	return set, nil
}
