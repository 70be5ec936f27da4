package family

import (
	"errors"
	"fmt"
	"math"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/stats/riskset"
)

// ErrNoEvents reports a survival response in which no row of positive weight has an event.
var ErrNoEvents = errors.New("family: there are no events, and a Cox model needs at least one; " +
	"check how the status is coded and that the events have weight")

// Ties is a rule for events that share a time.
type Ties int

// The rules for ties.
const (
	Breslow Ties = iota // tied rows all stay at risk, as in glmnet
	Efron               // tied rows leave by equal shares, as in R's coxph
)

// String returns "breslow" or "efron".
func (t Ties) String() string {
	switch t {
	case Breslow:
		return "breslow"
	case Efron:
		return "efron"
	}
	return fmt.Sprintf("Ties(%d)", int(t))
}

// Cox is the proportional hazards model, which has no intercept. It takes [Survival] or
// [Intervals], stratified or not. A row censored at an event time is at risk then.
//
// Its loss is ℓ_sat − ℓ, where ℓ is the log partial likelihood and ℓ_sat its least upper
// bound: under Breslow's rule −Σ d·log d, with d the weight of the events at a time.
// The loss is [Coupled], and is not a sum over rows.
type Cox struct {
	Ties Ties
}

// String returns "cox" or "cox:efron".
func (f Cox) String() string {
	if f.Ties == Breslow {
		return "cox"
	}
	return "cox:" + f.Ties.String()
}

// Mean turns each predictor into a relative risk.
func (Cox) Mean(eta []float64) { kernel.Exp(eta, eta) }

// Describe implements [Describer].
func (f Cox) Describe() Description {
	title := "Cox regression (Breslow ties)"
	if f.Ties == Efron {
		title = "Cox regression (Efron ties)"
	}
	return Description{
		Of: f, Title: title, Ratio: "Hazard ratio", Response: EventTimes,
		ShiftInvariant: true, PartialLikelihood: true, Ties: f.Ties,
		Link:          math.Log,
		LogLikelihood: f.logLikelihood,
		Stop:          StopRule{Saturated: 0.99, Gain: 1e-3, Steps: 4, Relative: true},
	}
}

func (f Cox) riskSets(y Response, weights []float64) *riskset.Sets {
	data := riskset.Data{
		Start: y.start, Stop: y.stop, Event: y.events, Competing: y.competing,
		Stratum: y.strata, Weight: weights, Order: y.order,
	}
	return riskset.New(data, f.Ties == Efron)
}

func (f Cox) logLikelihood(y Response, weights, eta []float64) float64 {
	model := f.riskSets(y, weights).Model()
	model.Set(eta)
	return model.LogLikelihood()
}

// Loss implements [Family]. It returns [ErrNoEvents] if there are none.
func (f Cox) Loss(y Response, weights []float64) (Loss, error) {
	if f.Ties != Breslow && f.Ties != Efron {
		return nil, fmt.Errorf("family: unknown rule for ties %d; use Breslow or Efron", int(f.Ties))
	}
	if y.competing != nil {
		return nil, errors.New("family: a Cox model knows no competing risks; use FineGray, or for the " +
			"cause-specific hazard make the response with Survival, in which the other events are censored")
	}
	return f.bind(f, f.String(), y, weights)
}

// bind returns the partial likelihood of y, as the loss of the named family.
func (f Cox) bind(as Family, name string, y Response, weights []float64) (Loss, error) {
	w, err := domain{
		family: name,
		shape:  "survival times", hasShape: func(y Response) bool { return y.kind == timeToEvent },
	}.admit(y, weights)
	if err != nil {
		return nil, err
	}
	sets := f.riskSets(y, w)
	if !sets.HasEvents() {
		return nil, ErrNoEvents
	}
	l := &coxLoss{binding: binding{as, y, weights}, saturated: sets.Saturated(), rank: sets.Rank()}
	l.current, l.frozen = sets.Model(), sets.Model()
	l.size = math.Abs(l.saturated) + kernel.Sum(w)
	l.multiply = l.frozen.Multiply
	return l, nil
}

// coxLoss keeps two sets of risks: current follows Gradient, and frozen HessianAt.
type coxLoss struct {
	binding
	current, frozen *riskset.Model
	multiply        func(dst, v []float64) // frozen.Multiply, bound once as binding allocates
	saturated, size float64
	rank            int
}

func (l *coxLoss) Outputs() int { return 1 }

func (l *coxLoss) Gradient(grad, eta []float64) float64 {
	loss := l.LossAlone(eta)
	if !l.current.Gradient(grad) {
		return math.Inf(1)
	}
	return loss
}

// LossAlone returns what Gradient would, for one pass over the rows the fewer.
func (l *coxLoss) LossAlone(eta []float64) float64 {
	l.current.Set(eta)
	if loss := l.saturated - l.current.LogLikelihood(); trusted(loss, l.size) {
		return loss
	}
	return nanToInf(l.current.Shortfall())
}

func (l *coxLoss) Hessian(diag, eta []float64) {
	l.current.Set(eta)
	l.current.Diagonal(diag)
}

func (l *coxLoss) HessianAt(eta []float64) func(dst, v []float64) {
	l.frozen.Set(eta)
	return l.multiply
}

// SplitRank and SplitHessian give the Hessian of the last HessianAt as a diagonal less a matrix of low rank.
func (l *coxLoss) SplitRank() int { return l.rank }

func (l *coxLoss) SplitHessian(diag []float64) (scale []float64, project func(dst, v []float64)) {
	return l.frozen.Split(diag)
}
