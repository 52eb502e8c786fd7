//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// A tile lies in one register, column after column: m00, m10, m01, m11.
//
// Each tile waits for the one before it. So that one stays in a register until the
// sums over all the others are done, and meanwhile the row has zeros in its place.

#define SWEEP  AX
#define A      BX  // block i
#define B      DX  // block j
#define TOP    R8  // the two rows of x that block i spans
#define BOTTOM R9
#define ROW    R10
#define TA     R11 // the strips of T above blocks i and j
#define TB     R12
#define W      R13 // the strip of W above block j
#define ABOVE  R14 // where block i starts in a strip, in bytes
#define BEFORE R15 // and where the tile in X does

#define SIGMA  Y15
#define TAU    Y14
#define NA     Y13 // multiplies SWAPROWS(X) to give N_Aᵀ X
#define SLOPE  Y12 // σAᵀ + τI is SLOPE + TWIST·SWAPROWS
#define TWIST  Y11
#define X      Y10 // the last tile that was solved
#define V      Y4
#define R      Y0

#define END    past-8(SP)     // just past the last block
#define COLUMN column-16(SP)  // the table, less where block j has its entry

#define SWAPROWS(from, to)    VPERMILPD $0x05, from, to
#define SWAPCOLUMNS(from, to) VPERM2F128 $0x01, from, from, to
#define TRANSPOSE(from, to)   VPERMPD $0xd8, from, to

// TERMS adds u[k] v[k]ᵀ for two k to a sum that is kept in two registers. Each half
// of the first has the entries 00 and 11 for one k, and of the second 10 and 01.
#define TERMS(offset, u, v, straight, crossed) \
	VMOVUPD offset(u)(CX*1), Y8; \
	VMOVUPD offset(v)(CX*1), Y9; \
	VFMADD231PD Y8, Y9, straight; \
	SWAPROWS(Y8, Y8); \
	VFMADD231PD Y8, Y9, crossed

// GATHER turns such a sum into a tile, in straight.
#define GATHER(straight, crossed) \
	VUNPCKLPD  crossed, straight, Y8; \
	VUNPCKHPD  straight, crossed, Y9; \
	VPERM2F128 $0x21, Y9, Y8, crossed; \
	VBLENDPD   $0x0c, Y9, Y8, straight; \
	VADDPD     crossed, straight, straight

// COLUMNS sets SI and DI to the offsets in x of the two columns of block d.
#define COLUMNS(d) \
	MOVQ  block_first(d), SI; \
	MOVQ  block_last(d), DI; \
	IMULQ (sweep_x+view_right)(SWEEP), SI; \
	IMULQ (sweep_x+view_right)(SWEEP), DI

// CLEARAHEAD moves BEFORE to block j, and clears the three pairs of the row from there.
#define CLEARAHEAD \
	MOVQ    block_first(B), BEFORE; \
	SHLQ    $4, BEFORE; \
	VXORPD  Y8, Y8, Y8; \
	VMOVUPD Y8, (ROW)(BEFORE*1); \
	VMOVUPD X8, 32(ROW)(BEFORE*1)

// MIRROR copies a pair from the columns of block i, at W, to its rows, at CX, and moves on.
#define MIRROR(pair) \
	VMOVSD  (W)(SI*8), pair; \
	VMOVHPD (W)(DI*8), pair, pair; \
	VMOVLPD pair, (TOP)(CX*8); \
	VMOVHPD pair, (BOTTOM)(CX*8); \
	ADDQ    TB, W; \
	ADDQ    (sweep_x+view_right)(SWEEP), CX

DATA half<>(SB)/8, $0.5
GLOBL half<>(SB), RODATA, $8

