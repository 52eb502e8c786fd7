//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// A tile lies in one register, column after column: m00, m10, m01, m11.
//
// Each tile waits for the one before it. So that one stays in a register until the
// sums over all the others are done, and meanwhile the row has zeros in its place.

#define SWEEP  AX
#define A      BX  // band i
#define B      DX  // band j
#define TOP    R8  // the two rows of x that band i spans
#define BOTTOM R9
#define ROW    R10
#define TA     R11 // the strips of T above bands i and j
#define TB     R12
#define W      R13 // the strip of W above band j
#define ABOVE  R14 // where band i starts in a strip, in bytes
#define BEFORE R15 // and where the tile in X does

#define SIGMA  Y15
#define TAU    Y14
#define NA     Y13 // multiplies SWAPROWS(X) to give N_Aᵀ X
#define SLOPE  Y12 // σAᵀ + τI is SLOPE + TWIST·SWAPROWS
#define TWIST  Y11
#define X      Y10 // the last tile that was solved
#define V      Y4
#define R      Y0

#define END    past-8(SP)     // just past the last band
#define COLUMN column-16(SP)  // the table, less where band j has its entry
#define DOWN   down-24(SP)    // band i's step in the table, in bytes
#define K1     k1-32(SP)      // where an entry has k₁ and k₂, which reflection exchanges
#define K2     k2-40(SP)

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

// COLUMNS sets SI and DI to the offsets in x of the two columns of band d.
#define COLUMNS(d) \
	MOVQ  band_first(d), SI; \
	MOVQ  band_last(d), DI; \
	IMULQ (sweep_x+view_right)(SWEEP), SI; \
	IMULQ (sweep_x+view_right)(SWEEP), DI

// CLEARAHEAD moves BEFORE to band j, and clears the three pairs of the row from there.
#define CLEARAHEAD \
	MOVQ    band_first(B), BEFORE; \
	SHLQ    $4, BEFORE; \
	VXORPD  Y8, Y8, Y8; \
	VMOVUPD Y8, (ROW)(BEFORE*1); \
	VMOVUPD X8, 32(ROW)(BEFORE*1)

// MIRROR copies a pair from the columns of band i, at W, to its rows, at CX, and moves on.
#define MIRROR(pair) \
	VMOVSD  (W)(SI*8), pair; \
	VMOVHPD (W)(DI*8), pair, pair; \
	VMOVLPD pair, (TOP)(CX*8); \
	VMOVHPD pair, (BOTTOM)(CX*8); \
	ADDQ    TB, W; \
	ADDQ    (sweep_x+view_right)(SWEEP), CX

// BYCOLUMN loads two numbers, each for one column of a tile.
#define BYCOLUMN(from, to) VBROADCASTF128 from, to; VPERMILPD $0x0c, to, to

// TWO loads a number from the table at TB, and into the lanes of the mask one that is CX further on.
#define TWO(mask, to) VBROADCASTSD (TB), to; VBROADCASTSD (TB)(CX*1), Y1; VBLENDPD $mask, Y1, to, to

// UNLESSZERO leaves if a k₀ in Y5 asks for pivoting.
#define UNLESSZERO VXORPD Y1, Y1, Y1; VCMPPD $0, Y1, Y5, Y1; VTESTPD Y1, Y1; JNE done

// COMBINE sets to = p·from + q·SWAP(from).
#define COMBINE(SWAP, p, q, from, to) SWAP(from, Y1); VMULPD p, from, to; VFMADD231PD q, Y1, to

// FEED sets X = base + Y6·SWAPROWS(X) + Y7·SWAPCOLUMNS(X), which takes in what each twin passes to the next.
#define FEED(base) SWAPCOLUMNS(X, Y3); SWAPROWS(X, X); VFMADD213PD base, Y6, X; VFMADD231PD Y7, Y3, X

DATA half<>(SB)/8, $0.5
GLOBL half<>(SB), RODATA, $8

// func sweepAVX2(sw *sweep, end int)
TEXT ·sweepAVX2(SB), NOSPLIT, $40-16
	MOVQ   sw+0(FP), SWEEP
	IMUL3Q $band__size, sweep_i(SWEEP), A
	IMUL3Q $band__size, sweep_j(SWEEP), B
	IMUL3Q $band__size, (sweep_bands+8)(SWEEP), CX
	ADDQ   sweep_bands(SWEEP), A
	ADDQ   sweep_bands(SWEEP), B
	ADDQ   sweep_bands(SWEEP), CX
	MOVQ   CX, END
	MOVQ   sweep_row(SWEEP), ROW
	MOVQ   sweep_table(SWEEP), CX
	VBROADCASTSD (table_clock+clock_sigma)(CX), SIGMA
	VBROADCASTSD (table_clock+clock_tau)(CX), TAU
	MOVQ   sweep_eq(SWEEP), CX
	LEAQ   8(CX*8), CX
	MOVQ   CX, K2
	XORQ   $24, CX
	MOVQ   CX, K1

