//go:build !linux && !darwin && !windows

package memory

import "math"

// systemLimits knows of none here, so only GOMEMLIMIT applies.
func systemLimits() []limit { return []limit{{bytes: math.Inf(1)}} }
