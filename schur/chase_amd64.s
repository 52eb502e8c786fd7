//go:build !purego

// The twin of chasePortable; see chase.go.
//
// Each reflector waits for a square root and a division, and the next bulge
// waits for the reflector. So that the rest of the work fills that wait, step k
// first works out the next bulge and starts on its reflector, and only then
// updates the matrix. The first column of the reflector P is b/β, for the bulge
// b. With W = H[k:k+4, k:k+3] the next bulge is therefore the end of P (W b)/β.

#include "go_asm.h"
#include "textflag.h"

#define K      AX  // the step
#define TO     BX
#define TOP    DX  // H[top, 0]
#define ROW    SI  // H[k, 0]
#define AT     DI
#define END    CX
#define STRIDE R8  // in bytes, as is EDGE
#define EDGE   R9
#define LO     R10
#define BETA   R11 // of step k, while NEXTBETA is that of step k + 1
#define CORNER R12 // H[k, k]
#define LOG    R13 // the place of step k in the log, or nil

#define BULGEX   X0 // the bulge
#define BULGEY   X1
#define BULGEZ   X2
#define NEXTBETA X3
#define INVERSE  X4  // 1/β
#define NEXTV    X10 // (v1, v2)
#define SQUARE   X11 // β²

#define V1 Y5 // the reflector of step k, in every lane
#define V2 Y6
#define T0 Y7
#define T1 Y8
#define T2 Y9

// The rows of the 3×3 identity, with their middle entry twice.
DATA identity<>+0(SB)/8, $1.0
DATA identity<>+40(SB)/8, $1.0
DATA identity<>+48(SB)/8, $1.0
DATA identity<>+88(SB)/8, $1.0
GLOBL identity<>(SB), RODATA|NOPTR, $96

DATA sign<>+0(SB)/8, $0x8000000000000000
GLOBL sign<>(SB), RODATA|NOPTR, $16

// 2⁻²⁰⁰: with β² above this, underflow in W b does no harm.
DATA leastSquare<>+0(SB)/8, $0x3370000000000000
GLOBL leastSquare<>(SB), RODATA|NOPTR, $8

// REFLECTOR sets β = −sign(x)‖b‖, 1/β and v = (y, z)/(x − β).
#define REFLECTOR \
	VMULSD      BULGEZ, BULGEZ, SQUARE; \
	VFMADD231SD BULGEY, BULGEY, SQUARE; \
	VFMADD231SD BULGEX, BULGEX, SQUARE; \
	VSQRTSD     SQUARE, SQUARE, NEXTBETA; \
	VANDNPD     sign<>(SB), BULGEX, X12; \
	VORPD       X12, NEXTBETA, NEXTBETA; \
	VMOVSD      identity<>(SB), INVERSE; \
	VDIVSD      NEXTBETA, INVERSE, INVERSE; \
	VSUBSD      NEXTBETA, BULGEX, X12; \
	VMOVDDUP    X12, X12; \
	VUNPCKLPD   BULGEZ, BULGEY, NEXTV; \
	VDIVPD      X12, NEXTV, NEXTV

// TIMESBULGE sets c = (a row of W)·b/β.
#define TIMESBULGE(row, c) \
	VMULSD      16(row), BULGEZ, c; \
	VFMADD231SD 8(row), BULGEY, c; \
	VFMADD231SD (row), BULGEX, c; \
	VMULSD      INVERSE, c, c; \
	ADDQ        STRIDE, row

// func chaseAVX2(p *pair, l *leg, x, y, z float64) int
TEXT ·chaseAVX2(SB), NOSPLIT, $0-48
	VMOVSD x+16(FP), BULGEX
	VMOVSD y+24(FP), BULGEY
	VMOVSD z+32(FP), BULGEZ
	REFLECTOR
	MOVQ   p+0(FP), AT
	MOVQ   l+8(FP), END
	MOVQ   leg_lo(END), LO
	MOVQ   leg_from(END), K
	MOVQ   leg_to(END), TO
	MOVQ   leg_top(END), TOP
	MOVQ   leg_edge(END), EDGE
	MOVQ   leg_log(END), LOG
	MOVQ   pair_stride(AT), STRIDE
	SHLQ   $3, STRIDE
	SHLQ   $3, EDGE
	MOVQ   K, ROW
	IMULQ  STRIDE, ROW
	IMULQ  STRIDE, TOP
	ADDQ   pair_data(AT), ROW
	ADDQ   pair_data(AT), TOP

