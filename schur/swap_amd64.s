//go:build !purego

// The twins of mixPortable, for patches of four rows or columns; see swap.go.

#include "textflag.h"

#define D      AX
#define A      SI
#define STRIDE R8 // in bytes
#define COUNT  CX

// MIX stores the sum of Y0 to Y3, weighted by the numbers at w, w + gap and so on.
#define MIX(w, gap, to) \
	VBROADCASTSD (0*gap)(w), Y4; \
	VBROADCASTSD (1*gap)(w), Y5; \
	VBROADCASTSD (2*gap)(w), Y6; \
	VBROADCASTSD (3*gap)(w), Y7; \
	VMULPD       Y0, Y4, Y4; \
	VFMADD231PD  Y1, Y5, Y4; \
	VFMADD231PD  Y2, Y6, Y4; \
	VFMADD231PD  Y3, Y7, Y4; \
	VMOVUPD      Y4, to

// func mixRowsAVX2(d *patch, a *float64, stride, cols int)
TEXT ·mixRowsAVX2(SB), NOSPLIT, $0-32
	MOVQ d+0(FP), D
	MOVQ a+8(FP), A
	MOVQ stride+16(FP), STRIDE
	MOVQ cols+24(FP), COUNT
	SHLQ $3, STRIDE
	LEAQ (STRIDE)(STRIDE*2), R9
	LEAQ 8(D), R10
	LEAQ 16(D), R11
	LEAQ 24(D), R12

four:
	VMOVUPD (A), Y0
	VMOVUPD (A)(STRIDE*1), Y1
	VMOVUPD (A)(STRIDE*2), Y2
	VMOVUPD (A)(R9*1), Y3
	MIX(D, 32, (A))
	MIX(R10, 32, (A)(STRIDE*1))
	MIX(R11, 32, (A)(STRIDE*2))
	MIX(R12, 32, (A)(R9*1))
	ADDQ    $32, A
	SUBQ    $4, COUNT
	JGT     four
	VZEROUPPER
	RET

// func mixColumnsAVX2(d *patch, a *float64, stride, rows int)
TEXT ·mixColumnsAVX2(SB), NOSPLIT, $0-32
	MOVQ    d+0(FP), D
	MOVQ    a+8(FP), A
	MOVQ    stride+16(FP), STRIDE
	MOVQ    rows+24(FP), COUNT
	VMOVUPD (D), Y0
	VMOVUPD 32(D), Y1
	VMOVUPD 64(D), Y2
	VMOVUPD 96(D), Y3

row:
	MIX(A, 8, (A))
	LEAQ (A)(STRIDE*8), A
	DECQ COUNT
	JGT  row
	VZEROUPPER
	RET
