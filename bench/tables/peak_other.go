//go:build !unix

package main

import "os"

// peakBytes returns 0, since the system does not tell an ended process's peak memory.
func peakBytes(*os.ProcessState) int { return 0 }
