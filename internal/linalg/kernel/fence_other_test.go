//go:build !unix

package kernel

// fenced has no fences here, so only stray writes are caught.
func fenced(size int) []byte { return make([]byte, size) }
