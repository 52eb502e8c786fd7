//go:build !purego

#include "go_asm.h"
#include "textflag.h"

#define SIZE      16 // bytes in a vector
#define BROADCAST VMOVDDUP

#define SUMS0(ROW, OP, p) ROW(OP, p, X0, X1, none, none)
#define SUMS1(ROW, OP, p) ROW(OP, p, X2, X3, none, none)
#define SUMS2(ROW, OP, p) ROW(OP, p, X4, X5, none, none)
#define SUMS3(ROW, OP, p) ROW(OP, p, X6, X7, none, none)

#define B0     X12
#define B1     X13
#define SCALAR X14

#include "panel_amd64.h"

// func panel128(p *product)
TEXT ·panel128(SB), NOSPLIT, $0-8
	MOVQ p+0(FP), P
	MOVQ product_cols(P), LAST
	CMPQ LAST, $2
	JGT  two
	PANEL(ROW1, tile1, term1, add1)

two:
	PANEL(ROW2, tile2, term2, add2)

done:
	VZEROUPPER
	RET
