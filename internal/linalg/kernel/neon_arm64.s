//go:build !purego

#include "textflag.h"

// The assembler knows no vector addition of floats, so sums and differences are fused
// multiplications by one, which round alike.

// CONSTANTS spreads the centre in F29 over V30, and ones over V31.
#define CONSTANTS \
	VDUP  V29.D[0], V30.D2 \
	FMOVD $1.0, F31        \
	VDUP  V31.D[0], V31.D2

// CENTRED loads the next eight entries at R0 into V0 to V3, less the centre.
#define CENTRED \
	VLD1.P 64(R0), [V0.D2, V1.D2, V2.D2, V3.D2] \
	VFMLS  V30.D2, V31.D2, V0.D2                \
	VFMLS  V30.D2, V31.D2, V1.D2                \
	VFMLS  V30.D2, V31.D2, V2.D2                \
	VFMLS  V30.D2, V31.D2, V3.D2

// func dotCentredNEON(x []float64, c float64, y []float64) float64
TEXT ·dotCentredNEON(SB), NOSPLIT, $0-64
	MOVD  x_base+0(FP), R0
	MOVD  x_len+8(FP), R2
	FMOVD c+24(FP), F29
	MOVD  y_base+32(FP), R1
	CONSTANTS
	VEOR  V16.B16, V16.B16, V16.B16
	VEOR  V17.B16, V17.B16, V17.B16
	VEOR  V18.B16, V18.B16, V18.B16
	VEOR  V19.B16, V19.B16, V19.B16
	LSR   $3, R2, R3
	CBZ   R3, fold

eights:
	CENTRED
	VLD1.P 64(R1), [V4.D2, V5.D2, V6.D2, V7.D2]
	VFMLA  V0.D2, V4.D2, V16.D2
	VFMLA  V1.D2, V5.D2, V17.D2
	VFMLA  V2.D2, V6.D2, V18.D2
	VFMLA  V3.D2, V7.D2, V19.D2
	SUB    $1, R3
	CBNZ   R3, eights

fold:
	VFMLA V31.D2, V17.D2, V16.D2
	VFMLA V31.D2, V19.D2, V18.D2
	VFMLA V31.D2, V18.D2, V16.D2
	VDUP  V16.D[1], V17.D2
	FADDD F17, F16
	AND   $7, R2
	CBZ   R2, done

singles:
	FMOVD.P 8(R0), F0
	FMOVD.P 8(R1), F4
	FSUBD   F29, F0
	FMADDD  F0, F16, F4, F16
	SUB     $1, R2
	CBNZ    R2, singles

done:
	FMOVD F16, ret+56(FP)
	RET

// func addCentredNEON(a float64, x []float64, c float64, y []float64)
TEXT ·addCentredNEON(SB), NOSPLIT, $0-64
	FMOVD a+0(FP), F28
	MOVD  x_base+8(FP), R0
	MOVD  x_len+16(FP), R2
	FMOVD c+32(FP), F29
	MOVD  y_base+40(FP), R1
	CONSTANTS
	VDUP  V28.D[0], V28.D2
	LSR   $3, R2, R3
	CBZ   R3, rest

eights:
	CENTRED
	VLD1   (R1), [V4.D2, V5.D2, V6.D2, V7.D2]
	VFMLA  V0.D2, V28.D2, V4.D2
	VFMLA  V1.D2, V28.D2, V5.D2
	VFMLA  V2.D2, V28.D2, V6.D2
	VFMLA  V3.D2, V28.D2, V7.D2
	VST1.P [V4.D2, V5.D2, V6.D2, V7.D2], 64(R1)
	SUB    $1, R3
	CBNZ   R3, eights

rest:
	AND $7, R2
	CBZ R2, done

singles:
	FMOVD.P 8(R0), F0
	FMOVD   (R1), F4
	FSUBD   F29, F0
	FMADDD  F0, F4, F28, F4
	FMOVD.P F4, 8(R1)
	SUB     $1, R2
	CBNZ    R2, singles

done:
	RET
