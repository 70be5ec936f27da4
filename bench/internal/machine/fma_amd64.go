package machine

import "github.com/lariat-stats/lariat/internal/linalg/kernel"

// multiplyAdd keeps the arithmetic units full at the width of the kernels in
// use, and returns the flops done.
func multiplyAdd() float64 {
	const rounds, chains = 1 << 22, 12
	switch kernel.Name() {
	case "avx512":
		fma512(rounds)
		return 2 * 8 * chains * rounds
	case "avx2":
		fma256(rounds)
		return 2 * 4 * chains * rounds
	}
	return crossProducts()
}

func fma512(rounds int)

func fma256(rounds int)
