package chart

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/recorder"
)

// A textCanvas notes where each piece of text lands.
type textCanvas struct {
	recorder.Canvas
	*page
	turned []bool // a stack: whether the canvas is at a right angle
	texts  []string
	boxes  []vg.Rectangle
}

func (c *textCanvas) Size() (w, h vg.Length) { return c.width, c.height }
func (c *textCanvas) Push()                  { c.turned = append(c.turned, false) }
func (c *textCanvas) Pop()                   { c.turned = c.turned[:len(c.turned)-1] }
func (c *textCanvas) Rotate(angle float64)   { c.turned[len(c.turned)-1] = angle != 0 }

func (c *textCanvas) FillString(face font.Face, at vg.Point, text string) {
	size := face.Font.Size
	box := vg.Rectangle{Min: vg.Point{X: at.X, Y: at.Y - 0.21*size}, Max: vg.Point{X: at.X + face.Width(text), Y: at.Y + 0.73*size}}
	if slices.Contains(c.turned, true) {
		box = vg.Rectangle{Min: vg.Point{X: -box.Max.Y, Y: box.Min.X}, Max: vg.Point{X: -box.Min.Y, Y: box.Max.X}}
	}
	c.texts, c.boxes = append(c.texts, text), append(c.boxes, box)
}

func randomChart(r *rand.Rand) Chart {
	name := func() string {
		return strings.Repeat([]string{"x", "Wide name ", "年齢", "возраст", "\x1b<&>"}[r.IntN(5)], 1+r.IntN(3)*r.IntN(9))
	}
	values := func(log bool) func() float64 {
		unit := math.Pow(10, []float64{-200, -7, -2, 0, 0, 3, 9, 300}[r.IntN(8)])
		width := []float64{0, 1e-7, 0.3, 1, 6}[r.IntN(5)]
		return func() float64 {
			if log && r.IntN(40) == 0 {
				return 0
			} else if log {
				return unit * math.Exp(width*(2*r.Float64()-1))
			}
			return unit * (1 + width*r.NormFloat64())
		}
	}
	c := Chart{Title: name(), Notes: []string{name()}}
	for i := range r.IntN(9) {
		c.Key = append(c.Key, Entry{name(), Nth(i)})
	}
	listed := r.IntN(4) == 0
	for range 1 + r.IntN(3) {
		p := Panel{Title: name(), X: Axis{Label: "λ", Log: r.IntN(2) == 0, Falling: true}, Y: Axis{Label: "Standardised coefficient"}, TopLabel: "Columns"}
		x, y := values(p.X.Log), values(false)
		for i := range 1 + r.IntN(40) {
			s := Series{Name: name(), Points: []Point{{x(), y()}, {x(), y()}}, Style: Nth(i)}
			if listed {
				p.Rows, s.Name, s.Points = append(p.Rows, s.Name), "", []Point{{x(), float64(i)}}
			}
			p.Series, p.Top = append(p.Series, s), append(p.Top, Tick{s.Points[0].X, fmt.Sprint(r.IntN(5000))})
		}
		c.Panels = append(c.Panels, p)
	}
	return c
}

func TestTextNeitherOverlapsNorLeavesThePage(t *testing.T) {
	l, err := newLettering(nil, false)
	if err != nil {
		t.Fatal(err)
	}
	for seed := range uint64(80) {
		r := rand.New(rand.NewPCG(seed, 1))
		c := &textCanvas{page: newPage(randomChart(r), l, vg.Length(250+r.IntN(500)), 0)}
		if err := c.draw(c); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if len(c.texts) < 5 {
			t.Fatalf("seed %d: only %q was written", seed, c.texts)
		}
		for i, a := range c.boxes {
			if !(a.Min.X >= 0 && a.Min.Y >= 0 && a.Max.X <= c.width && a.Max.Y <= c.height) {
				t.Errorf("seed %d: %q is cut off at %v", seed, c.texts[i], a)
			}
			for j, b := range c.boxes[:i] {
				if a.Min.X < b.Max.X && b.Min.X < a.Max.X && a.Min.Y < b.Max.Y && b.Min.Y < a.Max.Y {
					t.Errorf("seed %d: %q overlaps %q", seed, c.texts[i], c.texts[j])
				}
			}
		}
	}
}

func TestTooSmallIsRefused(t *testing.T) {
	c := Chart{Panels: []Panel{{Rows: make([]string, 30)}}}
	if err := c.SVG(new(strings.Builder), Medium{Width: 400, Height: 200}); !errors.Is(err, errCramped) {
		t.Errorf("got %v", err)
	}
}

func TestSVGTextKeepsItsWidthInAnyFont(t *testing.T) {
	var svg strings.Builder
	c := Chart{Title: "0&0", Panels: []Panel{{Rows: []string{"年"}, X: Axis{Label: "λ", Include: []float64{0, 1}}}}}
	if err := c.SVG(&svg, Medium{Width: 400}); err != nil {
		t.Fatal(err)
	}
	texts, pinned := strings.Count(svg.String(), "<text "), strings.Count(svg.String(), "textLength")
	if pinned != texts-1 || !strings.Contains(svg.String(), `textLength="21.4"`) {
		t.Errorf("%d of %d texts have a length in %s", pinned, texts, &svg)
	}
}

func TestSpreadMovesLabelsLeast(t *testing.T) {
	got := spread([]vg.Length{0, 50, 50, 50, 99, 100}, 10, 5, 100)
	if want := []vg.Length{5, 40, 50, 60, 90, 100}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTicks(t *testing.T) {
	for want, axis := range map[string]Axis{
		"0 0.2 0.4 0.6 0.8 1.0":   {Include: []float64{0, 1}},
		"−2e7 −1e7 0 1e7 2e7 3e7": {Include: []float64{-2e7, 3e7}},
		"0 0.001 0.01 0.1 1 10":   {Log: true, Include: []float64{0, 0.001, 50}},
		"0.25":                    {Log: true, Include: []float64{0.25}},
	} {
		var labels []string
		for _, tick := range newScale(axis).ticks(400, func(string) vg.Length { return 30 }) {
			labels = append(labels, tick.Label)
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestSpelling(t *testing.T) {
	l, _ := newLettering(nil, false)
	if got, want := l.spell("λя年\x1b אב x"), `λя\u5e74\x1b בא x`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestFilesStaySmall(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	var paths, cloud Panel
	for range 5000 {
		line, end := make([]Point, 100), r.NormFloat64()
		for k := range line {
			line[k] = Point{float64(k), end / (1 + math.Exp(5-float64(k)/10))}
		}
		paths.Backdrop = append(paths.Backdrop, line)
	}
	for range 1_000_000 {
		cloud.Cloud = append(cloud.Cloud, Point{r.NormFloat64(), r.NormFloat64()})
	}
	for i, p := range []Panel{paths, cloud} {
		var svg strings.Builder
		if err := (Chart{Panels: []Panel{p}}).SVG(&svg, Medium{Width: 468}); err != nil || svg.Len() > 500_000 || svg.Len() < 20_000 {
			t.Errorf("panel %d: %d bytes, error %v", i, svg.Len(), err)
		}
	}
}
