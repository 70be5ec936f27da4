//go:build unix

package main

import (
	"syscall"
	"time"
)

// processTime returns the CPU time used so far.
func processTime() (time.Duration, error) {
	var u syscall.Rusage
	err := syscall.Getrusage(syscall.RUSAGE_SELF, &u)
	return time.Duration(u.Utime.Nano() + u.Stime.Nano()), err
}
