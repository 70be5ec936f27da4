package kernel

// productWidth is the most columns of b that any variant takes together.
const productWidth = 16

// Product sets c[i*ldc+j] to Σ a[i*lda+l]·b[l*ldb+j] over l < k, for i < m and j < n. Beside
// [Cross] it suits a short k and a long n. The result must not overlap a or b.
func Product(c []float64, ldc int, a []float64, lda, m int, b []float64, ldb, n, k int) {
	if m <= 0 || n <= 0 {
		return
	}
	if n < productWidth || k <= 0 {
		productBlockGo(c, ldc, a, lda, m, b, ldb, n, k)
		return
	}
	c, a, b = rows(c, ldc, m, n), rows(a, lda, m, k), rows(b, ldb, k, n)
	productBlock(c, ldc, a, lda, m, b, ldb, n-n%productWidth, k)
	if last := n - productWidth; n%productWidth != 0 {
		// The assembly takes whole widths only, so a few columns are set twice.
		productBlock(c[last:], ldc, a, lda, m, b[last:], ldb, productWidth, k)
	}
}

func productBlockGo(c []float64, ldc int, a []float64, lda, m int, b []float64, ldb, n, k int) {
	for i := range m {
		row := c[i*ldc:][:n]
		clear(row)
		for l := range k {
			axpy(a[i*lda+l], b[l*ldb:][:n], row)
		}
	}
}
