package blocks

import (
	"math"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/penalty"
)

// A form is the penalty on some groups, with what scoring them needs.
type form struct {
	penalty.Form
	// l1 and norm are the form's weights as shares of the layout's Alpha.
	l1, norm float64
	// rise and fall are the λ at which a scalar Proximal lets the gradients −1 and +1 in.
	rise, fall float64
}

// SetForms gives the penalty: one form for all the groups, or one for each. It must
// follow [Layout.SetGroups].
func (l *Layout) SetForms(forms ...penalty.Form) {
	l.forms, l.Alpha = make([]form, len(forms)), 0
	l.HasProximal, l.HasWeights, l.Concave, l.HasTaper, l.HasRidge = false, false, false, false, false
	for i, given := range forms {
		f := &l.forms[i]
		f.Form = given
		if l.Scalar() {
			f.L1, f.Norm = 0, f.L1+f.Norm // the two norms of one number agree
		}
		if f.Norm == 0 {
			f.Taper = penalty.Taper{}
		}
		l.Concave = l.Concave || f.Concavity() > 0
		if f.Proximal == nil {
			l.HasTaper, l.HasRidge = l.HasTaper || f.Concavity() > 0, l.HasRidge || f.Ridge > 0
			l.Alpha, l.HasWeights = max(l.Alpha, f.L1+f.Norm), true
			continue
		}
		f.Form, l.Alpha = penalty.Form{Proximal: f.Proximal}, max(l.Alpha, 1)
		l.HasProximal = true
		if l.Scalar() {
			f.rise, f.fall = f.entry([]float64{-1}), f.entry([]float64{1})
		}
	}
	for i := range l.forms {
		f := &l.forms[i]
		f.norm = 1 // for pure ridge, whose λmax is a multiple of the lasso's
		if l.Alpha > 0 {
			f.l1, f.norm = f.L1/l.Alpha, f.Norm/l.Alpha
		}
	}
}

func (l *Layout) form(group int32) *form { return &l.forms[min(int(group), len(l.forms)-1)] }

// Form returns the penalty on a group.
func (l *Layout) Form(group int32) penalty.Form { return l.form(group).Form }

// Uniform returns the weights that all the groups share, if they do.
func (l *Layout) Uniform() (weights penalty.Form, ok bool) {
	return l.forms[0].Form, len(l.forms) == 1 && !l.HasProximal && l.Apart == nil
}

// Selective reports whether a group's penalty can hold it at zero, so that it may be
// screened. A ridge group among others is not, and stays in the working set.
func (l *Layout) Selective(group int32) bool {
	f := l.form(group)
	return l.Penalised(group) && (f.l1+f.norm > 0 || f.Proximal != nil)
}

// LongestStep returns the longest proximal step to take: one at which the
// problem that the proximal map solves is still strongly convex.
func LongestStep(p penalty.Proximal) float64 { return 0.9 / p.Concavity() }

// entry returns the least λ at which a proximal step from zero, against the
// gradient, stays at zero. It bisects on a log scale. A smooth penalty, such as
// ridge, has no such λ, and gets +Inf.
func (f *form) entry(gradient []float64) float64 {
	step := min(1, LongestStep(f.Proximal))
	b := make([]float64, len(gradient))
	stays := func(lambda float64) bool {
		kernel.Centre(b, gradient, 0, -step, nil)
		f.Proximal.Prox(b, lambda, step)
		return IsZero(b)
	}
	length := math.Sqrt(kernel.Dot(gradient, gradient))
	low, high := length*0x1p-40, length*0x1p40
	switch {
	case length == 0 || stays(low):
		return 0
	case !stays(high):
		return math.Inf(1)
	}
	for high-low > 1e-13*high {
		if middle := math.Sqrt(low) * math.Sqrt(high); stays(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return high
}
