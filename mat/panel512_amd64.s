//go:build !purego

#include "go_asm.h"
#include "textflag.h"

#define SIZE      64 // bytes in a vector
#define BROADCAST VBROADCASTSD

#define SUMS0(ROW, OP, p) ROW(OP, p, Z16, Z17, Z18, Z19)
#define SUMS1(ROW, OP, p) ROW(OP, p, Z20, Z21, Z22, Z23)
#define SUMS2(ROW, OP, p) ROW(OP, p, Z24, Z25, Z26, Z27)
#define SUMS3(ROW, OP, p) ROW(OP, p, Z28, Z29, Z30, Z31)

#define B0     Z0
#define B1     Z1
#define B2     Z2
#define B3     Z3
#define SCALAR Z4

#include "panel_amd64.h"

// func panel512(p *product)
TEXT ·panel512(SB), NOSPLIT, $0-8
	MOVQ p+0(FP), P
	MOVQ product_cols(P), LAST
	CMPQ LAST, $8
	JGT  two
	PANEL(ROW1, tile1, term1, add1)

two:
	CMPQ LAST, $16
	JGT  three
	PANEL(ROW2, tile2, term2, add2)

three:
	CMPQ LAST, $24
	JGT  four
	PANEL(ROW3, tile3, term3, add3)

four:
	PANEL(ROW4, tile4, term4, add4)

done:
	VZEROUPPER
	RET
