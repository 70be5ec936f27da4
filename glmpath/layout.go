package glmpath

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/base/parallel"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/solver/blocks"
	"github.com/lariat-stats/lariat/internal/solver/objective"
	"github.com/lariat-stats/lariat/penalty"
)

// layOut divides the coefficients into blocks.
func (f *fit) layOut() error {
	prob, scaling := &f.prob, f.design.Scaling
	for j, factor := range prob.PenaltyFactor {
		if math.IsInf(factor, 1) {
			scaling.Inverse[j] = 0
			for at := j; at < len(f.design.Gradient); at += f.columns {
				f.design.Gradient[at] = 0
			}
		}
	}
	span := 1
	if prob.GroupResponses || f.family.Quadratic {
		span = f.null.outputs
	}
	l := blocks.NewLayout(scaling, f.null.outputs, span)
	l.Factor = unlessAll(prob.PenaltyFactor, 1)
	l.Lower, l.Upper = unlessAll(prob.Lower, math.Inf(-1)), unlessAll(prob.Upper, math.Inf(1))
	f.layout = l
	if err := f.setRandomApart(); err != nil {
		return err
	}
	if grouped, ok := prob.Penalty.(penalty.Grouped); ok {
		l.SetGroups(f.randomAlone(grouped.Groups()))
	}
	if err := f.settlePenalty(); err != nil {
		return err
	}
	forms, err := f.forms()
	if err != nil {
		return err
	}
	l.SetForms(forms...)
	l.HasRidge = l.HasRidge || f.random != nil
	l.SetDrift(f.lossCurvature())
	if err := f.checkBlocks(); err != nil || !f.penalty.Orthonormal {
		return err
	}
	groups := l.Grouped()
	valuesInGroup := f.rows * (1 + f.columns/max(1, len(groups)))
	parallel.Ranges(f.opts.Threads, len(groups), max(1, 1<<16/valuesInGroup), func(lo, hi, worker int) {
		gram := func(cols []int32) blocks.GramRows { return f.design.Covariances(cols, worker) }
		for g := lo; g < hi && f.ctx.Err() == nil; g++ {
			if !f.orthonormalises(groups[g].Members) {
				continue
			}
			if f.areLevels(groups[g].Members) {
				groups[g].OrthonormaliseLevels(scaling)
			} else {
				groups[g].Orthonormalise(f.ctx, scaling, f.rows, gram)
			}
		}
	})
	return f.ctx.Err()
}

// orthonormalises reports whether the penalty acts on an orthonormal basis of a group's columns.
func (f *fit) orthonormalises(members []int32) bool {
	return f.penalty.Orthonormal && len(members) > 1 &&
		(f.penalty.AsGiven == nil || !f.penalty.AsGiven(int(members[0])))
}

// unscale gives back their own scale to the columns that the penalty takes as given.
// It must precede the first solution on the data that f has opened, and may be repeated.
func (f *fit) unscale() {
	if f.penalty.AsGiven == nil {
		return
	}
	scaling, by := f.design.Scaling, slices.Repeat([]float64{1}, f.columns)
	for j, inverse := range scaling.Inverse {
		if inverse != 0 && inverse != 1 && f.penalty.AsGiven(j) {
			by[j], scaling.Inverse[j], scaling.Scaled = 1/inverse, 1, false
		}
	}
	for gradient := range slices.Chunk(f.design.Gradient, max(1, f.columns)) {
		kernel.Mul(gradient, gradient, by)
	}
	if quadratic, ok := f.source.(*objective.Quadratic); ok {
		quadratic.Rescale(by)
	}
}

// areLevels reports whether a group's columns share no row, and are enough for that to matter.
func (f *fit) areLevels(members []int32) bool {
	return len(members) >= 8 && f.design.Disjoint != nil && f.design.Disjoint(members)
}

// forms asks the penalty for its one form, or for that of each group.
func (f *fit) forms() ([]penalty.Form, error) {
	forms := []penalty.Form{f.penalty.Form}
	if f.penalty.FormOf != nil && f.layout.Groups > 0 {
		forms = make([]penalty.Form, f.layout.Groups)
		for group := range int32(len(forms)) {
			if f.layout.Width(group) > 0 {
				forms[group] = f.penalty.FormOf(f.block(group))
			}
		}
	}
	for i, form := range forms {
		if err := form.Err(); err != nil {
			return nil, badField("Penalty", "%v", err)
		}
		forms[i].Ridge /= f.responseScale()
	}
	return forms, nil
}

// block presents a group to the penalty.
func (f *fit) block(group int32) penalty.Block {
	block := penalty.Block{Outputs: f.layout.Span}
	for _, j := range f.layout.AppendMembers(nil, group) {
		block.Columns = append(block.Columns, int(j))
	}
	if f.prob.Names != nil {
		block.Names = numeric.Pick(f.prob.Names, block.Columns)
	}
	return block
}

// unlessAll returns x, or nil if it says no more than nil would.
func unlessAll(x []float64, value float64) []float64 {
	if slices.ContainsFunc(x, func(v float64) bool { return v != value }) {
		return x
	}
	return nil
}

// checkBlocks refuses the blocks that the solver has no method for.
func (f *fit) checkBlocks() error {
	const largestBasis = 1 << 25 // entries
	l := f.layout
	var members []int32
	for group := int32(0); !l.Scalar() && int(group) < l.Groups; group++ {
		members = l.AppendMembers(members[:0], group)
		size, orthonormal := len(members), f.orthonormalises(members)
		if orthonormal && float64(size)*float64(min(size, f.rows)) > largestBasis && !f.areLevels(members) {
			return badColumn("Penalty", int(members[0]),
				"its group of %d columns is too large to orthonormalise; turn orthonormalisation off", size)
		}
		switch i := slices.IndexFunc(members, l.HasBounds); {
		case i < 0:
		case orthonormal:
			return badColumn("Penalty", int(members[i]),
				"a column in an orthonormalised group cannot have bounds; turn orthonormalisation off")
		case l.Form(group).Proximal != nil && size*l.Span > 1:
			return badColumn("Penalty", int(members[i]),
				"bounds on a block of a user-written penalty are not supported; build them into its Prox")
		}
	}
	return nil
}
