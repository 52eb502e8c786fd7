//go:build !purego

// The NEON panel kernel; see kernel_vector.go. A tile is four rows of C, of one
// to four vectors each, summed in registers.

#include "go_asm.h"
#include "textflag.h"

#define TASK    R0  // the product
#define ROWS    R1  // rows of C that are left
#define DEPTH   R2  // terms of the sum that are left
#define C       R3  // the next row of C
#define B       R4  // B[k, 0]
#define A0      R5  // A[i, k] for each row i of the tile
#define A1      R6
#define A2      R7
#define A3      R8
#define ASTEP   R9  // from A[i, k] to A[i, k+1]
#define ASTRIDE R10 // from A[i, k] to A[i+1, k]
#define BSTEP   R11 // from B[k, j] to B[k+1, j]
#define CSTEP   R12 // from C[i, j] to C[i+1, j]
#define LAST    R13 // from the first vector of a row to its last
#define END     R14 // the last vector of the row at hand
#define ATILE   R15 // A[i, 0], for the tile's first row
#define BTOP    R19 // B[0, 0]
#define ADDING  R20

// V0 to V3 hold a row of B or C, V4 to V7 a scalar for each row of the tile,
// and V16 to V31 the sums.
#define SUMS0(ROW, OP, p) ROW(OP, p, V4, V16, V17, V18, V19)
#define SUMS1(ROW, OP, p) ROW(OP, p, V5, V20, V21, V22, V23)
#define SUMS2(ROW, OP, p) ROW(OP, p, V6, V24, V25, V26, V27)
#define SUMS3(ROW, OP, p) ROW(OP, p, V7, V28, V29, V30, V31)

// ROWn applies OP to each of the n vectors of the row at p. The last one ends
// with the panel, and so may overlap the one before it. Fi and Vi are two names
// of one register.
#define ROW1(OP, p, x, s0, s1, s2, s3) OP((END), F0, V0, x, s0)
#define ROW2(OP, p, x, s0, s1, s2, s3) OP(0(p), F1, V1, x, s1); ROW1(OP, p, x, s0, s1, s2, s3)
#define ROW3(OP, p, x, s0, s1, s2, s3) OP(16(p), F2, V2, x, s2); ROW2(OP, p, x, s0, s1, s2, s3)
#define ROW4(OP, p, x, s0, s1, s2, s3) OP(32(p), F3, V3, x, s3); ROW3(OP, p, x, s0, s1, s2, s3)

#define CLEAR(memory, f, v, x, sum)  VEOR sum.B16, sum.B16, sum.B16
#define LOAD(memory, f, v, x, sum)   FMOVQ memory, f
#define TERM(memory, f, v, x, sum)   VFMLA v.D2, x.D2, sum.D2  // sum += x·v
#define TAKE(memory, f, v, x, sum)   VMOV sum.B16, v.B16       // v = sum
#define UPDATE(memory, f, v, x, sum) VFMLA sum.D2, V8.D2, v.D2 // v += alpha·sum
#define STORE(memory, f, v, x, sum)  FMOVQ f, memory

// FINISH writes one row of C, and leaves if that was the last. It reads the
// whole row before it writes any, so overlapping vectors get equal values.
#define FINISH(SUMS, ROW, update, store) \
	ADD  LAST, C, END; \
	CBNZ ADDING, update; \
	SUMS(ROW, TAKE, C); \
	JMP  store; \
update: \
	SUMS(ROW, LOAD, C); \
	SUMS(ROW, UPDATE, C); \
store: \
	SUMS(ROW, STORE, C); \
	ADD  CSTEP, C; \
	SUB  $1, ROWS; \
	CBZ  ROWS, done

// NEXTROW sets a to the row after before, or to the same row if C has only the
// given number left. Nothing is stored for a repeated row.
#define NEXTROW(a, before, rows) \
	ADD  ASTRIDE, before, a; \
	CMP  $rows, ROWS; \
	CSEL GT, a, before, a

#define PANEL(ROW) \
tile: \
	MOVD ATILE, A0; \
	NEXTROW(A1, A0, 1); \
	NEXTROW(A2, A1, 2); \
	NEXTROW(A3, A2, 3); \
	ADD  ASTRIDE<<2, ATILE; \
	MOVD BTOP, B; \
	MOVD product_depth(TASK), DEPTH; \
	SUMS0(ROW, CLEAR, B); \
	SUMS1(ROW, CLEAR, B); \
	SUMS2(ROW, CLEAR, B); \
	SUMS3(ROW, CLEAR, B); \
term: \
	ADD     LAST, B, END; \
	SUMS0(ROW, LOAD, B); \
	VLD1R.P (A0)(ASTEP), [V4.D2]; \
	VLD1R.P (A1)(ASTEP), [V5.D2]; \
	VLD1R.P (A2)(ASTEP), [V6.D2]; \
	VLD1R.P (A3)(ASTEP), [V7.D2]; \
	SUMS0(ROW, TERM, B); \
	SUMS1(ROW, TERM, B); \
	SUMS2(ROW, TERM, B); \
	SUMS3(ROW, TERM, B); \
	ADD     BSTEP, B; \
	SUB     $1, DEPTH; \
	CBNZ    DEPTH, term; \
	FINISH(SUMS0, ROW, update0, store0); \
	FINISH(SUMS1, ROW, update1, store1); \
	FINISH(SUMS2, ROW, update2, store2); \
	FINISH(SUMS3, ROW, update3, store3); \
	JMP tile; \
done: \
	RET

TEXT panel1<>(SB), NOSPLIT|NOFRAME, $0
	PANEL(ROW1)

TEXT panel2<>(SB), NOSPLIT|NOFRAME, $0
	PANEL(ROW2)

TEXT panel3<>(SB), NOSPLIT|NOFRAME, $0
	PANEL(ROW3)

TEXT panel4<>(SB), NOSPLIT|NOFRAME, $0
	PANEL(ROW4)

// BYTES loads a stride of the product, in bytes.
#define BYTES(field, r) MOVD field(TASK), r; LSL $3, r

// func panel128(p *product)
TEXT ·panel128(SB), NOSPLIT|NOFRAME, $0-8
	MOVD  p+0(FP), TASK
	MOVD  product_rows(TASK), ROWS
	MOVD  product_c(TASK), C
	MOVD  product_b(TASK), BTOP
	MOVD  product_a(TASK), ATILE
	MOVD  product_cols(TASK), R2
	SUB   $2, R2, LAST
	LSL   $3, LAST
	BYTES(product_aStep, ASTEP)
	BYTES(product_aStride, ASTRIDE)
	BYTES(product_bStride, BSTEP)
	BYTES(product_cStride, CSTEP)
	MOVD  product_form(TASK), ADDING
	AND   $const_add, ADDING
	FMOVD product_alpha(TASK), F8
	VDUP  V8.D[0], V8.D2
	CMP   $2, R2
	BGT   2(PC)
	JMP   panel1<>(SB)
	CMP   $4, R2
	BGT   2(PC)
	JMP   panel2<>(SB)
	CMP   $6, R2
	BGT   2(PC)
	JMP   panel3<>(SB)
	JMP   panel4<>(SB)
