#include "textflag.h"

// Twelve independent chains hide the latency of two multiply-add units.
#define THREE(x, a, b, c) VFMADD231PD x, x, a; VFMADD231PD x, x, b; VFMADD231PD x, x, c

// func fma512(rounds int)
TEXT ·fma512(SB), NOSPLIT, $0-8
	MOVQ rounds+0(FP), CX
	VZEROALL

loop:
	THREE(Z12, Z0, Z1, Z2)
	THREE(Z12, Z3, Z4, Z5)
	THREE(Z12, Z6, Z7, Z8)
	THREE(Z12, Z9, Z10, Z11)
	DECQ CX
	JNZ  loop
	VZEROUPPER
	RET

// func fma256(rounds int)
TEXT ·fma256(SB), NOSPLIT, $0-8
	MOVQ rounds+0(FP), CX
	VZEROALL

loop:
	THREE(Y12, Y0, Y1, Y2)
	THREE(Y12, Y3, Y4, Y5)
	THREE(Y12, Y6, Y7, Y8)
	THREE(Y12, Y9, Y10, Y11)
	DECQ CX
	JNZ  loop
	VZEROUPPER
	RET
