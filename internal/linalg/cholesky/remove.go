package cholesky

import "math"

// A rotation is a Givens rotation of two neighbouring columns.
type rotation struct{ cos, sin float64 }

// apply returns the finished left entry, and the right one, which the next rotation takes up.
func (g rotation) apply(left, right float64) (float64, float64) {
	return g.cos*left + g.sin*right, g.cos*right - g.sin*left
}

// Remove deletes row and column i.
func (f *Factor) Remove(i int) {
	if i < 0 || i >= f.n {
		panic("cholesky: row out of range")
	}
	// Each later row moves up, and so juts one entry past the diagonal. It undergoes the rotations
	// that trimmed the rows above it, and then adds its own.
	f.n--
	for top := i; top < f.n; top += 4 {
		end, reached := min(top+4, f.n), i
		for k := top; k < end; k++ {
			copy(f.from(k, 0), f.row(k+1))
		}
		if end-top == 4 {
			rotateFour(f.turns[i:top], f.from(top, i), f.stride)
			reached = top
		}
		for k := top; k < end; k++ {
			f.trim(k, reached)
		}
	}
}

// trim finishes row k, which the rotations before column j have already passed through.
func (f *Factor) trim(k, j int) {
	r := f.from(k, 0)
	left := r[j]
	for ; j < k; j++ {
		r[j], left = f.turns[j].apply(left, r[j+1])
	}
	right := r[k+1]
	r[k] = math.Sqrt(left*left + right*right) // at most √A[k][k], so the squares cannot overflow
	f.turns[k] = rotation{left / r[k], right / r[k]}
	f.blocks[k/block].setRow(r[k&^(block-1) : k+1])
}

// rotateFour applies the rotations along four rows at once, because each row is one long dependent chain.
func rotateFour(turns []rotation, rows []float64, stride int) {
	n := len(turns)
	a, b, c, d := rows[:n+1], rows[stride:][:n+1], rows[2*stride:][:n+1], rows[3*stride:][:n+1]
	leftA, leftB, leftC, leftD := a[0], b[0], c[0], d[0]
	for j, g := range turns {
		a[j], leftA = g.apply(leftA, a[j+1])
		b[j], leftB = g.apply(leftB, b[j+1])
		c[j], leftC = g.apply(leftC, c[j+1])
		d[j], leftD = g.apply(leftD, d[j+1])
	}
	a[n], b[n], c[n], d[n] = leftA, leftB, leftC, leftD
}
