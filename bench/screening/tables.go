package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glasso"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/matrix"
	"github.com/lariat-stats/lariat/penalty"
	"github.com/lariat-stats/lariat/screen"
)

var (
	examples   = flag.String("examples", "examples/data", "the `folder` of the example tables")
	ownData    = flag.String("data", "", "a `file` of your own for the part real, in place of the examples")
	ownFormula = flag.String("formula", "y ~ .", "its Gaussian or logistic model")
)

// A study is a path on data that the papers did not use.
type study struct {
	name string
	fit  func(glmpath.Options) (*glmpath.Path, error)
}

// ofTable fits a formula to a file.
func ofTable(name, file string, m lariat.Model) study {
	df := readTable(file)
	return study{name, func(opts glmpath.Options) (*glmpath.Path, error) {
		m.Path = opts
		res, err := m.Fit(context.Background(), df)
		if err != nil {
			return nil, err
		}
		return res.Path(), nil
	}}
}

func readTable(file string) *dataframe.Frame {
	df, err := dataframe.Read(file)
	if err != nil {
		log.Fatal("screening: ", err)
	}
	return df
}

func realStudies() []study {
	if *ownData != "" {
		return []study{ofTable(filepath.Base(*ownData), *ownData, lariat.Model{Formula: *ownFormula})}
	}
	diabetes, tumours := filepath.Join(*examples, "diabetes.csv"), filepath.Join(*examples, "tumours.csv")
	return []study{
		ofTable("diabetes, triples", diabetes, lariat.Model{Formula: "progression ~ (.)^3"}),
		ofTable("tumours, pairs, logistic", tumours, lariat.Model{Formula: "diagnosis ~ (.)^2"}),
		ofTable("diabetes, spline groups", diabetes,
			lariat.Model{Formula: "progression ~ (ns(age, 3) + ns(bmi, 3) + ns(bp, 3) + ns(tc, 3) + ns(ldl, 3) + " +
				"ns(hdl, 3) + ns(ltg, 3) + ns(glucose, 3))^2", Penalty: penalty.Group{}}),
	}
}

// sparseStudies simulate documents, like the newsgroups of Tibshirani et al. (2012). Column j marks a
// word that is in about 4/(j + 10) of them, and every fifth of the first 200 carries a signal.
func sparseStudies() []study {
	const n, p = 1000, 5000
	rng := rand.New(rand.NewPCG(1, p))
	y, start, rows := make([]float64, n), []int{0}, []int32{}
	for j := range p {
		var slope float64
		if j < 200 && j%5 == 0 {
			slope = math.Copysign(2, rng.NormFloat64())
		}
		for _, i := range slices.Sorted(slices.Values(rng.Perm(n)[:2+4*n/(j+10)])) {
			rows, y[i] = append(rows, int32(i)), y[i]+slope
		}
		start = append(start, len(rows))
	}
	for i := range y {
		y[i] += rng.NormFloat64()
	}
	x, _ := matrix.CSC(n, p, start, rows, slices.Repeat([]float64{1}, len(rows))) // The rows ascend.
	of := func(name string, f family.Family, y family.Response) study {
		return study{name, func(opts glmpath.Options) (*glmpath.Path, error) {
			return glmpath.Fit(context.Background(), glmpath.Problem{X: x, Family: f, Y: y}, opts)
		}}
	}
	return []study{
		of("words", family.Gaussian{}, family.Values(y)), of("words, logistic", family.Binomial{}, classes(y)),
	}
}

// path solves 50 values of λ, down to 0.1·λmax. It is nil if the rule does not apply.
func (s study) path(rule screen.Rule, tol float64) *glmpath.Path {
	path, err := s.fit(glmpath.Options{NumLambda: 50, MinRatio: 0.1, Tol: tol, Screen: rule, Threads: 1})
	switch {
	case err != nil && rule == screen.Auto:
		log.Fatalf("screening: %s: %v", s.name, err)
	case err != nil:
		return nil // All that differs from Auto's fit is the rule.
	case len(path.Warnings) > 0:
		log.Fatalf("screening: %s, %v: %s", s.name, rule, path.Warnings[0])
	}
	return path
}

