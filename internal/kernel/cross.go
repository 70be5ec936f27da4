package kernel

// Cross adds alpha·Dot(a[i*lda:][:k], b[j*ldb:][:k]) to c[i*ldc+j] for i < m and j < n.
func Cross(c []float64, ldc int, a []float64, lda, m int, b []float64, ldb, n, k int, alpha float64) {
	for i := range m {
		for j := range n {
			c[i*ldc+j] += alpha * Dot(a[i*lda:][:k], b[j*ldb:][:k])
		}
	}
}

// CrossLower is [Cross] with n = first+m for rows first to first+m of a lower triangle.
// Only entries with j ≤ first+i are meaningful; the others with j < n may change.
func CrossLower(c []float64, ldc int, a []float64, lda, m int, b []float64, ldb, k, first int, alpha float64) {
	for i := range m {
		Cross(c[i*ldc:], ldc, a[i*lda:], lda, 1, b, ldb, first+i+1, k, alpha)
	}
}
