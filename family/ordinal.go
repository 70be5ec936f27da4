package family

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Ordinal models ordered classes by P(y ≤ k) = F(θₖ − η), as R's polr does, so a larger η means higher
// classes. It takes [Classes], numbered in order, or [Columns] with a count for each class.
//
// The thresholds θ are its [Parameters]. They take the intercept's place, and are not penalised.
// A class that has no weight gets a probability of next to nothing.
type Ordinal struct {
	// Link is the inverse of F: [Logit], which gives proportional odds, or [Probit].
	Link Link
}

// String returns "ordinal" or "ordinal:probit".
func (f Ordinal) String() string {
	if f.Link == Logit {
		return "ordinal"
	}
	return "ordinal:" + f.Link.String()
}

// Mean leaves η as it is: the mean of the latent variable that the thresholds cut. The
// family that [At] gives for a solution has [Description.Probabilities].
func (Ordinal) Mean([]float64) {}

// Totals returns each row's total if y holds counts, and nil otherwise.
func (Ordinal) Totals(y Response) []float64 { return rowTotals(y) }

// Describe implements [Describer].
func (f Ordinal) Describe() Description {
	d := Description{
		Of: f, Title: fmt.Sprintf("Ordinal regression (cumulative %v)", f.Link), Response: OrderedClasses,
		ShiftInvariant: true, Parameters: &Parameters{Thresholds: true, At: f.at},
		LogLikelihood: func(y Response, weights, eta []float64) float64 { return classLikelihood(f, y, weights, eta) },
	}
	if f.Link == Logit {
		d.Ratio = links[Logit].ratio
	}
	return d
}

// Loss implements [Family]. It is the least over the thresholds at each η, and an [Estimator] of them.
func (f Ordinal) Loss(y Response, weights []float64) (Loss, error) {
	c, err := f.cells(y, weights)
	if err != nil {
		return nil, err
	}
	return &profileLoss{binding: binding{f, y, weights}, cells: c}, nil
}

func (f Ordinal) validate() error {
	if f.Link != Logit && f.Link != Probit {
		return fmt.Errorf("family: an ordinal model cannot have the link %v; use Logit or Probit", f.Link)
	}
	return nil
}

func (f Ordinal) cells(y Response, weights []float64) (*cells, error) {
	if err := f.validate(); err != nil {
		return nil, err
	}
	w, err := domain{
		family: f.String(), shape: "two or more classes, numbered in order, or a column of counts for each",
		hasShape: func(y Response) bool { return y.width >= 2 },
		values:   "counts of 0 or more", hasValue: nonNegative,
	}.admit(y, weights)
	if err != nil {
		return nil, err
	}
	return newCells(f.Link, y, w), nil
}

// classLikelihood adds to −L the likelihood of the saturated model, which is 0 unless y holds counts.
func classLikelihood(f Family, y Response, weights, eta []float64) float64 {
	var saturated float64
	for i, total := range rowTotals(y) {
		ways := logGamma(total+1) - xLogX(total)
		for _, counts := range y.columns {
			ways -= logGamma(counts[i]+1) - xLogX(counts[i])
		}
		saturated += weights[i] * ways
	}
	return saturated - lossAt(f, y, weights, eta)
}

// cutOrdinal is an [Ordinal] that has its thresholds.
type cutOrdinal struct {
	Ordinal
	bounds []float64 // class k lies between bounds[k] and bounds[k+1], so both ends are infinite
}

func (f Ordinal) at(thresholds []float64) (Family, error) {
	if !slices.IsSorted(thresholds) {
		return nil, errors.New("family: the thresholds are out of order; give them from the lowest up")
	}
	return &cutOrdinal{f, slices.Concat([]float64{math.Inf(-1)}, thresholds, []float64{math.Inf(1)})}, f.validate()
}

func (f *cutOrdinal) String() string {
	return fmt.Sprint(f.Ordinal, " at ", f.bounds[1:len(f.bounds)-1])
}

func (f *cutOrdinal) Describe() Description {
	d := f.Ordinal.Describe()
	d.Of, d.Parameters, d.ShiftInvariant, d.Additive, d.Probabilities = f, nil, false, true, f.probabilities
	d.LogLikelihood = func(y Response, weights, eta []float64) float64 { return classLikelihood(f, y, weights, eta) }
	return d
}

// probabilities subtracts within the nearer tail, so that a small one keeps its digits.
func (f *cutOrdinal) probabilities(dst []float64, eta float64) {
	tail, below := links[f.Link].probability, 0.0 // the tail at the class's lower bound
	for k := range dst {
		lower, upper := f.bounds[k]-eta, f.bounds[k+1]-eta
		above := tail(-math.Abs(upper))
		dst[k] = math.Abs(above - below)
		if lower < 0 && upper > 0 {
			dst[k] = 1 - above - below
		}
		below = above
	}
}

func (f *cutOrdinal) Loss(y Response, weights []float64) (Loss, error) {
	c, err := f.cells(y, weights)
	if err != nil {
		return nil, err
	}
	if classes := len(f.bounds) - 1; y.width != classes {
		return nil, fmt.Errorf("family: the thresholds make %d classes, but the response is %s; "+
			"give as many classes as the model was fitted to, which Subset keeps", classes, y.describe())
	}
	return &cutLoss{binding{f, y, weights}, c, f.bounds}, nil
}

// cutLoss is the loss at given thresholds.
type cutLoss struct {
	binding
	*cells
	bounds []float64
}

func (l *cutLoss) evaluate(eta []float64) float64 {
	l.gather(eta)
	loss := -l.entropy
	for _, r := range l.runs {
		loss += l.derive(r, l.bounds[r.class], l.bounds[r.class+1]).value
	}
	return nanToInf(loss)
}

func (l *cutLoss) Gradient(grad, eta []float64) float64 {
	loss := l.evaluate(eta)
	l.scatter(grad, l.slope)
	return loss
}

func (l *cutLoss) Hessian(diag, eta []float64) {
	l.evaluate(eta)
	l.scatter(diag, l.lower, l.upper)
}
