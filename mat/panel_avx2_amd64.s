//go:build !purego

#include "go_asm.h"
#include "textflag.h"

#define SIZE 32 // bytes in a vector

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

// func panelAVX2(p *product, vectors, rows, first, width int)
TEXT ·panelAVX2(SB), NOSPLIT, $0-40
	MOVQ p+0(FP), P
	MOVQ vectors+8(FP), CX
	MOVQ rows+16(FP), ROWS
	MOVQ first+24(FP), C
	MOVQ width+32(FP), LAST
	CMPQ CX, $3
	JNE  2(PC)
	JMP  panel3<>(SB)
	CMPQ CX, $2
	JNE  2(PC)
	JMP  panel2<>(SB)
	JMP  panel1<>(SB)
