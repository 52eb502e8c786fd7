//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// The four lanes of a register belong to four blocks A, against one block B.

#define BLOCKS AX
#define GROUP  BX  // the first of the four blocks A
#define B      DX
#define LAST   R8  // the last block
#define TABLE  R9
#define PLAIN  R10 // a bit for each lane in which all has been plain so far

#define SA     Y15 // −σa − τ and −σν of A
#define SNU    Y14
#define P      Y13 // L²
#define Q      Y12 // M²
#define K0     Y11 // the system, k₀ + k₁L + k₂M + k₃LM
#define K1     Y10
#define K2     Y9
#define K3     Y8
#define W0     Y7
#define W1     Y6
#define ABS    Y5  // all bits but the sign

DATA constants<>+0(SB)/8, $1.0
DATA constants<>+8(SB)/8, $0x7fffffffffffffff
GLOBL constants<>(SB), RODATA, $16
#define ONE(to) VBROADCASTSD constants<>+0(SB), to

// LIMIT converts a whole number to four float64s, kept at the given place.
#define LIMIT(value, place) \
	MOVQ $value, CX; \
	VCVTSI2SDQ CX, X5, X0; \
	VBROADCASTSD X0, Y0; \
	VMOVUPD Y0, place

// TRANSPOSE transposes the 4×4 matrix in Y0 to Y3.
#define TRANSPOSE \
	VUNPCKLPD  Y1, Y0, Y4; \
	VUNPCKHPD  Y1, Y0, Y1; \
	VUNPCKLPD  Y3, Y2, Y6; \
	VUNPCKHPD  Y3, Y2, Y7; \
	VPERM2F128 $0x20, Y6, Y4, Y0; \
	VPERM2F128 $0x31, Y6, Y4, Y2; \
	VPERM2F128 $0x31, Y7, Y1, Y3; \
	VPERM2F128 $0x20, Y7, Y1, Y1

// NEXT loads a, ν, c and b of the block after SI, or of the last one again.
#define NEXT(to) \
	ADDQ    $block__size, SI; \
	CMPQ    SI, LAST; \
	CMOVQHI LAST, SI; \
	VMOVUPD block_a(SI), to

// ADDABS adds |x| to sum.
#define ADDABS(x, sum) VANDPD ABS, x, Y4; VADDPD Y4, sum, sum

// REQUIRE clears the bits of PLAIN in which x ≤ limit does not hold.
#define REQUIRE(x, limit) VCMPPD $2, limit, x, Y4; VMOVMSKPD Y4, CX; ANDQ CX, PLAIN

// func tableAVX2(inverses *polynomial, blocks *block, count int, delta, sigma, tau float64) bool
TEXT ·tableAVX2(SB), NOSPLIT, $224-49
	MOVQ blocks+8(FP), BLOCKS
	MOVQ count+16(FP), CX
	DECQ CX
	IMUL3Q $block__size, CX, LAST
	ADDQ BLOCKS, LAST
	ANDQ $~3, CX
	IMUL3Q $block__size, CX, GROUP
	ADDQ BLOCKS, GROUP
	MOVQ $15, PLAIN
	VBROADCASTSD constants<>+8(SB), ABS
	LIMIT(const_maxGrowth, maxGrowth-96(SP))
	LIMIT(const_maxNorm, maxNorm-64(SP))
	LIMIT(const_maxCondition, maxCondition-32(SP))

	// What runs over the end of a column lands among the first four entries of
	// the next ones. So the groups go backwards, and those are written last.
group:
	MOVQ GROUP, SI
	VMOVUPD block_a(SI), Y0
	NEXT(Y1)
	NEXT(Y2)
	NEXT(Y3)
	TRANSPOSE
	VBROADCASTSD tau+40(FP), Y6
	VBROADCASTSD sigma+32(FP), Y4
	VXORPD SA, SA, SA
	VXORPD SNU, SNU, SNU
	VFNMADD231PD Y4, Y0, SA
	VFNMADD231PD Y4, Y1, SNU
	VSUBPD Y6, SA, SA
	VMULPD Y6, Y1, Y1
	VMOVUPD Y1, tauNu-128(SP)
	VMULPD Y6, Y0, Y0
	VBROADCASTSD delta+24(FP), Y1
	VSUBPD Y0, Y1, Y6
	VMOVUPD Y6, rest-160(SP)
	VANDPD ABS, Y1, Y1
	ADDABS(Y0, Y1)
	VMOVUPD Y1, restTerms-192(SP)
	VMULPD Y2, Y3, P
	MOVQ block_asRow(GROUP), TABLE
	SHLQ $5, TABLE
	ADDQ inverses+0(FP), TABLE
	MOVQ GROUP, B

