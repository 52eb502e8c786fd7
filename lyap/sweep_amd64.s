//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// A tile lies in one register, column after column: m00, m10, m01, m11.

#define SWEEP  AX
#define A      BX  // block i
#define B      DX  // block j
#define TOP    R8  // the two rows of x that block i spans
#define BOTTOM R9
#define ROW    R10
#define STRIPS R11
#define W      R12 // the strip of W above block j
#define K      R13 // the tile's inverse
#define END    R14 // just past the last block
#define RIGHT  R15 // x.right

#define S      Y15
#define POISON Y14
#define TAU    Y13
#define NA     Y12 // multiplies SWAPROWS(X) to give N_Aᵀ X
#define NB     Y11 // multiplies SWAPCOLUMNS(X) to give X N_B
#define V      Y10
#define R      Y9

#define SWAPROWS(from, to)    VPERMILPD $0x05, from, to
#define SWAPCOLUMNS(from, to) VPERMPD $0x4e, from, to
#define SWAPBOTH(from, to)    VPERMPD $0x1b, from, to
#define TRANSPOSE(from, to)   VPERMPD $0xd8, from, to

// TERMS adds u[k] v[k]ᵀ and u[k+1] v[k+1]ᵀ to two sums. The pairs of u may have
// just been stored, so they are loaded one at a time.
#define TERMS(k, sum0, sum1) \
	VBROADCASTF128 (16*k)(SI), Y3; \
	VPERMPD $0x50, (16*k)(DI), Y4; \
	VFMADD231PD Y3, Y4, sum0; \
	VBROADCASTF128 (16*k+16)(SI), Y3; \
	VPERMPD $0xfa, (16*k)(DI), Y4; \
	VFMADD231PD Y3, Y4, sum1

#define ADVANCE(k) ADDQ $(16*k), SI; ADDQ $(16*k), DI

// PRODUCT sets sum = Σ u[k] v[k]ᵀ over CX pairs, with u at SI and v at DI. It
// takes one term if CX is odd, then two if need be, and then four at a time.
#define PRODUCT(sum, two, four, test) \
	VXORPD sum, sum, sum; \
	VXORPD Y0, Y0, Y0; \
	VXORPD Y1, Y1, Y1; \
	VXORPD Y2, Y2, Y2; \
	SHRQ   $1, CX; \
	JCC    two; \
	VBROADCASTF128 (SI), Y3; \
	VBROADCASTF128 (DI), Y4; \
	VPERMILPD $0x0c, Y4, Y4; \
	VMULPD Y3, Y4, sum; \
	ADVANCE(1); \
two: \
	SHRQ   $1, CX; \
	JCC    test; \
	TERMS(0, Y1, Y2); \
	ADVANCE(2); \
	JMP    test; \
four: \
	TERMS(0, Y0, Y1); \
	TERMS(2, Y2, sum); \
	ADVANCE(4); \
test: \
	SUBQ   $1, CX; \
	JCC    four; \
	VADDPD Y0, Y1, Y0; \
	VADDPD Y2, sum, sum; \
	VADDPD Y0, sum, sum

// COLUMNS sets SI and DI to the offsets in x of the two columns of block d.
#define COLUMNS(d) \
	MOVQ  block_first(d), SI; \
	MOVQ  block_last(d), DI; \
	IMULQ RIGHT, SI; \
	IMULQ RIGHT, DI

// STOREPAIRS writes the halves of Y0, which are X0 and X1, to the places of block d in p.
#define STOREPAIRS(p, d) \
	MOVQ    block_first(d), SI; \
	MOVQ    block_last(d), DI; \
	ADDQ    SI, SI; \
	ADDQ    DI, DI; \
	VEXTRACTF128 $1, Y0, X1; \
	VMOVUPD X0, (p)(SI*8); \
	VMOVUPD X1, (p)(DI*8)

// func sweepAVX2(sw *sweep)
TEXT ·sweepAVX2(SB), NOSPLIT, $0-8
	MOVQ   sw+0(FP), SWEEP
	MOVQ   sweep_form(SWEEP), CX
	MOVQ   form_strips(CX), STRIPS
	IMUL3Q $block__size, sweep_i(SWEEP), A
	IMUL3Q $block__size, sweep_j(SWEEP), B
	IMUL3Q $block__size, (form_blocks+8)(CX), END
	ADDQ   form_blocks(CX), A
	ADDQ   form_blocks(CX), B
	ADDQ   form_blocks(CX), END
	MOVQ   sweep_row(SWEEP), ROW
	MOVQ   (sweep_x+view_right)(SWEEP), RIGHT
	MOVQ   sweep_table(SWEEP), CX
	VBROADCASTSD (table_clock+clock_sigma)(CX), S
	VBROADCASTSD (table_clock+clock_tau)(CX), TAU
	VMOVSD sweep_poison(SWEEP), X14

row:
	MOVQ  (sweep_x+view_origin)(SWEEP), W
	SHLQ  $3, W
	ADDQ  (sweep_x+view_data)(SWEEP), W // x[0, 0]
	MOVQ  (sweep_x+view_down)(SWEEP), K
	SHLQ  $3, K
	MOVQ  block_first(A), TOP
	MOVQ  block_last(A), BOTTOM
	IMULQ K, TOP
	IMULQ K, BOTTOM
	ADDQ  W, TOP
	ADDQ  W, BOTTOM
	VBROADCASTF128 block_c(A), NA // c, b, c, b
	CMPQ  A, B
	JNE   tile

	// Mirror the columns above block i, as startRow does. B counts along the row.
	COLUMNS(A)
	XORQ CX, CX
	MOVQ ROW, B
	JMP  mirrored

