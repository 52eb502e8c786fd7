//go:build !purego

// The twin of replayPortable; see chase.go. It takes two reflectors at a time,
// which share two of their rows, so that arithmetic sets the pace and not stores.

#include "go_asm.h"
#include "textflag.h"

#define ROW     SI // the first of the four rows at hand
#define AT      DI
#define END     DX
#define LOG     BX
#define STEPS   CX
#define STRIDE  R8 // in bytes, as is WIDTH
#define STRIDE3 R9
#define WIDTH   R10

// TAKE sets v1 to t2 to the reflector at an offset from LOG, in every lane.
#define TAKE(offset, v1, v2, t0, t1, t2) \
	VBROADCASTSD (offset+reflector_v1)(LOG), v1; \
	VBROADCASTSD (offset+reflector_v2)(LOG), v2; \
	VBROADCASTSD (offset+reflector_t0)(LOG), t0; \
	VBROADCASTSD (offset+reflector_t1)(LOG), t1; \
	VBROADCASTSD (offset+reflector_t2)(LOG), t2

// REFLECT applies one to the rows x, y and z.
#define REFLECT(x, y, z, v1, v2, t0, t1, t2) \
	VMOVAPD      x, Y4; \
	VFMADD231PD  v2, z, Y4; \
	VFMADD231PD  v1, y, Y4; \
	VFNMADD231PD t1, Y4, y; \
	VFNMADD231PD t2, Y4, z; \
	VFNMADD231PD t0, Y4, x

// func replayAVX2(a *float64, stride, cols int, log *reflector, steps int)
TEXT ·replayAVX2(SB), NOSPLIT, $0-40
	MOVQ a+0(FP), ROW
	MOVQ stride+8(FP), STRIDE
	MOVQ cols+16(FP), WIDTH
	MOVQ log+24(FP), LOG
	MOVQ steps+32(FP), STEPS
	SHLQ $3, STRIDE
	SHLQ $3, WIDTH
	LEAQ (STRIDE)(STRIDE*2), STRIDE3

steps:
	TAKE(0, Y5, Y6, Y7, Y8, Y9)
	TAKE(reflector__size, Y10, Y11, Y12, Y13, Y14)
	MOVQ    ROW, AT
	LEAQ    (ROW)(WIDTH*1), END
	PCALIGN $32

columns:
	VMOVUPD    (AT), Y0
	VMOVUPD    (AT)(STRIDE*1), Y1
	VMOVUPD    (AT)(STRIDE*2), Y2
	VMOVUPD    (AT)(STRIDE3*1), Y3
	REFLECT(Y0, Y1, Y2, Y5, Y6, Y7, Y8, Y9)
	REFLECT(Y1, Y2, Y3, Y10, Y11, Y12, Y13, Y14)
	VMOVUPD    Y0, (AT)
	VMOVUPD    Y1, (AT)(STRIDE*1)
	VMOVUPD    Y2, (AT)(STRIDE*2)
	VMOVUPD    Y3, (AT)(STRIDE3*1)
	PREFETCHT1 (8*const_stripWidth)(AT)(STRIDE*2) // for the next strip
	PREFETCHT1 (8*const_stripWidth)(AT)(STRIDE3*1)
	ADDQ       $32, AT
	CMPQ       AT, END
	JCS        columns

	LEAQ (ROW)(STRIDE*2), ROW
	ADDQ $(2*reflector__size), LOG
	SUBQ $2, STEPS
	JGT  steps
	VZEROUPPER
	RET