// func sweepAVX2(sw *sweep, end int)
TEXT ·sweepAVX2(SB), NOSPLIT, $16-16
	MOVQ   sw+0(FP), SWEEP
	IMUL3Q $block__size, sweep_i(SWEEP), A
	IMUL3Q $block__size, sweep_j(SWEEP), B
	IMUL3Q $block__size, (sweep_blocks+8)(SWEEP), CX
	ADDQ   sweep_blocks(SWEEP), A
	ADDQ   sweep_blocks(SWEEP), B
	ADDQ   sweep_blocks(SWEEP), CX
	MOVQ   CX, END
	MOVQ   sweep_row(SWEEP), ROW
	MOVQ   sweep_table(SWEEP), CX
	VBROADCASTSD (table_clock+clock_sigma)(CX), SIGMA
	VBROADCASTSD (table_clock+clock_tau)(CX), TAU

row:
	VBROADCASTF128 block_c(A), NA // c, b, c, b
	VBROADCASTSD block_a(A), SLOPE
	VBROADCASTSD block_nu(A), TWIST
	VFMADD213PD TAU, SIGMA, SLOPE
	VMULPD SIGMA, TWIST, TWIST
	VMULPD NA, TWIST, TWIST
	MOVQ  sweep_table(SWEEP), SI
	MOVQ  block_asRow(A), CX
	SHLQ  $4, CX
	ADDQ  table_inverses(SI), CX
	MOVQ  CX, COLUMN
	MOVQ  block_strip(A), TA
	SHLQ  $4, TA
	ADDQ  sweep_strips(SWEEP), TA
	MOVQ  (sweep_x+view_origin)(SWEEP), W
	SHLQ  $3, W
	ADDQ  (sweep_x+view_data)(SWEEP), W // x[0, 0]
	MOVQ  (sweep_x+view_down)(SWEEP), TB
	SHLQ  $3, TB
	MOVQ  block_first(A), TOP
	MOVQ  block_last(A), BOTTOM
	MOVQ  TOP, ABOVE
	SHLQ  $4, ABOVE
	IMULQ TB, TOP
	IMULQ TB, BOTTOM
	ADDQ  W, TOP
	ADDQ  W, BOTTOM
	VXORPD X, X, X
	CLEARAHEAD
	CMPQ  A, B
	JNE   tile

	// Mirror the columns above block i, as startRow does, with B counting along the row.
	// A load is quick only if its bytes were stored together, so pairs go two at a time.
	LEAQ    16(ABOVE), CX
	ANDQ    $~31, CX
	VMOVUPD X, (ROW)(CX*1)
	COLUMNS(A)
	XORQ    CX, CX
	XORQ    B, B
	JMP     mirrored

mirror:
	MIRROR(X0)
	ADDQ $32, B
	CMPQ B, ABOVE
	JGT  odd
	MIRROR(X1)
	VINSERTF128 $1, X1, Y0, Y0

odd:
	VMOVUPD Y0, -32(ROW)(B*1)

mirrored:
	CMPQ B, ABOVE
	JLT  mirror
	MOVQ A, B

tile:
	// R = Σ Tₖᵢᵀ Wₖⱼ in Y0 to Y3, and V = Σ Xᵢₗ Tₗⱼ in Y4 to Y7.
	MOVQ   block_strip(B), TB
	SHLQ   $4, TB
	MOVQ   TB, W
	ADDQ   sweep_strips(SWEEP), TB
	ADDQ   sweep_w(SWEEP), W
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3
	VXORPD Y4, Y4, Y4
	VXORPD Y5, Y5, Y5
	VXORPD Y6, Y6, Y6
	VXORPD Y7, Y7, Y7
	XORQ   CX, CX
	TESTQ  ABOVE, ABOVE
	JEQ    alone

both:
	TERMS(0, TA, W, Y0, Y1)
	TERMS(32, TA, W, Y2, Y3)
	TERMS(0, ROW, TB, Y4, Y5)
	TERMS(32, ROW, TB, Y6, Y7)
	ADDQ   $64, CX
	CMPQ   CX, ABOVE
	JLT    both
	VADDPD Y2, Y0, Y0
	VADDPD Y3, Y1, Y1
	GATHER(R, Y1)

alone:
	CMPQ CX, BEFORE
	JGE  summed

