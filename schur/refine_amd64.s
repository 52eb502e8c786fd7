//go:build !purego

// The twin of characteristicPortable; see refine.go. A remainder is one vector.
// It goes by columns: once x[j] is known, it is added to the sum of every row above.

#include "textflag.h"

#define CORNER SI // W[j, j]
#define AT     DI // W[i, j]
#define SUMS   DX
#define OWN    BX // from SUMS to the sum of row j
#define OTHER  CX // and to that of row i
#define STRIDE R8 // in bytes

#define ENTRY  Y0 // x[j]
#define CENTRE Y1
#define SPREAD Y2 // (spread, 1, spread, 1)
#define CARRY  Y3 // (0, 0, 1, 0)
#define ONES   Y4

DATA unit<>+16(SB)/8, $1.0
GLOBL unit<>(SB), RODATA|NOPTR, $48

// func characteristicAVX2(sums *remainder, corner *float64, stride, size int, centre, spread float64)
TEXT ·characteristicAVX2(SB), NOSPLIT, $0-48
	MOVQ         sums+0(FP), SUMS
	MOVQ         corner+8(FP), CORNER
	MOVQ         stride+16(FP), STRIDE
	MOVQ         size+24(FP), OWN
	SHLQ         $3, STRIDE
	SHLQ         $5, OWN
	VBROADCASTSD centre+32(FP), CENTRE
	VBROADCASTSD spread+40(FP), SPREAD
	VBROADCASTSD unit<>+16(SB), ONES
	VBLENDPD     $10, ONES, SPREAD, SPREAD
	VMOVUPD      unit<>(SB), CARRY
	VMOVUPD      unit<>+16(SB), ENTRY

column:
	// Y5 = (λ − W[j, j]) x[j] − the sum of row j.
	SUBQ         $32, OWN
	VBROADCASTSD (CORNER), Y5
	VSUBPD       Y5, CENTRE, Y5
	VFMSUB213PD  (SUMS)(OWN*1), ENTRY, Y5
	VPERMILPD    $5, ENTRY, Y6      // (b0, a0, b1, a1)
	VFMADD231PD  SPREAD, Y6, Y5
	VPERM2F128   $8, Y6, Y6, Y6     // (0, 0, b0, a0)
	VFMADD231PD  CARRY, Y6, Y5
	JZ           done
	VBROADCASTSD -8(CORNER), Y6
	VDIVPD       Y6, ONES, Y6
	MOVQ         CORNER, AT
	MOVQ         OWN, OTHER

above:
	SUBQ         STRIDE, AT
	VBROADCASTSD (AT), Y7
	VFMADD213PD  -32(SUMS)(OTHER*1), ENTRY, Y7
	VMOVUPD      Y7, -32(SUMS)(OTHER*1)
	SUBQ         $32, OTHER
	JNZ          above

	VMULPD Y6, Y5, ENTRY
	SUBQ   STRIDE, CORNER
	SUBQ   $8, CORNER
	JMP    column

done:
	VMOVUPD Y5, (SUMS)
	VZEROUPPER
	RET
