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

// Each of these applies OP(sum, memory) to the vectors at AT.
#define EIGHT(OP)    OP(Y0, (AT)); OP(Y1, 32(AT))
#define SIXTEEN(OP)  EIGHT(OP); OP(Y2, 64(AT)); OP(Y3, 96(AT))
#define FOURROWS(OP) OP(Y0, (AT)); OP(Y1, (AT)(STRIDE*1)); OP(Y2, (AT)(STRIDE*2)); OP(Y3, (AT)(STRIDE3*1))

// Y4 holds entries of v.
#define CLEAR(sum, memory) VXORPD sum, sum, sum
#define TERM(sum, memory)  VFMADD231PD memory, Y4, sum // sum += v·memory
#define SCALE(sum, memory) VMULPD TAU, sum, sum

// TOTAL sets every lane of sum to τ times the total of its lanes.
#define TOTAL(sum, memory) \
	VPERM2F128 $1, sum, sum, Y5; \
	VADDPD     Y5, sum, sum; \
	VPERMILPD  $5, sum, Y5; \
	VADDPD     Y5, sum, sum; \
	VMULPD     TAU, sum, sum

// UPDATE sets memory −= v·sum.
#define UPDATE(sum, memory) \
	VMOVUPD      memory, Y5; \
	VFNMADD231PD sum, Y4, Y5; \
	VMOVUPD      Y5, memory

// DOWN applies OP to a strip of columns, from row k down.
#define DOWN(VECTORS, OP, loop) \
	MOVQ         TOP, AT; \
	MOVQ         K, J; \
loop: \
	VBROADCASTSD (V)(J*8), Y4; \
	VECTORS(OP); \
	ADDQ         STRIDE, AT; \
	INCQ         J; \
	CMPQ         J, N; \
	JLT          loop

// ALONG applies OP to four rows, from column k on.
#define ALONG(OP, loop) \
	MOVQ    TOP, AT; \
	MOVQ    K, J; \
loop: \
	VMOVUPD (V)(J*8), Y4; \
	FOURROWS(OP); \
	ADDQ    $32, AT; \
	ADDQ    $4, J; \
	CMPQ    J, N; \
	JLT     loop

// STRIP sets s = τ vᵀA and then A −= v s, for a strip A of columns.
#define STRIP(VECTORS, sums, updates) \
	VECTORS(CLEAR); \
	DOWN(VECTORS, TERM, sums); \
	VECTORS(SCALE); \
	DOWN(VECTORS, UPDATE, updates)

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

	// From the left, in strips of sixteen columns, after one of eight if need be.
	MOVQ  END, J
	SUBQ  TOP, J
	TESTQ $64, J
	JZ    wide
	STRIP(EIGHT, narrowSums, narrowUpdates)
	ADDQ  $64, TOP
	JMP   more

wide:
	STRIP(SIXTEEN, wideSums, wideUpdates)
	ADDQ $128, TOP

more:
	CMPQ TOP, END
	JCS  wide

	// From the right, four rows at a time: s = τ H v, then H −= s vᵀ.
	ANDQ  $~3, K
	LEAQ  (BASE)(K*8), TOP
	MOVQ  N, END
	IMULQ STRIDE, END
	ADDQ  BASE, END

rows:
	FOURROWS(CLEAR)
	ALONG(TERM, rowSums)
	FOURROWS(TOTAL)
	ALONG(UPDATE, rowUpdates)
	LEAQ (TOP)(STRIDE*4), TOP
	CMPQ TOP, END
	JCS  rows
	VZEROUPPER
	RET
