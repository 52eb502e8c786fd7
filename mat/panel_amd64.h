// The body of every amd64 panel kernel; see kernel_vector.go.
//
// A tile is four rows of C, summed in registers. The including file names
// those registers, SIZE and BROADCAST for its vectors, and instantiates PANEL
// once for each number of vectors in a row.

#define P     AX  // the product
#define ROWS  BX  // rows of C that are left
#define DEPTH CX  // terms of the sum that are left
#define CSTEP CX  // after the sum: C's stride
#define C     DX  // the next row of C
#define A     SI  // A[i, k], for the tile's first row i
#define B     DI  // B[k, 0]
#define A1    R8  // from A to the same column of the tile's other rows
#define A2    R9
#define A3    R10
#define ASTEP R11 // from A[i, k] to A[i, k+1]
#define BSTEP R12 // from B[k, j] to B[k+1, j]
#define LAST  R13 // from the first vector of a row to its last
#define ATILE R14 // A[i, 0]
#define BTOP  R15 // B[0, 0]

// ROWn applies OP(memory, b, sum) to each of the n vectors of the row at p. The
// last one ends with the panel, and so may overlap the one before it.
#define ROW1(OP, p, s0, s1, s2, s3) OP((p)(LAST*1), B0, s0)
#define ROW2(OP, p, s0, s1, s2, s3) OP((0*SIZE)(p), B1, s1); ROW1(OP, p, s0, s1, s2, s3)
#define ROW3(OP, p, s0, s1, s2, s3) OP((1*SIZE)(p), B2, s2); ROW2(OP, p, s0, s1, s2, s3)
#define ROW4(OP, p, s0, s1, s2, s3) OP((2*SIZE)(p), B3, s3); ROW3(OP, p, s0, s1, s2, s3)

#define CLEAR(memory, b, sum)  VXORPD sum, sum, sum
#define LOAD(memory, b, sum)   VMOVUPD memory, b
#define TERM(memory, b, sum)   VFMADD231PD b, SCALAR, sum      // sum += scalar·b
#define UPDATE(memory, b, sum) VFMADD213PD memory, SCALAR, sum // sum = scalar·sum + memory
#define KEEP(memory, b, sum)
#define STORE(memory, b, sum)  VMOVUPD sum, memory

// AHEAD asks for what the next panel of a large product needs of the row at p.
#define AHEAD(p) PREFETCHT1 96(p)(LAST*1)

// FINISH writes one row of C, and leaves if that was the last. It reads the
// whole row before it writes any, so overlapping vectors get equal values.
#define FINISH(SUMS, ROW, OP) \
	SUMS(ROW, OP, C); \
	SUMS(ROW, STORE, C); \
	AHEAD(C); \
	DECQ ROWS; \
	JZ   done; \
	LEAQ (C)(CSTEP*8), C

// PANEL expects the product in P, and its columns in LAST. A tile that would
// pass the end of A repeats its own first row, and stores nothing for it.
// Its other arguments name its labels, and it ends by jumping to done.
#define PANEL(ROW, tile, term, add) \
	MOVQ product_b(P), BTOP; \
	MOVQ product_c(P), C; \
	MOVQ product_rows(P), ROWS; \
	LEAQ -SIZE(LAST*8), LAST; \
	MOVQ product_a(P), ATILE; \
	MOVQ product_aStep(P), ASTEP; \
	SHLQ $3, ASTEP; \
	MOVQ product_bStride(P), BSTEP; \
	SHLQ $3, BSTEP; \
tile: \
	MOVQ ATILE, A; \
	MOVQ product_aStride(P), A1; \
	SHLQ $3, A1; \
	LEAQ (A1)(A1*1), A2; \
	LEAQ (A1)(A1*2), A3; \
	LEAQ (A)(A1*4), ATILE; \
	CMPQ ROWS, $4; \
	JGE  5(PC); \
	XORQ A3, A3; \
	CMPQ ROWS, $2; \
	CMOVQLE A3, A2; \
	CMOVQLT A3, A1; \
	MOVQ BTOP, B; \
	MOVQ product_depth(P), DEPTH; \
	SUMS0(ROW, CLEAR, B); \
	SUMS1(ROW, CLEAR, B); \
	SUMS2(ROW, CLEAR, B); \
	SUMS3(ROW, CLEAR, B); \
	PCALIGN $32; \
term: \
	SUMS0(ROW, LOAD, B); \
	BROADCAST (A), SCALAR; \
	SUMS0(ROW, TERM, B); \
	BROADCAST (A)(A1*1), SCALAR; \
	SUMS1(ROW, TERM, B); \
	BROADCAST (A)(A2*1), SCALAR; \
	SUMS2(ROW, TERM, B); \
	BROADCAST (A)(A3*1), SCALAR; \
	SUMS3(ROW, TERM, B); \
	ADDQ ASTEP, A; \
	ADDQ BSTEP, B; \
	DECQ DEPTH; \
	JNZ  term; \
	MOVQ product_cStride(P), CSTEP; \
	TESTB $const_add, product_form(P); \
	JNE  add; \
	FINISH(SUMS0, ROW, KEEP); \
	FINISH(SUMS1, ROW, KEEP); \
	FINISH(SUMS2, ROW, KEEP); \
	FINISH(SUMS3, ROW, KEEP); \
	JMP tile; \
add: \
	BROADCAST product_alpha(P), SCALAR; \
	FINISH(SUMS0, ROW, UPDATE); \
	FINISH(SUMS1, ROW, UPDATE); \
	FINISH(SUMS2, ROW, UPDATE); \
	FINISH(SUMS3, ROW, UPDATE); \
	JMP tile
