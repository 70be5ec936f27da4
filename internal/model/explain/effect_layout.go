package explain

import (
	"cmp"
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/text/document"
)

// pointsShown is where a document's table of an effect stops.
const pointsShown = 100

// axisKey names the column of axis a: "value", "by", "by2" and so on.
func axisKey(a int) string {
	if a < 2 {
		return []string{"value", "by"}[a]
	}
	return "by" + strconv.Itoa(a)
}

// renamed returns c under another name.
func renamed(c dataframe.Column, name string) dataframe.Column {
	switch c.Kind() {
	case dataframe.Text:
		return dataframe.Strings(name, model.Map(numeric.Sequence(c.Len()), c.Cell))
	case dataframe.Bool:
		return dataframe.Bools(name, model.Map(c.Floats(), func(v float64) bool { return v != 0 }))
	case dataframe.Time:
		return dataframe.Times(name, model.Map(c.Floats(), dateOf))
	}
	return dataframe.Numbers(name, c.Floats())
}

// columns returns those of the effect's frame. With several outputs, every point is repeated for each.
func (f *Effect) columns() (columns []dataframe.Column) {
	n, outputs := len(f.points), max(1, len(f.outputs))
	repeated := *f
	repeated.points = slices.Repeat(f.points, outputs)
	for a := range f.axes {
		columns = append(columns, renamed(repeated.column(a), axisKey(a)))
	}
	rows := numeric.Sequence(n * outputs)
	if f.outputs != nil {
		names := model.Map(rows, func(i int) string { return f.outputs[i/n] })
		columns = append(columns, dataframe.Strings("output", names))
	}
	add := func(name string, values []float64) {
		if len(values) > 0 {
			columns = append(columns, dataframe.Numbers(name, values))
		}
	}
	add("effect", f.effect)
	add("ratio", f.ratios())
	columns = append(columns, dataframe.Bools("base", model.Map(rows, func(i int) bool { return i%n == f.base })))
	columns = append(columns, f.bands.columns(outputs)...)
	add("percentile", numeric.Pick(f.axes[0].percentiles, repeated.indices(0)))
	add("rows", slices.Repeat(f.rows, outputs))
	add("weight", slices.Repeat(f.weight, outputs))
	add("exposure", slices.Repeat(f.exposure, outputs))
	return columns
}

// Frame returns a row for each point and output.
func (f *Effect) Frame() *dataframe.Frame {
	table, _ := dataframe.New(f.columns()...) // They have one length and distinct names.
	return table
}

// MarshalJSON gives the frame's rows as objects. Those for a missing value are listed apart,
// so that a curve has only numbers.
func (f *Effect) MarshalJSON() ([]byte, error) {
	columns := f.columns()
	var points, missing []json.RawMessage
	for i := range columns[0].Len() {
		row := model.Record(columns, i)
		if slices.ContainsFunc(columns[:len(f.axes)], func(c dataframe.Column) bool { return c.IsMissing(i) }) {
			missing = append(missing, row)
		} else {
			points = append(points, row)
		}
	}
	return json.Marshal(struct {
		Lambda    float64           `json:"lambda"`
		Terms     []string          `json:"terms"`
		Variables []string          `json:"variables"`
		Ratio     string            `json:"ratio_name,omitempty"`
		Effect    []json.RawMessage `json:"effect"`
		Missing   []json.RawMessage `json:"missing,omitempty"`
		Notes     []string          `json:"notes,omitempty"`
	}{f.lambda, f.Terms, f.Variables, f.Ratio, points, missing, f.Notes})
}

// Document gives the effect at a curve's landmarks, or at the levels.
func (f *Effect) Document() document.Document {
	if f.bands != nil {
		f = f.bands.effect
	}
	d := document.Document{
		Title: "Effect of " + strings.Join(f.Variables, " by ") + " at λ = " + document.Number(f.lambda),
		Notes: f.Notes,
	}
	d.Add("Made of", model.Listed(f.Terms))
	values := model.Map(numeric.Sequence(len(f.axes)), f.column)
	name := func(i int) string {
		return strings.Join(model.Map(values, func(c dataframe.Column) string { return label(c, i) }), ", ")
	}
	t := document.Table{Header: []string{strings.Join(f.Variables, ", ")}}
	var cells []func(i int) string
	add := func(heading string, values []float64, spell func(float64) string) {
		if values != nil {
			t.Header, cells = append(t.Header, heading), append(cells, func(i int) string { return spell(values[i]) })
		}
	}
	n, ratios := len(f.points), f.ratios()
	for k := range max(1, len(f.outputs)) {
		heading, of := "Effect", ""
		if f.outputs != nil {
			heading, of = f.outputs[k], ", "+f.outputs[k]
		}
		add(heading, f.effect[k*n:], document.Number)
		if ratios != nil {
			add(f.Ratio+of, ratios[k*n:], document.Number)
		}
	}
	add("Percentile", numeric.Pick(f.axes[0].percentiles, f.indices(0)), func(p float64) string {
		return strings.TrimPrefix(model.Label(p), "NaN")
	})
	add("Rows", f.rows, func(rows float64) string { return document.Count(int(rows)) })
	add("Weight", f.weight, document.Number)
	add("Exposure", f.exposure, document.Number)
	var shown []int
	shown, t.Footer = f.shown()
	for _, i := range shown {
		row := []string{name(i)}
		if i == f.base {
			row[0] += " (base)"
		}
		for _, cell := range cells {
			row = append(row, cell(i))
		}
		t.Rows = append(t.Rows, row)
	}
	d.Tables = append(d.Tables, t)
	return d
}

// shown picks the points to list, and says which are left out. Of too many levels, it keeps
// the base and those with the most rows.
func (f *Effect) shown() (shown []int, footer string) {
	shown = numeric.Sequence(len(f.points))
	if marks, along := f.axes[0].landmarks, f.indices(0); marks != nil {
		shown = slices.DeleteFunc(shown, func(i int) bool { return i != f.base && !slices.Contains(marks, along[i]) })
		footer = "These are some of the curve's " + document.Plural(len(f.points), "point") + "."
	}
	if len(shown) <= pointsShown {
		return shown, footer
	}
	footer = "These are " + document.Count(pointsShown) + " of the " + document.Plural(len(f.points), "point") + "."
	if f.rows != nil {
		footer = "Not shown: " + document.Plural(len(shown)-pointsShown, "level") + " with no more rows than these."
		slices.SortStableFunc(shown, func(i, j int) int { return cmp.Compare(f.rows[j], f.rows[i]) })
	}
	shown = shown[:pointsShown]
	if !slices.Contains(shown, f.base) {
		shown[pointsShown-1] = f.base
	}
	slices.Sort(shown)
	return shown, footer
}
