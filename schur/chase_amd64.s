//go:build !purego

// The twin of chasePortable; see chase.go.
//
// Each reflector waits for a square root and a division, and the next bulge
// waits for the reflector. So that the rest of the work fills that wait, step k
// works out the next bulge before it updates the matrix from the left, and the
// next reflector before it does so from the right. In one piece, that chain would
// be longer than the processor looks ahead.
//
// The first column of the reflector P is u = b/β, for the bulge b, so −t = u − e₁.
// With W = H[k:k+4, k:k+3] the next bulge is the end of P (W u).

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

#define BULGEX   X0  // the bulge b, and then u
#define BULGEY   X1
#define BULGEZ   X2
#define NEXTBETA X3
#define NEXTV    X10 // (v1, v2)
#define SQUARE   X11 // β²

#define V1 Y5 // v and −t of step k, in every lane
#define V2 Y6
#define N0 Y7
#define N1 Y8
#define N2 Y9

// The rows of the 3×3 identity, with their middle entry twice.
DATA identity<>+0(SB)/8, $1.0
DATA identity<>+40(SB)/8, $1.0
DATA identity<>+48(SB)/8, $1.0
DATA identity<>+88(SB)/8, $1.0
GLOBL identity<>(SB), RODATA|NOPTR, $96

DATA sign<>+0(SB)/8, $0x8000000000000000
GLOBL sign<>(SB), RODATA|NOPTR, $16

DATA safeSquare<>+0(SB)/8, $0x07b0000000000000 // 2⁻⁹⁰⁰
GLOBL safeSquare<>(SB), RODATA|NOPTR, $8

#define SUMOFSQUARES \
	VMULSD      BULGEZ, BULGEZ, SQUARE; \
	VFMADD231SD BULGEY, BULGEY, SQUARE; \
	VFMADD231SD BULGEX, BULGEX, SQUARE

// REFLECTOR sets β = −sign(x)‖b‖, v = (y, z)/(x − β) and u = b/β.
#define REFLECTOR \
	VSQRTSD   SQUARE, SQUARE, NEXTBETA; \
	VANDNPD   sign<>(SB), BULGEX, X12; \
	VORPD     X12, NEXTBETA, NEXTBETA; \
	VMOVSD    identity<>(SB), X4; \
	VDIVSD    NEXTBETA, X4, X4; \
	VSUBSD    NEXTBETA, BULGEX, X12; \
	VMOVDDUP  X12, X12; \
	VUNPCKLPD BULGEZ, BULGEY, NEXTV; \
	VDIVPD    X12, NEXTV, NEXTV; \
	VMULSD    X4, BULGEZ, BULGEZ; \
	VMULSD    X4, BULGEY, BULGEY; \
	VMULSD    X4, BULGEX, BULGEX

// TIMESU sets c = (a row of W)·u.
#define TIMESU(row, c) \
	VMULSD      16(row), BULGEZ, c; \
	VFMADD231SD 8(row), BULGEY, c; \
	VFMADD231SD (row), BULGEX, c; \
	ADDQ        STRIDE, row

// func chaseAVX2(p *pair, l *leg, x, y, z float64) int
TEXT ·chaseAVX2(SB), NOSPLIT, $0-48
	VMOVSD x+16(FP), BULGEX
	VMOVSD y+24(FP), BULGEY
	VMOVSD z+32(FP), BULGEZ
	SUMOFSQUARES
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
	VUCOMISD safeSquare<>(SB), SQUARE
	JCS      done

	VMOVQ        NEXTBETA, BETA
	VSUBSD       identity<>(SB), BULGEX, X7
	VUNPCKHPD    NEXTV, NEXTV, X6
	VBROADCASTSD NEXTV, V1
	VBROADCASTSD X6, V2
	VBROADCASTSD X7, N0
	VBROADCASTSD BULGEY, N1
	VBROADCASTSD BULGEZ, N2
	TESTQ        LOG, LOG
	JZ           next
	VMOVDDUP     sign<>(SB), X12
	VUNPCKLPD    X8, X7, X13
	VXORPD       X12, X13, X13
	VXORPD       X12, X9, X14
	VMOVUPD      NEXTV, reflector_v1(LOG)
	VMOVUPD      X13, reflector_t0(LOG)
	VMOVSD       X14, reflector_t2(LOG)
	ADDQ         $reflector__size, LOG

	// The next bulge. W's last row is zero but for its last entry.
next:
	LEAQ        (ROW)(K*8), CORNER
	TIMESU(CORNER, X12)
	TIMESU(CORNER, X13)
	TIMESU(CORNER, X14)
	VMULSD      16(CORNER), BULGEZ, BULGEZ
	VFMADD231SD X5, X13, X12
	VFMADD231SD X6, X14, X12
	VFMADD231SD X8, X12, X13
	VFMADD231SD X9, X12, X14
	VMOVAPD     X13, BULGEX
	VMOVAPD     X14, BULGEY
	SUMOFSQUARES

	// From the left, starting with the vector that holds column k.
	MOVQ    K, AT
	ANDQ    $~3, AT
	LEAQ    (ROW)(AT*8), AT
	LEAQ    (ROW)(EDGE*1), END
	PCALIGN $32

left:
	VMOVUPD     (AT), Y12
	VMOVUPD     (AT)(STRIDE*1), Y13
	VMOVUPD     (AT)(STRIDE*2), Y14
	VMOVAPD     Y12, Y15
	VFMADD231PD V1, Y13, Y15
	VFMADD231PD V2, Y14, Y15
	VFMADD231PD N0, Y15, Y12
	VFMADD231PD N1, Y15, Y13
	VFMADD231PD N2, Y15, Y14
	VMOVUPD     Y12, (AT)
	VMOVUPD     Y13, (AT)(STRIDE*1)
	VMOVUPD     Y14, (AT)(STRIDE*2)
	ADDQ        $32, AT
	CMPQ        AT, END
	JCS         left

	REFLECTOR

	// Column k − 1 becomes (β, 0, 0).
	CMPQ K, LO
	JEQ  columns
	LEAQ -8(ROW)(K*8), AT
	MOVQ BETA, (AT)
	MOVQ $0, (AT)(STRIDE*1)
	MOVQ $0, (AT)(STRIDE*2)

	// From the right, from row k + 3 up. N0, V1 and V2 become the rows of P, with
	// their middle entry twice, so that a row of H is stored in two halves.
columns:
	VBLENDPD    $6, N1, N0, N0
	VBLENDPD    $8, N2, N0, N0
	VFMADD213PD identity<>+32(SB), N0, V1
	VFMADD213PD identity<>+64(SB), N0, V2
	VADDPD      identity<>(SB), N0, N0
	PCALIGN     $32

right:
	VBROADCASTSD (CORNER), Y12
	VBROADCASTSD 8(CORNER), Y13
	VBROADCASTSD 16(CORNER), Y14
	VMULPD       V2, Y14, Y14
	VFMADD231PD  V1, Y13, Y14
	VFMADD231PD  N0, Y12, Y14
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