more:
	TERMS(0, ROW, TB, Y4, Y5)
	TERMS(32, ROW, TB, Y6, Y7)
	ADDQ $64, CX
	CMPQ CX, BEFORE
	JLT  more

summed:
	VADDPD  Y6, Y4, Y4
	VADDPD  Y7, Y5, Y5
	VMOVUPD (TB)(BEFORE*1), Y9
	SWAPROWS(X, Y8)
	VFMADD231PD X, Y9, Y4
	VFMADD231PD Y8, Y9, Y5
	GATHER(V, Y5)
	VMOVUPD X, (ROW)(BEFORE*1)
	CLEARAHEAD

	MOVQ block_asColumn(B), TB
	SHLQ $4, TB
	ADDQ COLUMN, TB
	MOVQ (TB), CX
	SHLQ $1, CX
	JEQ  done // k₀ = 0

	// R += C + (σAᵀ + τI) V
	COLUMNS(B)
	VMOVSD  (TOP)(SI*8), X1
	VMOVHPD (BOTTOM)(SI*8), X1, X1
	VMOVSD  (TOP)(DI*8), X2
	VMOVHPD (BOTTOM)(DI*8), X2, X2
	VINSERTF128 $1, X2, Y1, Y1
	CMPQ A, B
	JNE  2(PC)
	VPERMPD $0xe8, Y1, Y1 // m10 = m01
	VADDPD Y1, R, R
	SWAPROWS(V, Y2)
	VFMADD231PD SLOPE, V, R
	VFMADD231PD TWIST, Y2, R

	// X = k(R). Reflection exchanges k₁ and k₂.
	VBROADCASTF128 block_c(B), Y9
	VPERMILPD $0x0c, Y9, Y9 // c, c, b, b: it multiplies SWAPCOLUMNS(X) to give X N_B
	MOVQ sweep_eq(SWEEP), CX
	VBROADCASTSD (TB), Y5
	VBROADCASTSD 8(TB)(CX*8), Y7
	NEGQ CX
	VBROADCASTSD 16(TB)(CX*8), Y6
	VBROADCASTSD 24(TB), Y8
	VMULPD NA, Y6, Y6
	VMULPD Y9, Y7, Y7
	VMULPD NA, Y8, Y8
	VMULPD Y9, Y8, Y8
	SWAPROWS(R, Y1)
	SWAPCOLUMNS(R, Y2)
	SWAPROWS(Y2, Y3)
	VMULPD Y5, R, X
	VMULPD Y7, Y2, Y2
	VFMADD231PD Y6, Y1, X
	VFMADD231PD Y8, Y3, Y2
	VADDPD Y2, X, X
	CMPQ A, B
	JEQ  diagonal

	// W = σV + (σa + τ) X + σν X N_B
	VBROADCASTSD block_a(B), Y1
	VBROADCASTSD block_nu(B), Y2
	VFMADD213PD TAU, SIGMA, Y1
	VMULPD SIGMA, Y2, Y2
	VMULPD Y9, Y2, Y2
	VMULPD SIGMA, V, V
	SWAPCOLUMNS(X, Y3)
	VFMADD231PD Y1, X, V
	VFMADD231PD Y2, Y3, V
	TRANSPOSE(V, V)
	VMOVUPD V, (W)(ABOVE*1)

store:
	VEXTRACTF128 $1, X, X1
	VMOVLPD X10, (TOP)(SI*8)
	VMOVHPD X10, (BOTTOM)(SI*8)
	VMOVLPD X1, (TOP)(DI*8)
	VMOVHPD X1, (BOTTOM)(DI*8)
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
	CMPQ CX, end+8(FP)
	JNE  row

done:
	VZEROUPPER
	RET

diagonal:
	VBROADCASTSD half<>(SB), Y1
	VMULPD Y1, X, Y1
	TRANSPOSE(Y1, Y2)
	VADDPD Y1, Y2, Y1
	VBLENDPD $6, Y1, X, X
	JMP  store
