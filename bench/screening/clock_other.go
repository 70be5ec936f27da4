//go:build !unix

package main

import "time"

var launch = time.Now()

// processTime returns the time elapsed, which on one thread of an idle machine is the CPU time.
func processTime() (time.Duration, error) { return time.Since(launch), nil }
