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

TEXT panel1<>(SB), NOSPLIT, $0
	PANEL(ROW1)

TEXT panel2<>(SB), NOSPLIT, $0
	PANEL(ROW2)

TEXT panel3<>(SB), NOSPLIT, $0
	PANEL(ROW3)

TEXT panel4<>(SB), NOSPLIT, $0
	PANEL(ROW4)

// func panel512(p *product)
TEXT ·panel512(SB), NOSPLIT, $0-8
	MOVQ p+0(FP), P
	MOVQ product_cols(P), LAST
	CMPQ LAST, $8
	JGT  2(PC)
	JMP  panel1<>(SB)
	CMPQ LAST, $16
	JGT  2(PC)
	JMP  panel2<>(SB)
	CMPQ LAST, $24
	JGT  2(PC)
	JMP  panel3<>(SB)
	JMP  panel4<>(SB)
