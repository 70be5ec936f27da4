package screen

import (
	"math"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/solver/sieve"
)

// basicSafe is El Ghaoui's SAFE rule for whichever loss the fit has.
func basicSafe(g sieve.Geometry) sieve.Plan {
	var filter sieve.Filter
	return sieve.Plan{Safe: func(l *sieve.Loop, among []int32) []int32 {
		if filter == nil {
			filter = static(safeBall)(g).Safe
			if null := g.NullLogistic(); null != nil {
				filter = newEntropyBall(l, g, null, among).filter
			}
		}
		return filter(l, among)
	}}
}

// An entropyBall is the region of SAFE for the logistic model. The optimal probabilities q lie
// within the null model's duality gap of that model's own, p:
//
//	Σ w·KL(q, p) ≤ gap.
//
// That holds however roughly p was fitted. For least squares the same argument gives [safeBall].
type entropyBall struct {
	*sieve.NullLogistic
	geometry sieve.Geometry
	top      float64    // the highest score at the start
	first    []float64  // each block's score then
	lost     []bool     // by block: the ball, which only grows, has failed to clear it
	proofs   [][2]proof // by block: the last for each sign
	rarer    []float64  // by row: the smaller of p and 1 − p
	column   []float64  // scratch
}

// A proof is a point (t, c) of [entropyBall.excludes], with the rise in the loss there.
type proof struct{ t, c, rise float64 }

// holds allows for what rounding could have added.
func (p proof) holds(level, gap float64) bool { return (1-1e-12)*p.t*level-p.rise > gap }

// newEntropyBall must be called at the start of the path, with all the penalised blocks.
func newEntropyBall(l *sieve.Loop, g sieve.Geometry, null *sieve.NullLogistic, all []int32) *entropyBall {
	b := &entropyBall{
		NullLogistic: null, geometry: g, first: make([]float64, l.Layout.Len()), lost: make([]bool, l.Layout.Len()),
		proofs: make([][2]proof, l.Layout.Len()), column: kernel.Aligned(len(null.Weights)),
	}
	for _, eta := range null.Eta {
		b.rarer = append(b.rarer, 1/(1+math.Exp(math.Abs(eta))))
	}
	l.Refresh(all)
	for _, block := range all {
		b.first[block], b.top = l.Score(block), max(b.top, l.Score(block))
	}
	return b
}

// filter first tries the round ball that holds b, since KL(q, p) ≥ 2(q − p)². That reads no column.
func (b *entropyBall) filter(l *sieve.Loop, among []int32) []int32 {
	gap := b.Gap(l.Level, b.top)
	return keep(l, among, func(block int32) float64 {
		slope := l.Layout.Slope(block)
		bound := b.first[block] + slope*b.geometry.Norm(block)*math.Sqrt(gap/2)
		if l.Clears(bound) || b.lost[block] {
			return bound
		}
		level, proofs := l.Level/slope, &b.proofs[block]
		if proofs[0].holds(level, gap) && proofs[1].holds(level, gap) {
			return 0
		}
		b.Column(b.column, block)
		l.Charge([]int32{block})
		// The side to which the column leans is the likelier to fail.
		lean := math.Copysign(1, -kernel.Dot(b.column, b.Gradient))
		if b.excludes(&proofs[0], lean, level, gap) && b.excludes(&proofs[1], -lean, level, gap) {
			return 0
		}
		b.lost[block] = true
		return bound
	})
}

// excludes reports whether it can prove that Σ w·x·(y − q) < level all over the ball, where
// x is the column times sign. By Fenchel's inequality, a q that reaches the level has
//
//	Σ w·KL(q, p) ≥ t·level − [L(η + t·x + c) − L(η)]
//
// for any t ≥ 0, and any c if there is an intercept. So any (t, c) that takes the right side over
// the gap is a proof. Newton's method looks for one, starting from the last.
func (b *entropyBall) excludes(p *proof, sign, level, gap float64) bool {
	const mostSteps, mostHalvings = 20, 10
	if p.holds(level, gap) {
		return true
	}
	t, c := p.t, p.c
	at := b.tilt(sign, level, t, c)
	for range mostSteps {
		dt, dc := at.newtonStep(b.Intercept)
		if !(at.dt*dt+at.dc*dc > 1e-9*gap) {
			return false
		}
		next := b.tilt(sign, level, t+dt, c+dc)
		for halvings := 0; !(next.value > at.value && t+dt >= 0); halvings++ {
			if halvings == mostHalvings {
				return false
			}
			dt, dc = dt/2, dc/2
			next = b.tilt(sign, level, t+dt, c+dc)
		}
		t, c, at = t+dt, c+dc, next
		*p = proof{t, c, t*level - at.value}
		if p.holds(level, gap) {
			return true
		}
	}
	return false
}

// A tilted value is the right side in [entropyBall.excludes], with its derivatives. The second are negated.
type tilted struct{ value, dt, dc, dtt, dtc, dcc float64 }

// tilt evaluates it at (t, c). With z = t·x + c, a row's loss rises by log(1 + p·(eᶻ − 1)) − y·z.
func (b *entropyBall) tilt(sign, level, t, c float64) tilted {
	at := tilted{value: t * level, dt: level}
	for i, w := range b.Weights {
		if w == 0 {
			continue
		}
		// The rarer class is taken as the event, which keeps the digits of its probability.
		flip := math.Copysign(1, -b.Eta[i])
		x, p := sign*b.column[i], b.rarer[i]
		z := t*x + c
		grown := p * math.Expm1(flip*z)
		q := (p + grown) / (1 + grown)
		slope, curvature := b.Gradient[i]+w*flip*(q-p), w*q*(1-q)
		at.value -= b.Gradient[i]*z + w*(math.Log1p(grown)-p*flip*z)
		at.dt, at.dc = at.dt-slope*x, at.dc-slope
		at.dtt, at.dtc, at.dcc = at.dtt+curvature*x*x, at.dtc+curvature*x, at.dcc+curvature
	}
	return at
}

// newtonStep moves c only if there is an intercept.
func (at tilted) newtonStep(intercept bool) (dt, dc float64) {
	if !intercept {
		return at.dt / at.dtt, 0
	}
	mean := at.dtc / at.dcc
	dt = (at.dt - mean*at.dc) / (at.dtt - mean*at.dtc)
	return dt, at.dc/at.dcc - mean*dt
}
