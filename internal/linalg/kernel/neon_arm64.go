//go:build !purego

package kernel

// Every arm64 processor has NEON.
func supported() []variant { return []variant{neon, portable} }

//go:noescape
func dotCentredNEON(x []float64, c float64, y []float64) float64

// addCentredNEON adds a·(x−c) to y.
//
//go:noescape
func addCentredNEON(a float64, x []float64, c float64, y []float64)

func dotNEON(x, y []float64) float64 { return dotCentredNEON(x, 0, y) }

func axpyNEON(a float64, x, y []float64) { addCentredNEON(a, x, 0, y) }

func axpyCentredNEON(a float64, x []float64, c float64, w, y []float64) {
	if w == nil {
		addCentredNEON(a, x, c, y)
	} else {
		axpyCentredGo(a, x, c, w, y)
	}
}
