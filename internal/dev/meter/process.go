package meter

import "time"

// Usage is what the process has used since it started.
type Usage struct {
	CPU      time.Duration // in the kernel too
	Resident int64         // the most bytes in memory at once
}
