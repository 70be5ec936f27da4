//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

// supported lists the variants that can run here, best first.
func supported() []variant {
	switch x := &cpu.X86; {
	case !(x.HasAVX2 && x.HasFMA && x.HasBMI1 && x.HasBMI2):
		return []variant{portable}
	case !(x.HasAVX512F && x.HasAVX512DQ && x.HasAVX512BW && x.HasAVX512VL):
		return []variant{avx2, portable}
	}
	return []variant{avx512, avx2, portable}
}
