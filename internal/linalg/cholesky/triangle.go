package cholesky

// block is the order of a diagonal block: a row of it fills a cache line.
const block = 8

// A triangle holds a diagonal block T of L below its diagonal and Tᵀ above, each row divided by its
// diagonal entry, whose reciprocal takes its place. No unknown then waits for more than one product.
type triangle [block][block]float64

// setRow stores a row of the block, given as far as the diagonal.
func (t *triangle) setRow(r []float64) {
	i := len(r) - 1
	t[i][i] = 1 / r[i]
	for j, v := range r[:i] {
		t[i][j], t[j][i] = v*t[i][i], v*t[j][j]
	}
}

// forward replaces x with T⁻¹x. Each sum ends with the newest unknown, so that the rest need not wait for it.
func (t *triangle) forward(x *[block]float64) {
	x0 := x[0] * t[0][0]
	x1 := x[1]*t[1][1] - t[1][0]*x0
	x2 := x[2]*t[2][2] - t[2][0]*x0 - t[2][1]*x1
	x3 := x[3]*t[3][3] - t[3][0]*x0 - t[3][1]*x1 - t[3][2]*x2
	x4 := x[4]*t[4][4] - t[4][0]*x0 - t[4][1]*x1 - t[4][2]*x2 - t[4][3]*x3
	x5 := x[5]*t[5][5] - t[5][0]*x0 - t[5][1]*x1 - t[5][2]*x2 - t[5][3]*x3 - t[5][4]*x4
	x6 := x[6]*t[6][6] - t[6][0]*x0 - t[6][1]*x1 - t[6][2]*x2 - t[6][3]*x3 - t[6][4]*x4 - t[6][5]*x5
	x7 := x[7]*t[7][7] - t[7][0]*x0 - t[7][1]*x1 - t[7][2]*x2 - t[7][3]*x3 - t[7][4]*x4 - t[7][5]*x5 - t[7][6]*x6
	x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7] = x0, x1, x2, x3, x4, x5, x6, x7
}

// backward replaces x with T⁻ᵀx.
func (t *triangle) backward(x *[block]float64) {
	x7 := x[7] * t[7][7]
	x6 := x[6]*t[6][6] - t[6][7]*x7
	x5 := x[5]*t[5][5] - t[5][7]*x7 - t[5][6]*x6
	x4 := x[4]*t[4][4] - t[4][7]*x7 - t[4][6]*x6 - t[4][5]*x5
	x3 := x[3]*t[3][3] - t[3][7]*x7 - t[3][6]*x6 - t[3][5]*x5 - t[3][4]*x4
	x2 := x[2]*t[2][2] - t[2][7]*x7 - t[2][6]*x6 - t[2][5]*x5 - t[2][4]*x4 - t[2][3]*x3
	x1 := x[1]*t[1][1] - t[1][7]*x7 - t[1][6]*x6 - t[1][5]*x5 - t[1][4]*x4 - t[1][3]*x3 - t[1][2]*x2
	x0 := x[0]*t[0][0] - t[0][7]*x7 - t[0][6]*x6 - t[0][5]*x5 - t[0][4]*x4 - t[0][3]*x3 - t[0][2]*x2 - t[0][1]*x1
	x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7] = x0, x1, x2, x3, x4, x5, x6, x7
}

// forwardPart is forward with the first len(x) rows.
func (t *triangle) forwardPart(x []float64) {
	for i, v := range x {
		v *= t[i][i]
		for j, known := range x[:i] {
			v -= t[i][j] * known
		}
		x[i] = v
	}
}

// solve replaces x with (TTᵀ)⁻¹x, using the first len(x) rows.
func (t *triangle) solve(x []float64) {
	t.forwardPart(x)
	for i := len(x) - 1; i >= 0; i-- {
		v := x[i] * t[i][i]
		for j := len(x) - 1; j > i; j-- {
			v -= t[i][j] * x[j]
		}
		x[i] = v
	}
}

// eliminate solves for a new row of the block up to its diagonal, and returns its pivot.
func (t *triangle) eliminate(r []float64) (pivot float64) {
	r, pivot = r[:len(r)-1], r[len(r)-1]
	t.forwardPart(r)
	for _, v := range r {
		pivot -= v * v
	}
	return pivot
}
