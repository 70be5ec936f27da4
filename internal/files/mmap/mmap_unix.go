//go:build unix

package mmap

import (
	"os"

	"golang.org/x/sys/unix"
)

// mapFile makes a shared, read-only mapping, which no limit on the heap counts.
func mapFile(file *os.File, size int) ([]byte, error) {
	return unix.Mmap(int(file.Fd()), 0, size, unix.PROT_READ, unix.MAP_SHARED)
}

func unmap(data []byte) error { return unix.Munmap(data) }