// keptOn gives the columns that each rule keeps, as a mean over the path, with any violations in brackets.
func keptOn(studies func() []study) func(*table) {
	rules := []screen.Rule{screen.None, screen.Safe, screen.BEDPP, screen.SEDPP, screen.StrongBasic, screen.Strong}
	return func(t *table) {
		t.row(append([]string{"Data", "In model"}, headings(rules)...)...)
		for _, s := range studies() {
			inModel := meanOver(s.path(screen.Auto, exact.Tol), func(s glmpath.Solution) int { return len(s.Support) })
			cells := []string{s.name, inModel}
			for _, rule := range rules {
				cells = append(cells, keptCell(s.path(rule, exact.Tol)))
			}
			t.row(cells...)
		}
	}
}

func keptCell(path *glmpath.Path) string {
	if path == nil {
		return "–"
	}
	wrong := 0
	for _, s := range path.Solutions {
		wrong += s.Screening.Violations
	}
	return withViolations(meanOver(path, func(s glmpath.Solution) int { return s.Screening.Kept }), wrong)
}

func withViolations(cell string, violations int) string {
	if violations == 0 {
		return cell
	}
	return fmt.Sprintf("%s (%d)", cell, violations)
}

func meanOver(path *glmpath.Path, count func(glmpath.Solution) int) string {
	var counts []float64
	for _, s := range path.Solutions {
		counts = append(counts, float64(count(s)))
	}
	return roundedMean(counts)
}

// timesOnTables times the same paths, at the default tolerance.
func timesOnTables(t *table) {
	rules := []screen.Rule{screen.None, screen.Strong, screen.SEDPP, screen.GapSphere, screen.Auto}
	t.row(append([]string{"Data"}, headings(rules)...)...)
	for _, s := range slices.Concat(realStudies(), sparseStudies()) {
		applying := rules
		if s.path(screen.SEDPP, 0) == nil {
			applying = without(rules, screen.SEDPP)
		}
		compareRules(t, func(rule screen.Rule) { s.path(rule, 0) }, applying, s.name)
	}
}

// graphical counts the pairs of variables that each rule of the graphical lasso keeps. The
// independent variables are those of Figure 9 of Tibshirani et al. (2012).
func graphical(t *table) {
	noise := normal(1, 100, 300, 0)
	independent, _ := matrix.ColMajor(noise.n, noise.p, noise.x) // The length is n·p.
	var measurements []float64
	tumours := readTable(filepath.Join(*examples, "tumours.csv"))
	for _, name := range tumours.Names() {
		column, _ := tumours.Column(name) // The name is the frame's own.
		measurements = append(measurements, column.Floats()...)
	}
	observed, _ := matrix.ColMajor(tumours.Len(), len(measurements)/tumours.Len(), measurements)

	t.row("Data", "Edges", "`None`", "`Strong`", "`Safe`", "`Auto`", "`Elementwise`")
	for k, x := range []*matrix.Matrix{independent, observed} {
		cells := []string{[]string{"independent", "tumours"}[k], ""}
		for _, rule := range []glasso.Rule{glasso.None, glasso.Strong, glasso.Safe, glasso.Auto, glasso.Elementwise} {
			opts := glasso.Options{NumLambda: 30, MinRatio: 0.5, Tol: exact.Tol, Screen: rule}
			path, err := glasso.Fit(context.Background(), glasso.Problem{X: x}, opts)
			if err != nil {
				log.Fatal("screening: ", err)
			}
			var edges, pairs []float64
			wrong := 0
			for _, s := range path.Solutions {
				edges, pairs = append(edges, float64(s.NumEdges())), append(pairs, float64(s.KeptPairs))
				wrong += s.Violations
			}
			cells[1] = roundedMean(edges)
			cells = append(cells, withViolations(roundedMean(pairs), wrong))
		}
		t.row(cells...)
	}
}

func roundedMean(x []float64) string {
	return strconv.FormatFloat(floats.Sum(x)/float64(len(x)), 'f', 0, 64)
}