step:
	VUCOMISD leastSquare<>(SB), SQUARE
	JCS      done

	// Finish this step's reflector: τ = 1 − x/β and t = τ v.
	VMOVQ        NEXTBETA, BETA
	VMOVSD       identity<>(SB), X7
	VFNMADD231SD INVERSE, BULGEX, X7
	VMOVAPD      NEXTV, X5
	VUNPCKHPD    NEXTV, NEXTV, X6
	VMULSD       X5, X7, X8
	VMULSD       X6, X7, X9
	TESTQ        LOG, LOG
	JZ           next
	VMOVUPD      NEXTV, reflector_v1(LOG)
	VMOVSD       X7, reflector_t0(LOG)
	VMOVSD       X8, reflector_t1(LOG)
	VMOVSD       X9, reflector_t2(LOG)
	ADDQ         $reflector__size, LOG

	// The next bulge. W's last row is zero but for its last entry.
next:
	LEAQ         (ROW)(K*8), CORNER
	TIMESBULGE(CORNER, X12)
	TIMESBULGE(CORNER, X13)
	TIMESBULGE(CORNER, X14)
	VMULSD       16(CORNER), BULGEZ, BULGEZ
	VMULSD       INVERSE, BULGEZ, BULGEZ
	VFMADD231SD  X5, X13, X12
	VFMADD231SD  X6, X14, X12
	VFNMADD231SD X8, X12, X13
	VFNMADD231SD X9, X12, X14
	VMOVAPD      X13, BULGEX
	VMOVAPD      X14, BULGEY
	REFLECTOR

	// From the left, starting with the vector that holds column k.
	VBROADCASTSD X5, V1
	VBROADCASTSD X6, V2
	VBROADCASTSD X7, T0
	VBROADCASTSD X8, T1
	VBROADCASTSD X9, T2
	MOVQ         K, AT
	ANDQ         $~3, AT
	LEAQ         (ROW)(AT*8), AT
	LEAQ         (ROW)(EDGE*1), END
	PCALIGN      $32

left:
	VMOVUPD      (AT), Y12
	VMOVUPD      (AT)(STRIDE*1), Y13
	VMOVUPD      (AT)(STRIDE*2), Y14
	VMOVAPD      Y12, Y15
	VFMADD231PD  V1, Y13, Y15
	VFMADD231PD  V2, Y14, Y15
	VFNMADD231PD T0, Y15, Y12
	VFNMADD231PD T1, Y15, Y13
	VFNMADD231PD T2, Y15, Y14
	VMOVUPD      Y12, (AT)
	VMOVUPD      Y13, (AT)(STRIDE*1)
	VMOVUPD      Y14, (AT)(STRIDE*2)
	ADDQ         $32, AT
	CMPQ         AT, END
	JCS          left

	// Column k − 1 becomes (β, 0, 0).
	CMPQ K, LO
	JEQ  columns
	LEAQ -8(ROW)(K*8), AT
	MOVQ BETA, (AT)
	MOVQ $0, (AT)(STRIDE*1)
	MOVQ $0, (AT)(STRIDE*2)

	// From the right, from row k + 3 up. T0, V1 and V2 become the rows of P, with
	// their middle entry twice, so that a row of H is stored in two halves.
columns:
	VBLENDPD     $6, T1, T0, T0
	VBLENDPD     $8, T2, T0, T0
	VFNMADD213PD identity<>+32(SB), T0, V1
	VFNMADD213PD identity<>+64(SB), T0, V2
	VMOVUPD      identity<>(SB), Y12
	VSUBPD       T0, Y12, T0
	PCALIGN      $32

right:
	VBROADCASTSD (CORNER), Y12
	VBROADCASTSD 8(CORNER), Y13
	VBROADCASTSD 16(CORNER), Y14
	VMULPD       V2, Y14, Y14
	VFMADD231PD  V1, Y13, Y14
	VFMADD231PD  T0, Y12, Y14
	VMOVUPD      X14, (CORNER)
	VEXTRACTF128 $1, Y14, 8(CORNER)
	SUBQ         STRIDE, CORNER
	CMPQ         CORNER, TOP
	JGE          right

	ADDQ STRIDE, ROW
	INCQ K
	CMPQ K, TO
	JLT  step

done:
	MOVQ K, ret+40(FP)
	VZEROUPPER
	RET