mirror:
	VMOVSD  (W)(SI*8), X0
	VMOVHPD (W)(DI*8), X0, X0
	VMOVUPD X0, (B)
	VMOVLPD X0, (TOP)(CX*8)
	VMOVHPD X0, (BOTTOM)(CX*8)
	ADDQ    K, W
	ADDQ    RIGHT, CX
	ADDQ    $16, B

mirrored:
	CMPQ CX, SI
	JNE  mirror
	MOVQ A, B

tile:
	MOVQ block_asRow(A), K
	ADDQ block_asColumn(B), K
	SHLQ $5, K
	MOVQ sweep_table(SWEEP), CX
	ADDQ table_inverses(CX), K
	VBROADCASTSD polynomial_one(K), Y5
	VUCOMISD X5, X5
	JPS  done

	// R = C + Σ Tₖᵢᵀ Wₖⱼ, and V = Σ Xᵢₗ Tₗⱼ, as yet without its factor s.
	MOVQ block_strip(B), W
	SHLQ $4, W
	ADDQ sweep_w(SWEEP), W
	MOVQ W, SI
	MOVQ block_strip(A), DI
	SHLQ $4, DI
	ADDQ STRIPS, DI
	MOVQ block_first(A), CX
	PRODUCT(R, above2, above4, aboveTest)
	TRANSPOSE(R, R)
	MOVQ ROW, SI
	MOVQ block_strip(B), DI
	SHLQ $4, DI
	ADDQ STRIPS, DI
	MOVQ block_first(B), CX
	PRODUCT(V, before2, before4, beforeTest)
	COLUMNS(B)
	VMOVSD  (TOP)(SI*8), X0
	VMOVHPD (BOTTOM)(SI*8), X0, X0
	VMOVSD  (TOP)(DI*8), X1
	VMOVHPD (BOTTOM)(DI*8), X1, X1
	VINSERTF128 $1, X1, Y0, Y0
	CMPQ A, B
	JNE  2(PC)
	VPERMPD $0xe8, Y0, Y0 // m10 = m01
	VADDPD Y0, R, R

	// R += s (a V + ν N_Aᵀ V)
	VBROADCASTSD block_a(A), Y0
	VBROADCASTSD block_nu(A), Y1
	VFMADD213PD TAU, S, Y0
	VMULPD S, Y1, Y1
	VMULPD NA, Y1, Y1
	SWAPROWS(V, Y2)
	VFMADD231PD Y0, V, R
	VFMADD231PD Y1, Y2, R

	// X = k(R). Reflection exchanges the coefficients l and m.
	VBROADCASTF128 block_c(B), NB
	VPERMILPD $0x0c, NB, NB // c, c, b, b
	MOVQ sweep_eq(SWEEP), CX
	VBROADCASTSD polynomial_l(K)(CX*8), Y6
	NEGQ CX
	VBROADCASTSD polynomial_m(K)(CX*8), Y7
	VBROADCASTSD polynomial_lm(K), Y8
	VMULPD NA, Y6, Y6
	VMULPD NB, Y7, Y7
	VMULPD NA, Y8, Y8
	VMULPD NB, Y8, Y8
	SWAPROWS(R, Y1)
	SWAPCOLUMNS(R, Y2)
	SWAPBOTH(R, Y3)
	VMULPD Y5, R, Y0
	VMULPD Y7, Y2, Y2
	VFMADD231PD Y6, Y1, Y0
	VFMADD231PD Y8, Y3, Y2
	VADDPD Y2, Y0, Y0
	CMPQ A, B
	JNE  store
	MOVQ $0x3fe0000000000000, CX // one half
	VMOVQ CX, X1
	VBROADCASTSD X1, Y1
	VMULPD Y1, Y0, Y1
	TRANSPOSE(Y1, Y2)
	VADDPD Y1, Y2, Y1
	VBLENDPD $6, Y1, Y0, Y0

store:
	MOVQ SI, CX
	MOVQ DI, K
	STOREPAIRS(ROW, B)
	VMOVLPD X0, (TOP)(CX*8)
	VMOVHPD X0, (BOTTOM)(CX*8)
	VMOVLPD X1, (TOP)(K*8)
	VMOVHPD X1, (BOTTOM)(K*8)
	VSUBPD Y0, Y0, Y1
	VADDPD Y1, POISON, POISON
	CMPQ A, B
	JEQ  next

	// W = s (V + a X + ν X N_B)
	VBROADCASTSD block_a(B), Y1
	VBROADCASTSD block_nu(B), Y2
	VMULPD NB, Y2, Y2
	SWAPCOLUMNS(Y0, Y3)
	VFMADD231PD Y1, Y0, V
	VFMADD231PD Y2, Y3, V
	VMULPD S, V, V
	VFMADD231PD TAU, Y0, V
	TRANSPOSE(V, Y0)
	STOREPAIRS(W, A)

next:
	INCQ sweep_j(SWEEP)
	ADDQ $block__size, B
	CMPQ B, END
	JNE  tile
	MOVQ sweep_i(SWEEP), CX
	INCQ CX
	MOVQ CX, sweep_i(SWEEP)
	MOVQ CX, sweep_j(SWEEP)
	ADDQ $block__size, A
	MOVQ A, B
	CMPQ A, END
	JNE  row

done:
	VEXTRACTF128 $1, POISON, X0
	VADDPD  X0, X14, X0
	VHADDPD X0, X0, X0
	VMOVSD  X0, sweep_poison(SWEEP)
	VZEROUPPER
	RET
