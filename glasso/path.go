package glasso

import (
	"cmp"
	"context"
	"errors"
	"fmt"
)

// A Path is a sequence of solutions.
type Path struct {
	// Solutions has one solution for each value of the grid, largest λ first.
	Solutions []Solution
	// Names has the name of each column.
	Names []string
	// Rows is the number of observations, or 0 if it is unknown.
	Rows int
}

// Fit solves the problem at every λ of the grid. Running out of iterations is not an error: see
// [Solution.Converged]. If ctx is cancelled, Fit returns the solutions finished so far and an
// error that wraps the context's. With any other error the path is nil.
func Fit(ctx context.Context, prob Problem, opts Options) (*Path, error) {
	path, err := fitPath(ctx, prob, opts)
	return conclude(ctx, path, err)
}

func fitPath(ctx context.Context, prob Problem, opts Options) (*Path, error) {
	prob, opts, err := check(prob, opts)
	if err != nil {
		return nil, err
	}
	path := newPath(prob)
	d, err := readSample(ctx, prob)
	if err != nil {
		return path, err
	}
	grid := opts.grid(d)
	return path, d.solvePath(ctx, grid, opts, opts.counter(len(grid)), path.add)
}

func newPath(prob Problem) *Path { return &Path{Names: prob.names(), Rows: prob.Rows} }

func (p *Path) add(s Solution) { p.Solutions = append(p.Solutions, s) }

// check validates the problem and then the options, and fills in their defaults.
func check(prob Problem, opts Options) (Problem, Options, error) {
	prob, probErr := prob.check()
	opts, optsErr := opts.check()
	return prob, opts, cmp.Or(probErr, optsErr)
}

// conclude names the package in an error, and keeps a partial result only after cancellation.
func conclude[T any](ctx context.Context, result *T, err error) (*T, error) {
	if err == nil {
		return result, nil
	}
	if !errors.Is(err, ctx.Err()) {
		result = nil
	}
	return result, fmt.Errorf("glasso: %w", err)
}
