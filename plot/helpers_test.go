package plot

import (
	"encoding/xml"
	"io"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat/dataframe"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// sample has predictors of the given names, of which the first two matter, and a
// response of each kind.
func sample(names ...string) *dataframe.Frame {
	const n = 90
	r := rand.New(rand.NewPCG(1, 2))
	column := func(name string, value func(i int) float64) dataframe.Column {
		v := make([]float64, n)
		for i := range v {
			v[i] = value(i)
		}
		return dataframe.Numbers(name, v)
	}
	var columns []dataframe.Column
	for _, name := range names {
		columns = append(columns, column(name, func(int) float64 { return math.Round(3*r.NormFloat64()) / 3 }))
	}
	y := column("y", func(i int) float64 { return 2*columns[0].Floats()[i] - columns[1].Floats()[i] + 2*r.NormFloat64() })
	classes := make([]string, n)
	for i, v := range y.Floats() {
		classes[i] = []string{"<low>", "mid", "top"}[int(min(max(v/2+1.5, 0), 2))]
	}
	return must(dataframe.New(append(columns, y, dataframe.Strings("class", classes),
		column("event", func(i int) float64 { return max(0, math.Copysign(1, y.Floats()[i])) }),
		column("time", func(i int) float64 { return math.Exp(-y.Floats()[i] / 3) }),
		column("w", func(i int) float64 { return float64(i % 4) }),
	)...))
}

// textOf returns the text of a figure's SVG, a line for each piece, after checking
// that it is well-formed and holds nothing but drawing.
func textOf(t *testing.T, fig *Figure) string {
	t.Helper()
	var svg, text strings.Builder
	if err := fig.Encode(&svg, SVG); err != nil {
		t.Fatal(err)
	}
	if strings.Contains(svg.String(), "NaN") || strings.Contains(svg.String(), "Inf,") {
		t.Error("a coordinate is not finite")
	}
	for decoder := xml.NewDecoder(strings.NewReader(svg.String())); ; {
		token, err := decoder.Token()
		if err == io.EOF {
			return text.String()
		} else if err != nil {
			t.Fatal(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			if !strings.Contains(" svg title g path text ", " "+token.Name.Local+" ") {
				t.Errorf("the SVG has an element %s", token.Name.Local)
			}
		case xml.CharData:
			text.WriteString(string(token) + "\n")
		}
	}
}

func contains(t *testing.T, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("%q is missing from %q", want, strings.Join(strings.Fields(text[:min(len(text), 2000)]), " "))
		}
	}
}
