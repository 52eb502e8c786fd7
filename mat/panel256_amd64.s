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

TEXT panel1<>(SB), NOSPLIT, $0
	PANEL(ROW1)

TEXT panel2<>(SB), NOSPLIT, $0
	PANEL(ROW2)

TEXT panel3<>(SB), NOSPLIT, $0
	PANEL(ROW3)

// func panel256(p *product)
TEXT ·panel256(SB), NOSPLIT, $0-8
	MOVQ p+0(FP), P
	MOVQ product_cols(P), LAST
	CMPQ LAST, $4
	JGT  2(PC)
	JMP  panel1<>(SB)
	CMPQ LAST, $8
	JGT  2(PC)
	JMP  panel2<>(SB)
	JMP  panel3<>(SB)
