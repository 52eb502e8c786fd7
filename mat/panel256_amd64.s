//go:build !purego

#include "go_asm.h"
#include "textflag.h"

#define SIZE      32 // bytes in a vector
#define BROADCAST VBROADCASTSD

#define SUMS0(ROW, OP, p) ROW(OP, p, Y0, Y1, Y2, none)
#define SUMS1(ROW, OP, p) ROW(OP, p, Y3, Y4, Y5, none)
#define SUMS2(ROW, OP, p) ROW(OP, p, Y6, Y7, Y8, none)
#define SUMS3(ROW, OP, p) ROW(OP, p, Y9, Y10, Y11, none)

#define B0     Y12
#define B1     Y13
#define B2     Y14
#define SCALAR Y15

#include "panel_amd64.h"

// func panel256(p *product)
TEXT ·panel256(SB), NOSPLIT, $0-8
	MOVQ p+0(FP), P
	MOVQ product_cols(P), LAST
	CMPQ LAST, $4
	JGT  two
	PANEL(ROW1, tile1, term1, add1)

two:
	CMPQ LAST, $8
	JGT  three
	PANEL(ROW2, tile2, term2, add2)

three:
	PANEL(ROW3, tile3, term3, add3)

done:
	VZEROUPPER
	RET