column:
	// As system.
	VBROADCASTSD block_a(B), Y0
	VBROADCASTSD block_nu(B), Y1
	VBROADCASTSD block_c(B), Y2
	VBROADCASTSD block_b(B), Y3
	VMULPD Y2, Y3, Q
	VMULPD SA, Y0, K0
	VMOVUPD restTerms-192(SP), K1
	ADDABS(K0, K1)
	VMOVUPD K1, terms-224(SP)
	VADDPD rest-160(SP), K0, K0
	VMULPD SNU, Y0, K1
	VSUBPD tauNu-128(SP), K1, K1
	VMULPD SA, Y1, K2
	VMULPD SNU, Y1, K3

	// As polynomial.inverse.
	VMULPD P, K1, Y0            // p k₁
	VMULPD P, K3, Y2            // p k₃
	VMULPD K0, K0, W0
	VFMADD231PD Y0, K1, W0
	VMULPD K2, K2, Y1
	VFMADD231PD Y2, K3, Y1
	VFNMADD231PD Q, Y1, W0      // w₀
	VMULPD K0, K1, W1
	VMULPD K2, K3, Y1
	VFNMADD231PD Q, Y1, W1
	VADDPD W1, W1, W1           // w₁
	VMULPD W0, W0, Y1
	VMULPD P, W1, Y3
	VFNMADD231PD Y3, W1, Y1
	ONE(Y3)
	VDIVPD Y1, Y3, Y1
	VMULPD Y1, W0, W0
	VMULPD Y1, W1, W1
	VMULPD W1, Y0, Y0
	VFMSUB231PD K0, W0, Y0      // k₀w₀ − p k₁w₁
	VMULPD K1, W0, Y1
	VFNMADD231PD K0, W1, Y1     // k₁w₀ − k₀w₁
	VMULPD W1, Y2, Y2
	VFNMADD231PD K2, W0, Y2     // p k₃w₁ − k₂w₀
	VMULPD K2, W1, Y3
	VFNMADD231PD K3, W0, Y3     // k₂w₁ − k₃w₀

	// As isPlain.
	VANDPD ABS, Y0, W0
	ADDABS(Y1, W0)
	ADDABS(Y2, W0)
	ADDABS(Y3, W0)              // ‖k⁻¹‖
	VANDPD ABS, K1, K1
	ADDABS(K2, K1)
	ADDABS(K3, K1)
	VMOVAPD K1, W1
	ADDABS(K0, W1)              // ‖k‖
	VADDPD W0, W1, K2
	REQUIRE(K2, maxNorm-64(SP))
	VADDPD terms-224(SP), K1, K1
	VMULPD W0, K1, K2
	REQUIRE(K2, maxCondition-32(SP))
	VMULPD maxGrowth-96(SP), K1, K1
	VMULPD W1, W1, W1
	VMULPD W1, W0, W0
	REQUIRE(W0, K1)

	TRANSPOSE
	MOVQ block_asColumn(B), CX
	SHLQ $5, CX
	VMOVUPD Y0, 0(TABLE)(CX*1)
	VMOVUPD Y1, 32(TABLE)(CX*1)
	VMOVUPD Y2, 64(TABLE)(CX*1)
	VMOVUPD Y3, 96(TABLE)(CX*1)
	ADDQ $block__size, B
	CMPQ B, LAST
	JLS  column
	SUBQ $(4*block__size), GROUP
	CMPQ GROUP, BLOCKS
	JCC  group

	CMPQ  PLAIN, $15
	SETEQ ret+48(FP)
	VZEROUPPER
	RET
