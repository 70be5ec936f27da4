package family

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/kernel"
	"github.com/lariat-stats/lariat/internal/riskset"
)

// ErrNoEvents reports a survival response in which no row of positive weight has an event.
var ErrNoEvents = errors.New("family: there are no events, and a Cox model needs at least one; check how the status is coded and that the events have weight")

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

// Loss implements [Family]. It returns [ErrNoEvents] if there are none.
func (f Cox) Loss(y Response, weights []float64) (Loss, error) {
	if f.Ties != Breslow && f.Ties != Efron {
		return nil, fmt.Errorf("family: unknown rule for ties %d; use Breslow or Efron", int(f.Ties))
	}
	w, err := domain{
		family: f.String(),
		shape:  "survival times", hasShape: func(y Response) bool { return y.kind == timeToEvent },
	}.admit(y, weights)
	if err != nil {
		return nil, err
	}
	data := riskset.Data{Start: y.start, Stop: y.stop, Event: y.events, Stratum: y.strata, Weight: w}
	sets := riskset.New(data, f.Ties == Efron)
	if !sets.HasEvents() {
		return nil, ErrNoEvents
	}
	l := &coxLoss{current: sets.Model(), frozen: sets.Model(), saturated: sets.Saturated()}
	l.size = math.Abs(l.saturated) + kernel.Sum(w)
	l.multiply, l.eta = l.frozen.Multiply, make([]float64, 0, len(w))
	return l, nil
}

type coxLoss struct {
	current, frozen *riskset.Model
	multiply        func(dst, v []float64) // frozen.Multiply, bound once as binding allocates
	saturated, size float64
	eta             []float64 // where current was last set
}

func (l *coxLoss) Outputs() int { return 1 }

func (l *coxLoss) Gradient(grad, eta []float64) float64 {
	l.moveTo(eta)
	if !l.current.Gradient(grad) {
		return math.Inf(1)
	}
	if loss := l.saturated - l.current.LogLikelihood(); trusted(loss, l.size) {
		return loss
	}
	return nanToInf(l.current.Shortfall())
}

func (l *coxLoss) Hessian(diag, eta []float64) {
	// The diagonal is usually wanted where the gradient has just been taken.
	if !slices.Equal(eta, l.eta) {
		l.moveTo(eta)
	}
	l.current.Diagonal(diag)
}

func (l *coxLoss) moveTo(eta []float64) {
	l.eta = append(l.eta[:0], eta...)
	l.current.Set(eta)
}

func (l *coxLoss) HessianAt(eta []float64) func(dst, v []float64) {
	l.frozen.Set(eta)
	return l.multiply
}
