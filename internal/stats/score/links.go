package score

import (
	"cmp"
	"context"
	"slices"

	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/linalg/recycle"
)

const (
	tileValues = 1 << 15 // of X gathered at once, which stay in the second-level cache
	tileRows   = 8       // the fewest rows in a tile, however many columns are in use
	linkValues = 1 << 19 // of predictions held at once, unless the rows of X allow more
)

// A Predictor computes the linear predictors of some rows of X.
type Predictor struct {
	X      columns.Store
	Offset []float64 // nil, or for all the rows of X
	Rows   []int     // not empty, or nil for all
}

// Each calls use with the predictors of each model in turn, which are valid
// during the call. Rows[i] of output k is at k*len(Rows)+i.
func (p Predictor) Each(
	ctx context.Context, models []glmpath.Solution, use func(model int, link []float64) error,
) error {
	arena := recycle.Open()
	defer arena.Close()
	n, _ := p.X.Dims()
	outputs := len(models[0].Intercept)
	size := cmp.Or(len(p.Rows), n) * outputs
	predict, batch := p.gathered, min(len(models), max(linkValues, 4*n*outputs)/size)
	if p.Rows == nil {
		predict, batch = predictAll(p.X), 1
	} else if columns.ByTerms(p.X) || columns.HasPairs(p.X) {
		predict, batch = predictAll(columns.Subset(p.X, p.Rows)), 1
	} else if columns.IsSparse(p.X) || 2*len(p.Rows) > n {
		predict, batch = p.inPlace(arena.Vector(n)), 1
	}
	buffer := arena.Vector(batch * size)
	for first := 0; first < len(models); first += batch {
		some := models[first:min(len(models), first+batch)]
		predict(buffer, some)
		for at := range some {
			if err := ctx.Err(); err != nil {
				return err
			}
			link := buffer[at*size:][:size]
			p.addOffset(link, n)
			if err := use(first+at, link); err != nil {
				return err
			}
		}
	}
	return nil
}

// addOffset adds the rows' offsets, which are stored for n rows of each output.
func (p Predictor) addOffset(link []float64, n int) {
	if p.Rows == nil {
		kernel.Axpy(1, p.Offset, link)
	}
	for k := range len(p.Offset) / n {
		for at, i := range p.Rows {
			link[k*len(p.Rows)+at] += p.Offset[k*n+i]
		}
	}
}

// predictAll predicts every row of x.
func predictAll(x columns.Store) func([]float64, []glmpath.Solution) {
	n, _ := x.Dims()
	return func(dst []float64, models []glmpath.Solution) {
		for k, slopes := range models[0].Slopes {
			columns.Predict(dst[k*n:][:n], x, models[0].Intercept[k], models[0].Support, slopes)
		}
	}
}

// inPlace predicts every row and picks those wanted, which beats gathering them
// if they are many or X is sparse.
func (p Predictor) inPlace(all []float64) func([]float64, []glmpath.Solution) {
	return func(dst []float64, models []glmpath.Solution) {
		for _, model := range models {
			for k, slopes := range model.Slopes {
				columns.Predict(all, p.X, model.Intercept[k], model.Support, slopes)
				for at, i := range p.Rows {
					dst[at] = all[i]
				}
				dst = dst[len(p.Rows):]
			}
		}
	}
}

// gathered copies a few rows of the used columns at a time, for all the models to
// share. Each value of X is then read once, however many models use it.
func (p Predictor) gathered(dst []float64, models []glmpath.Solution) {
	used, places := usedColumns(models)
	height := min(len(p.Rows), max(tileRows, tileValues/max(1, len(used))&^(tileRows-1)))
	tile := make([]float64, height*len(used))
	for top := 0; top < len(p.Rows); top += height {
		rows := p.Rows[top:min(len(p.Rows), top+height)]
		for place, j := range used {
			column := tile[place*height:]
			for at, i := range rows {
				column[at] = p.X.At(i, j)
			}
		}
		start := top
		for m, model := range models {
			for k, slopes := range model.Slopes {
				link := dst[start:][:len(rows)]
				for at := range link {
					link[at] = model.Intercept[k]
				}
				kernel.Combine(link, tile, height, places[m], nil, slopes)
				start += len(p.Rows)
			}
		}
	}
}

// usedColumns returns the union of the models' supports, and each support as places in it.
func usedColumns(models []glmpath.Solution) (used []int, places [][]int32) {
	placeOf := slices.Repeat([]int32{-1}, models[0].Columns)
	places = make([][]int32, len(models))
	for m, model := range models {
		places[m] = make([]int32, len(model.Support))
		for at, j := range model.Support {
			if placeOf[j] < 0 {
				placeOf[j], used = int32(len(used)), append(used, j)
			}
			places[m][at] = placeOf[j]
		}
	}
	return used, places
}
