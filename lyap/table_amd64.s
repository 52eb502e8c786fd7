//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// The four lanes of a register belong to four blocks A, against one block B.

#define B      DX
#define LAST   R8  // the last block
#define TABLE  R9
#define PLAIN  R10 // a bit for each lane in which all has been plain so far
#define ROW0   R11 // where in a column each A has its entry, in bytes
#define ROW1   R12
#define ROW2   R13
#define ROW3   R14
#define DONE   BX  // how many columns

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

#define TAUNU     tauNu-32(SP)     // τν of A
#define REST      rest-64(SP)      // δ − τa of A
#define RESTTERMS restTerms-96(SP) // |δ| + |τa|
#define TERMS     terms-128(SP)    // those of k₀

DATA constants<>+0(SB)/8, $1.0
DATA constants<>+8(SB)/8, $0x7fffffffffffffff
GLOBL constants<>(SB), RODATA, $16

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

// NEXT loads a, ν, c and b of the block at SI, and moves on unless that is the last.
#define NEXT(to, row) \
	VMOVUPD block_a(SI), to; \
	MOVQ    block_first(SI), row; \
	SHLQ    $4, row; \
	ADDQ    $block__size, SI; \
	CMPQ    SI, LAST; \
	CMOVQHI LAST, SI

// ADDABS adds |x| to sum.
#define ADDABS(x, sum) VANDPD ABS, x, Y4; VADDPD Y4, sum, sum

// LIMIT loads one of the limits of isPlain.
#define LIMIT(i, to) VBROADCASTSD ·limits+(8*i)(SB), to

// func tableAVX2(t *table, blocks *block, count int) (all bool)
TEXT ·tableAVX2(SB), NOSPLIT, $128-25
	MOVQ   t+0(FP), AX
	MOVQ   table_inverses(AX), TABLE
	MOVQ   blocks+8(FP), B
	MOVQ   count+16(FP), CX
	IMUL3Q $block__size, CX, LAST
	LEAQ   -block__size(B)(LAST*1), LAST
	MOVQ   $15, PLAIN
	XORQ   DONE, DONE
	VBROADCASTSD constants<>+8(SB), ABS

	MOVQ B, SI
	NEXT(Y0, ROW0)
	NEXT(Y1, ROW1)
	NEXT(Y2, ROW2)
	NEXT(Y3, ROW3)
	TRANSPOSE
	VMULPD Y2, Y3, P
	VBROADCASTSD (table_clock+clock_tau)(AX), Y6
	VBROADCASTSD (table_clock+clock_sigma)(AX), Y4
	VMOVAPD Y6, SA
	VXORPD  SNU, SNU, SNU
	VFNMSUB231PD Y4, Y0, SA
	VFNMADD231PD Y4, Y1, SNU
	VMULPD  Y6, Y1, Y1
	VMOVUPD Y1, TAUNU
	VMULPD  Y6, Y0, Y0
	VBROADCASTSD (table_clock+clock_delta)(AX), Y1
	VSUBPD  Y0, Y1, Y6
	VMOVUPD Y6, REST
	VANDPD  ABS, Y1, Y1
	ADDABS(Y0, Y1)
	VMOVUPD Y1, RESTTERMS

column:
	// As system.
	VBROADCASTSD block_a(B), Y0
	VBROADCASTSD block_nu(B), Y1
	VBROADCASTSD block_c(B), Y2
	VBROADCASTSD block_b(B), Y3
	VMULPD  Y2, Y3, Q
	VMULPD  SA, Y0, K0
	VANDPD  ABS, K0, Y4
	VADDPD  RESTTERMS, Y4, Y4
	VMOVUPD Y4, TERMS
	VADDPD  REST, K0, K0
	VMOVUPD TAUNU, K1
	VFMSUB231PD SNU, Y0, K1
	VMULPD  SA, Y1, K2
	VMULPD  SNU, Y1, K3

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
	VMULPD W0, W0, Q
	VMULPD P, W1, Y3
	VFNMADD231PD Y3, W1, Q
	VBROADCASTSD constants<>+0(SB), Y3
	VDIVPD Q, Y3, Q
	VMULPD W1, Y0, Y0
	VFMSUB231PD K0, W0, Y0      // k₀w₀ − p k₁w₁
	VMULPD W1, Y2, Y1
	VFNMADD231PD K2, W0, Y1     // p k₃w₁ − k₂w₀
	VMULPD K1, W0, Y2
	VFNMADD231PD K0, W1, Y2     // k₁w₀ − k₀w₁
	VMULPD K2, W1, Y3
	VFNMADD231PD K3, W0, Y3     // k₂w₁ − k₃w₀

	// As isPlain. The factor Q of the inverse is the last to be ready.
	VANDPD ABS, Y0, W0
	ADDABS(Y1, W0)
	ADDABS(Y2, W0)
	ADDABS(Y3, W0)
	VANDPD ABS, Q, Y4
	VMULPD Y4, W0, W0           // ‖k⁻¹‖
	VANDPD ABS, K1, K1
	ADDABS(K2, K1)
	ADDABS(K3, K1)
	VANDPD ABS, K0, W1
	VADDPD K1, W1, W1           // ‖k‖
	VADDPD TERMS, K1, K1        // all the terms
	LIMIT(0, K0)
	VMULPD K0, K1, K0
	VMULPD W1, W1, K2
	VMULPD W0, K2, K2
	VCMPPD $2, K0, K2, K0
	LIMIT(1, K2)
	VADDPD W0, W1, W1
	VCMPPD $2, K2, W1, W1
	LIMIT(2, K2)
	VMULPD W0, K1, K1
	VCMPPD $2, K2, K1, K1
	VANDPD W1, K0, K0
	VANDPD K1, K0, K0
	VMOVMSKPD K0, CX
	ANDQ   CX, PLAIN
	VMULPD Q, Y0, Y0
	VMULPD Q, Y1, Y1
	VMULPD Q, Y2, Y2
	VMULPD Q, Y3, Y3
	CMPQ   CX, $15
	JEQ    store
	VANDPD K0, Y0, Y0
	VANDPD K0, Y1, Y1
	VANDPD K0, Y2, Y2
	VANDPD K0, Y3, Y3

	// Only the blocks up to B have entries. Each may take the second half of the one before.
store:
	TRANSPOSE
	MOVQ    block_column(B), CX
	SHLQ    $4, CX
	ADDQ    TABLE, CX
	VMOVUPD Y0, (CX)(ROW0*1)
	CMPQ    DONE, $1
	JLT     next
	VMOVUPD Y1, (CX)(ROW1*1)
	JEQ     next
	VMOVUPD Y2, (CX)(ROW2*1)
	CMPQ    DONE, $3
	JLT     next
	VMOVUPD Y3, (CX)(ROW3*1)

next:
	INCQ DONE
	ADDQ $block__size, B
	CMPQ B, LAST
	JLS  column

	CMPQ  PLAIN, $15
	SETEQ all+24(FP)
	VZEROUPPER
	RET
