package kernel

const (
	// crossDepth is the most entries of a row taken at once: ten such rows fit the first-level cache.
	crossDepth = 512
	// crossArea is the most entries of b taken at once, which stay in the second-level cache.
	crossArea = 48 << 10
)

// StripRows is the number of rows of a that [Cross] takes together. A multiple of it runs fastest.
const StripRows = 6

// Cross adds alpha·Dot(a[i*lda:][:k], b[j*ldb:][:k]) to c[i*ldc+j] for i < m and j < n.
// An entry's result does not depend on m, n or its place in c.
func Cross(c []float64, ldc int, a []float64, lda, m int, b []float64, ldb, n, k int, alpha float64) {
	crossBelow(c, ldc, a, lda, m, b, ldb, n, k, n, alpha)
}

// CrossLower is [Cross] with n = first+m for rows first to first+m of a lower triangle.
// Only entries with j ≤ first+i are meaningful; the others with j < n may change.
func CrossLower(c []float64, ldc int, a []float64, lda, m int, b []float64, ldb, k, first int, alpha float64) {
	crossBelow(c, ldc, a, lda, m, b, ldb, first+m, k, first, alpha)
}

// crossBelow is [Cross], but free to skip entries with j > first+i.
func crossBelow(c []float64, ldc int, a []float64, lda, m int, b []float64, ldb, n, k, first int, alpha float64) {
	if m <= 0 || n <= 0 || k <= 0 {
		return
	}
	c, a, b = rows(c, ldc, m, n), rows(a, lda, m, k), rows(b, ldb, n, k)
	if k <= crossDepth && n*k <= crossArea && first >= n {
		crossBlock(c, ldc, a, lda, m, b, ldb, n, k, alpha)
		return
	}
	depth := evenShare(k, crossDepth)
	width := evenShare(n, crossArea/depth&^(line-1))
	for from := 0; from < k; from += depth {
		for j := 0; j < n; j += width {
			for i := max(0, j-first); i < m; i += StripRows {
				height := min(StripRows, m-i)
				// Whole tiles are cheaper than the few entries that they waste.
				end := min(n, j+width, (first+i+height+3)&^3)
				left, right := a[i*lda+from:], b[j*ldb+from:]
				crossBlock(c[i*ldc+j:], ldc, left, lda, height, right, ldb, end-j, min(depth, k-from), alpha)
			}
		}
	}
}

// evenShare returns the size, in whole cache lines, of the fewest equal parts of n that are within limit.
func evenShare(n, limit int) int {
	parts := (n + limit - 1) / limit
	return ((n+parts-1)/parts + line - 1) &^ (line - 1)
}