row:
	VBROADCASTF128 band_c(A), NA // c, b, c, b
	VBROADCASTF128 band_diagonal(A), SLOPE
	VBROADCASTSD band_nu(A), TWIST
	VFMADD213PD TAU, SIGMA, SLOPE
	VMULPD SIGMA, TWIST, TWIST
	VMULPD NA, TWIST, TWIST
	MOVQ  sweep_table(SWEEP), SI
	MOVQ  band_asRow(A), CX
	SHLQ  $4, CX
	ADDQ  table_inverses(SI), CX
	MOVQ  CX, COLUMN
	MOVQ  band_rowStep(A), CX
	SHLQ  $4, CX
	MOVQ  CX, DOWN
	MOVQ  band_strip(A), TA
	SHLQ  $4, TA
	ADDQ  sweep_strips(SWEEP), TA
	MOVQ  (sweep_x+view_origin)(SWEEP), W
	SHLQ  $3, W
	ADDQ  (sweep_x+view_data)(SWEEP), W // x[0, 0]
	MOVQ  (sweep_x+view_down)(SWEEP), TB
	SHLQ  $3, TB
	MOVQ  band_first(A), TOP
	MOVQ  band_last(A), BOTTOM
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

	// Mirror the columns above band i, as startRow does, with B counting along the row.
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
	MOVQ   band_strip(B), TB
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

	// Y9 multiplies SWAPCOLUMNS(X) to give X N_B, and Y8 is the diagonal of σB + τI.
	BYCOLUMN(band_c(B), Y9)
	BYCOLUMN(band_diagonal(B), Y8)
	VFMADD213PD TAU, SIGMA, Y8
	MOVQ band_asColumn(B), TB
	SHLQ $4, TB
	ADDQ COLUMN, TB
	MOVQ band_columnStep(B), CX
	SHLQ $4, CX
	JNE  twinColumns
	ORQ  DOWN, CX
	JNE  twinRows

	// X = k(R)
	MOVQ (TB), CX
	SHLQ $1, CX
	JEQ  done // k₀ = 0
	VBROADCASTSD (TB), Y5
	MOVQ K1, CX
	VBROADCASTSD (TB)(CX*1), Y6
	MOVQ K2, CX
	VBROADCASTSD (TB)(CX*1), Y7
	VBROADCASTSD 24(TB), Y3
	VMULPD NA, Y6, Y6
	VMULPD Y9, Y7, Y7
	VMULPD NA, Y3, Y3
	VMULPD Y9, Y3, Y3
	SWAPCOLUMNS(R, Y2)
	COMBINE(SWAPROWS, Y5, Y6, R, X)
	COMBINE(SWAPROWS, Y7, Y3, Y2, Y2)
	VADDPD Y2, X, X

solved:
	CMPQ A, B
	JEQ  diagonal

	// W = σV + X (σB + τI)
	VBROADCASTSD band_nu(B), Y2
	VMULPD SIGMA, Y2, Y2
	VMULPD Y9, Y2, Y2
	VMULPD SIGMA, V, V
	SWAPCOLUMNS(X, Y3)
	VFMADD231PD Y8, X, V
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
	ADDQ $band__size, B
	CMPQ B, END
	JNE  tile
	MOVQ sweep_i(SWEEP), CX
	INCQ CX
	MOVQ CX, sweep_i(SWEEP)
	MOVQ CX, sweep_j(SWEEP)
	ADDQ $band__size, A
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

	// The three cases of solveTwins. In each, X is first right only where no twin feeds it.
twinRows:
	TWO(10, Y5)
	UNLESSZERO
	ADDQ K2, TB
	TWO(10, Y7)
	VMULPD Y9, Y7, Y7
	VBROADCASTSD band_nu(B), Y2
	VMULPD SIGMA, Y2, Y2
	VMULPD Y9, Y2, Y2
	VBROADCASTSD band_nu(A), Y6
	VMULPD NA, Y6, Y6
	COMBINE(SWAPCOLUMNS, Y5, Y7, R, X)
	COMBINE(SWAPCOLUMNS, Y8, Y2, X, X)
	SWAPROWS(X, X)
	VFMADD231PD Y6, X, R
	COMBINE(SWAPCOLUMNS, Y5, Y7, R, X)
	JMP solved

twinColumns:
	VBROADCASTSD band_nu(B), Y2
	VMULPD Y9, Y2, Y2
	TWO(12, Y5)
	CMPQ DOWN, $0
	JNE  twins
	UNLESSZERO
	ADDQ K1, TB
	TWO(12, Y6)
	VMULPD NA, Y6, Y6
	COMBINE(SWAPROWS, Y5, Y6, R, X)
	COMBINE(SWAPROWS, SLOPE, TWIST, X, X)
	SWAPCOLUMNS(X, X)
	VFMADD231PD Y2, X, R
	COMBINE(SWAPROWS, Y5, Y6, R, X)
	JMP solved

twins:
	ADDQ DOWN, TB
	TWO(12, Y6)
	VBLENDPD $10, Y6, Y5, Y5
	UNLESSZERO
	VBROADCASTSD band_nu(A), Y6
	VMULPD NA, Y6, Y6
	VMULPD Y8, Y6, Y6
	VMULPD Y5, Y6, Y6
	VMULPD Y5, Y2, Y2
	VMULPD SLOPE, Y2, Y7
	VMULPD TWIST, Y2, Y2
	VMULPD Y5, R, X
	VMOVAPD X, R
	FEED(R) // which settles x₀₁ and x₁₀
	SWAPROWS(Y3, Y3)
	VFMADD231PD Y2, Y3, R // x₀₀'s own share of x₁₁
	FEED(R)
	JMP solved
