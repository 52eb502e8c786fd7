//go:build !purego

// The twin of reflectPortable; see hessenberg.go. It starts on whole vectors,
// before column k: there the rows that it changes are zero, and so is v.

#include "go_asm.h"
#include "textflag.h"

#define K       AX
#define N       BX
#define J       CX  // an index of v
#define BASE    DX  // H[0, 0]
#define TOP     SI  // the first entry of a strip of columns or rows
#define AT      DI
#define STRIDE  R8  // in bytes
#define STRIDE3 R9
#define V       R10
#define END     R11
#define TAU     Y15

// TOTAL sets every lane of s to τ times the sum of its lanes.
#define TOTAL(s) \
	VPERM2F128 $1, s, s, Y4; \
	VADDPD     Y4, s, s; \
	VPERMILPD  $5, s, Y4; \
	VADDPD     Y4, s, s; \
	VMULPD     TAU, s, s

// SUBTRACT takes s·Y4 from a vector in memory.
#define SUBTRACT(s, memory) \
	VMOVUPD      memory, Y5; \
	VFNMADD231PD s, Y4, Y5; \
	VMOVUPD      Y5, memory

// func reflectAVX2(p *pair, k int, tau float64)
TEXT ·reflectAVX2(SB), NOSPLIT, $0-24
	MOVQ         p+0(FP), AT
	MOVQ         k+8(FP), K
	VBROADCASTSD tau+16(FP), TAU
	MOVQ         pair_n(AT), N
	MOVQ         pair_data(AT), BASE
	MOVQ         pair_v(AT), V
	MOVQ         pair_stride(AT), STRIDE
	SHLQ         $3, STRIDE
	LEAQ         (STRIDE)(STRIDE*2), STRIDE3
	MOVQ         K, TOP
	IMULQ        STRIDE, TOP
	ADDQ         BASE, TOP
	MOVQ         pair_width(AT), END
	LEAQ         (TOP)(END*8), END
	MOVQ         K, J
	ANDQ         $~7, J
	LEAQ         (TOP)(J*8), TOP

	// From the left, eight columns at a time: s = τ vᵀA, then A −= v s.
columns:
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	MOVQ   TOP, AT
	MOVQ   K, J
	PCALIGN $32

columnSums:
	VBROADCASTSD (V)(J*8), Y4
	VFMADD231PD  (AT), Y4, Y0
	VFMADD231PD  32(AT), Y4, Y1
	ADDQ         STRIDE, AT
	INCQ         J
	CMPQ         J, N
	JLT          columnSums
	VMULPD       TAU, Y0, Y0
	VMULPD       TAU, Y1, Y1
	MOVQ         TOP, AT
	MOVQ         K, J

columnUpdates:
	VBROADCASTSD (V)(J*8), Y4
	SUBTRACT(Y0, (AT))
	SUBTRACT(Y1, 32(AT))
	ADDQ         STRIDE, AT
	INCQ         J
	CMPQ         J, N
	JLT          columnUpdates
	ADDQ         $64, TOP
	CMPQ         TOP, END
	JCS          columns

	// From the right, four rows at a time: s = τ H v, then H −= s vᵀ.
	ANDQ  $~3, K
	LEAQ  (BASE)(K*8), TOP
	MOVQ  N, END
	IMULQ STRIDE, END
	ADDQ  BASE, END

rows:
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3
	MOVQ   TOP, AT
	MOVQ   K, J

rowSums:
	VMOVUPD     (V)(J*8), Y4
	VFMADD231PD (AT), Y4, Y0
	VFMADD231PD (AT)(STRIDE*1), Y4, Y1
	VFMADD231PD (AT)(STRIDE*2), Y4, Y2
	VFMADD231PD (AT)(STRIDE3*1), Y4, Y3
	ADDQ        $32, AT
	ADDQ        $4, J
	CMPQ        J, N
	JLT         rowSums
	TOTAL(Y0)
	TOTAL(Y1)
	TOTAL(Y2)
	TOTAL(Y3)
	MOVQ        TOP, AT
	MOVQ        K, J

rowUpdates:
	VMOVUPD (V)(J*8), Y4
	SUBTRACT(Y0, (AT))
	SUBTRACT(Y1, (AT)(STRIDE*1))
	SUBTRACT(Y2, (AT)(STRIDE*2))
	SUBTRACT(Y3, (AT)(STRIDE3*1))
	ADDQ    $32, AT
	ADDQ    $4, J
	CMPQ    J, N
	JLT     rowUpdates
	LEAQ    (TOP)(STRIDE*4), TOP
	CMPQ    TOP, END
	JCS     rows
	VZEROUPPER
	RET
