//go:build !amd64

package machine

func multiplyAdd() float64 { return crossProducts() }
