//go:build unix

package kernel

import "golang.org/x/sys/unix"

// fenced returns size bytes between two runs of pages that fault when touched.
func fenced(size int) []byte {
	const fence = 1 << 16
	all, err := unix.Mmap(-1, 0, size+2*fence, unix.PROT_NONE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err == nil {
		err = unix.Mprotect(all[fence:fence+size], unix.PROT_READ|unix.PROT_WRITE)
	}
	if err != nil {
		panic(err)
	}
	return all[fence : fence+size]
}
