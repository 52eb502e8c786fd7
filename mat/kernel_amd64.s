//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// func cpuid(leaf uint32) (eax, ebx, ecx uint32)
TEXT ·cpuid(SB), NOSPLIT, $0-20
	MOVL leaf+0(FP), AX
	XORL CX, CX
	CPUID
	MOVL AX, eax+8(FP)
	MOVL BX, ebx+12(FP)
	MOVL CX, ecx+16(FP)
	RET

// func xgetbv() uint32
TEXT ·xgetbv(SB), NOSPLIT, $0-4
	XORL CX, CX
	XGETBV
	MOVL AX, ret+0(FP)
	RET

// The kernels on vectors need at least four entries. Those that change a vector
// compute its last four first and store them last, so that they may overlap the rest.

// func axpyAVX2(y *float64, alpha float64, x *float64, n int)
TEXT ·axpyAVX2(SB), NOSPLIT, $0-32
	MOVQ         y+0(FP), DI
	VBROADCASTSD alpha+8(FP), Y0
	MOVQ         x+16(FP), SI
	MOVQ         n+24(FP), CX
	SUBQ         $4, CX
	VMOVUPD      (DI)(CX*8), Y2
	VFMADD231PD  (SI)(CX*8), Y0, Y2
	XORQ         AX, AX
	PCALIGN      $32

loop:
	VMOVUPD     (DI)(AX*8), Y1
	VFMADD231PD (SI)(AX*8), Y0, Y1
	VMOVUPD     Y1, (DI)(AX*8)
	ADDQ        $4, AX
	CMPQ        AX, CX
	JLT         loop
	VMOVUPD     Y2, (DI)(CX*8)
	VZEROUPPER
	RET

// func scaleAVX2(y *float64, alpha float64, x *float64, n int)
TEXT ·scaleAVX2(SB), NOSPLIT, $0-32
	MOVQ         y+0(FP), DI
	VBROADCASTSD alpha+8(FP), Y0
	MOVQ         x+16(FP), SI
	MOVQ         n+24(FP), CX
	SUBQ         $4, CX
	VMULPD       (SI)(CX*8), Y0, Y2
	XORQ         AX, AX
	PCALIGN      $32

loop:
	VMULPD  (SI)(AX*8), Y0, Y1
	VMOVUPD Y1, (DI)(AX*8)
	ADDQ    $4, AX
	CMPQ    AX, CX
	JLT     loop
	VMOVUPD Y2, (DI)(CX*8)
	VZEROUPPER
	RET

// func dotAVX2(x, y *float64, n int) float64
TEXT ·dotAVX2(SB), NOSPLIT, $0-32
	MOVQ   x+0(FP), SI
	MOVQ   y+8(FP), DI
	MOVQ   n+16(FP), CX
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	JMP    test8

eight:
	VMOVUPD     (SI), Y2
	VMOVUPD     32(SI), Y3
	VFMADD231PD (DI), Y2, Y0
	VFMADD231PD 32(DI), Y3, Y1
	ADDQ        $64, SI
	ADDQ        $64, DI

test8:
	SUBQ         $8, CX
	JGE          eight
	VADDPD       Y1, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPD       X1, X0, X0
	VHADDPD      X0, X0, X0
	ADDQ         $8, CX
	JZ           done

one:
	VMOVSD      -8(SI)(CX*8), X2
	VFMADD231SD -8(DI)(CX*8), X2, X0
	DECQ        CX
	JNZ         one

done:
	VMOVSD X0, ret+24(FP)
	VZEROUPPER
	RET

// PAIRS applies OP to the vectors at DI and SI, whose length is in CX. OP leaves
// what it makes of the entries from an index in its last two arguments.
#define PAIRS(OP) \
	SUBQ    $4, CX; \
	OP(CX, Y4, Y5); \
	XORQ    AX, AX; \
loop: \
	OP(AX, Y2, Y3); \
	VMOVUPD Y2, (DI)(AX*8); \
	VMOVUPD Y3, (SI)(AX*8); \
	ADDQ    $4, AX; \
	CMPQ    AX, CX; \
	JLT     loop; \
	VMOVUPD Y4, (DI)(CX*8); \
	VMOVUPD Y5, (SI)(CX*8); \
	VZEROUPPER

#define SWAP(i, x, y) \
	VMOVUPD (SI)(i*8), x; \
	VMOVUPD (DI)(i*8), y

#define ROTATE(i, x, y) \
	SWAP(i, Y7, Y6); \
	VMULPD       Y0, Y6, x; \
	VMULPD       Y0, Y7, y; \
	VFMADD231PD  Y1, Y7, x; \
	VFNMADD231PD Y1, Y6, y

// STEP is a step of axpyTwice, for the vectors at index i. Y1 holds ones: they give the
// last two additions to the units that multiply, which would otherwise be idle.
#define STEP(i, hi, lo) \
	VMOVUPD     (R9)(i*8), Y6; \
	VMOVAPD     hi, Y8; \
	VMULPD      Y0, Y6, Y7; \
	VADDPD      Y8, Y7, hi; \
	VSUBPD      Y8, hi, Y9; \
	VSUBPD      Y9, hi, Y7; \
	VSUBPD      Y7, Y8, Y8; \
	VFMSUB231PD Y0, Y6, Y9; \
	VFMADD231PD Y8, Y1, Y9; \
	VFMADD231PD Y9, Y1, lo

#define GET(i, hi, lo) VMOVUPD (DI)(i*8), hi; VMOVUPD (SI)(i*8), lo
#define PUT(i, hi, lo) VMOVUPD hi, (DI)(i*8); VMOVUPD lo, (SI)(i*8)

// Each of these applies OP to two vectors: the next ones, and the last ones.
#define NEXT(OP)  OP(AX, Y2, Y3); OP(BX, Y4, Y5)
#define FINAL(OP) OP(R13, Y10, Y11); OP(CX, Y12, Y13)

// TERMS adds all the terms to two vectors.
#define TERMS(TWO, term) \
	TWO(GET); \
	MOVQ product_a(DX), R8; \
	MOVQ product_b(DX), R9; \
	MOVQ product_depth(DX), R10; \
term: \
	VBROADCASTSD (R8), Y0; \
	TWO(STEP); \
	LEAQ (R8)(R11*8), R8; \
	LEAQ (R9)(R12*8), R9; \
	DECQ R10; \
	JNZ  term

// func swapAVX2(x, y *float64, n int)
TEXT ·swapAVX2(SB), NOSPLIT, $0-24
	MOVQ x+0(FP), DI
	MOVQ y+8(FP), SI
	MOVQ n+16(FP), CX
	PAIRS(SWAP)
	RET

// func rotateAVX2(x, y *float64, c, s float64, n int)
TEXT ·rotateAVX2(SB), NOSPLIT, $0-40
	MOVQ         x+0(FP), DI
	MOVQ         y+8(FP), SI
	VBROADCASTSD c+16(FP), Y0
	VBROADCASTSD s+24(FP), Y1
	MOVQ         n+32(FP), CX
	PAIRS(ROTATE)
	RET

// As in PAIRS, the last vectors are made first and stored last, so that they may overlap others.
//
// func addTwiceAVX2(p *product, lo *float64)
TEXT ·addTwiceAVX2(SB), NOSPLIT, $0-16
	MOVQ         p+0(FP), DX
	MOVQ         product_c(DX), DI
	MOVQ         lo+8(FP), SI
	MOVQ         product_cols(DX), CX
	MOVQ         product_aStep(DX), R11
	MOVQ         product_bStride(DX), R12
	VBROADCASTSD one<>(SB), Y1
	XORQ         AX, AX
	SUBQ         $4, CX
	MOVQ         CX, R13
	SUBQ         $4, R13
	CMOVQLT      AX, R13
	TERMS(FINAL, finalTerm)
	JMP          more

vectors:
	LEAQ 4(AX), BX
	TERMS(NEXT, nextTerm)
	NEXT(PUT)
	ADDQ $8, AX

more:
	CMPQ AX, R13
	JLT  vectors
	FINAL(PUT)
	VZEROUPPER
	RET

// TRANSPOSED sets Y4 to Y7 to the columns of the 4×4 block at p, whose rows are
// stride bytes apart. triple is three times that.
#define TRANSPOSED(p, stride, triple) \
	VMOVUPD     (p), X0; \
	VMOVUPD     (p)(stride*1), X1; \
	VMOVUPD     16(p), X2; \
	VMOVUPD     16(p)(stride*1), X3; \
	VINSERTF128 $1, (p)(stride*2), Y0, Y0; \
	VINSERTF128 $1, (p)(triple*1), Y1, Y1; \
	VINSERTF128 $1, 16(p)(stride*2), Y2, Y2; \
	VINSERTF128 $1, 16(p)(triple*1), Y3, Y3; \
	VUNPCKLPD   Y1, Y0, Y4; \
	VUNPCKHPD   Y1, Y0, Y5; \
	VUNPCKLPD   Y3, Y2, Y6; \
	VUNPCKHPD   Y3, Y2, Y7

// BLOCK applies OP to Y4 to Y7 and the rows of the block at p. R8 and R10 hold
// its stride and three times that.
#define BLOCK(OP, p) OP(Y4, (p)); OP(Y5, (p)(R8*1)); OP(Y6, (p)(R8*2)); OP(Y7, (p)(R10*1))

#define LOAD(v, memory)  VMOVUPD memory, v
#define STORE(v, memory) VMOVUPD v, memory

// It works in 4×4 blocks, from the last to the first. A block that would start
// before the matrix is moved up to its edge.
//
// func transposeAVX2(dst *float64, dstStride int, src *float64, srcStride, rows, cols int)
TEXT ·transposeAVX2(SB), NOSPLIT, $0-48
	MOVQ dstStride+8(FP), R8
	MOVQ srcStride+24(FP), R9
	MOVQ rows+32(FP), AX
	SHLQ $3, R8
	SHLQ $3, R9
	LEAQ (R8)(R8*2), R10
	LEAQ (R9)(R9*2), R11
	XORQ R12, R12

strip:
	SUBQ    $4, AX            // i
	CMOVQLT R12, AX
	MOVQ    AX, DI
	IMULQ   R8, DI
	ADDQ    dst+0(FP), DI     // dst[i, 0]
	MOVQ    src+16(FP), DX
	LEAQ    (DX)(AX*8), DX    // src[0, i]
	MOVQ    cols+40(FP), BX

block:
	SUBQ        $4, BX        // j
	CMOVQLT     R12, BX
	MOVQ        BX, SI
	IMULQ       R9, SI
	ADDQ        DX, SI        // src[j, i]
	LEAQ        (DI)(BX*8), CX // dst[i, j]
	TRANSPOSED(SI, R9, R11)
	BLOCK(STORE, CX)
	TESTQ       BX, BX
	JNZ         block
	TESTQ       AX, AX
	JNZ         strip
	VZEROUPPER
	RET

DATA half<>+0(SB)/8, $0.5
GLOBL half<>(SB), RODATA|NOPTR, $8

DATA one<>+0(SB)/8, $1.0
GLOBL one<>(SB), RODATA|NOPTR, $8

#define MEAN(v, memory) VMULPD Y8, v, v; VMULPD memory, Y8, Y0; VADDPD Y0, v, v

// The twin of foldPortable. It works in 4×4 blocks, up to the one on the diagonal.
// Where blocks overlap, entries that are equal already are folded again.
//
// func foldAVX2(a *float64, stride, i int, how folding)
TEXT ·foldAVX2(SB), NOSPLIT, $0-25
	MOVQ         a+0(FP), DX
	MOVQ         stride+8(FP), R8
	MOVQ         i+16(FP), AX
	MOVB         how+24(FP), CX
	VBROADCASTSD half<>(SB), Y8
	SHLQ         $3, R8
	LEAQ         (R8)(R8*2), R10
	LEAQ         (DX)(AX*8), R11 // A[0, i]
	MOVQ         AX, R12
	IMULQ        R8, R12
	ADDQ         DX, R12         // A[i, 0]
	MOVQ         $-4, BX

block:
	ADDQ    $4, BX          // j
	CMPQ    BX, AX
	CMOVQGT AX, BX
	MOVQ    BX, SI
	IMULQ   R8, SI
	ADDQ    R11, SI         // A[j, i]
	LEAQ    (R12)(BX*8), DI // A[i, j]
	TRANSPOSED(SI, R8, R10)
	CMPB    CX, $const_takeMean
	JEQ     mean
	CMPQ    SI, DI
	JEQ     diagonal
	BLOCK(STORE, DI)
	JMP     block

mean:
	BLOCK(MEAN, DI)
	BLOCK(STORE, DI)
	TRANSPOSED(DI, R8, R10)
	BLOCK(STORE, SI)
	CMPQ BX, AX
	JLT  block
	VZEROUPPER
	RET

diagonal:
	VBLENDPD $14, (DI)(R8*1), Y5, Y5
	VBLENDPD $12, (DI)(R8*2), Y6, Y6
	VBLENDPD $8, (DI)(R10*1), Y7, Y7
	VMOVUPD  Y5, (DI)(R8*1)
	VMOVUPD  Y6, (DI)(R8*2)
	VMOVUPD  Y7, (DI)(R10*1)
	VZEROUPPER
	RET

// SUBSTITUTE solves for Y4 to Y7. Y0 to Y3 hold the reciprocals of the diagonal,
// and Y8 to Y13 the entries below it, row after row.
#define SUBSTITUTE \
	VMULPD       Y0, Y4, Y4; \
	VFNMADD231PD Y8, Y4, Y5; \
	VFNMADD231PD Y9, Y4, Y6; \
	VFNMADD231PD Y11, Y4, Y7; \
	VMULPD       Y1, Y5, Y5; \
	VFNMADD231PD Y10, Y5, Y6; \
	VFNMADD231PD Y12, Y5, Y7; \
	VMULPD       Y2, Y6, Y6; \
	VFNMADD231PD Y13, Y6, Y7; \
	VMULPD       Y3, Y7, Y7

#define RECIPROCAL(d) VBROADCASTSD (SI), Y4; VDIVPD Y4, d, d; ADDQ AX, SI

// The twin of substitutePortable, for four rows.
//
// func substituteAVX2(x *float64, xStride, cols int, t *float64, stride, step int, unit bool)
TEXT ·substituteAVX2(SB), NOSPLIT, $0-49
	MOVQ         x+0(FP), DI
	MOVQ         xStride+8(FP), R8
	MOVQ         cols+16(FP), CX
	MOVQ         t+24(FP), SI
	MOVQ         stride+32(FP), AX
	MOVQ         step+40(FP), BX
	SHLQ         $3, R8
	SHLQ         $3, AX
	SHLQ         $3, BX
	LEAQ         (R8)(R8*2), R10
	LEAQ         (SI)(AX*1), DX
	VBROADCASTSD (DX), Y8
	ADDQ         AX, DX
	VBROADCASTSD (DX), Y9
	VBROADCASTSD (DX)(BX*1), Y10
	ADDQ         AX, DX
	VBROADCASTSD (DX), Y11
	VBROADCASTSD (DX)(BX*1), Y12
	VBROADCASTSD (DX)(BX*2), Y13
	VBROADCASTSD one<>(SB), Y0
	VMOVAPD      Y0, Y1
	VMOVAPD      Y0, Y2
	VMOVAPD      Y0, Y3
	CMPB         unit+48(FP), $0
	JNE          test
	ADDQ         BX, AX
	RECIPROCAL(Y0)
	RECIPROCAL(Y1)
	RECIPROCAL(Y2)
	RECIPROCAL(Y3)
	JMP          test

four:
	BLOCK(LOAD, DI)
	SUBSTITUTE
	BLOCK(STORE, DI)
	ADDQ $32, DI

test:
	SUBQ $4, CX
	JGE  four
	ADDQ $4, CX
	JZ   done

one:
	VMOVSD (DI), X4
	VMOVSD (DI)(R8*1), X5
	VMOVSD (DI)(R8*2), X6
	VMOVSD (DI)(R10*1), X7
	SUBSTITUTE
	VMOVSD X4, (DI)
	VMOVSD X5, (DI)(R8*1)
	VMOVSD X6, (DI)(R8*2)
	VMOVSD X7, (DI)(R10*1)
	ADDQ   $8, DI
	DECQ   CX
	JNZ    one

done:
	VZEROUPPER
	RET

#define TERM(sum, memory) VFMADD231PD memory, Y0, sum

// The sums start with the entries that fill no vector.
//
// func dotsAVX2(sums, x, a *float64, stride, n int)
TEXT ·dotsAVX2(SB), NOSPLIT, $0-40
	MOVQ   x+8(FP), SI
	MOVQ   a+16(FP), DI
	MOVQ   stride+24(FP), R8
	MOVQ   n+32(FP), CX
	SHLQ   $3, R8
	LEAQ   (R8)(R8*2), R10
	VXORPD X4, X4, X4
	VXORPD X5, X5, X5
	VXORPD X6, X6, X6
	VXORPD X7, X7, X7
	JMP    test

one:
	VMOVSD      (SI), X0
	VFMADD231SD (DI), X0, X4
	VFMADD231SD (DI)(R8*1), X0, X5
	VFMADD231SD (DI)(R8*2), X0, X6
	VFMADD231SD (DI)(R10*1), X0, X7
	ADDQ        $8, SI
	ADDQ        $8, DI
	DECQ        CX

test:
	TESTQ $3, CX
	JNZ   one
	TESTQ CX, CX
	JZ    total

four:
	VMOVUPD (SI), Y0
	BLOCK(TERM, DI)
	ADDQ    $32, SI
	ADDQ    $32, DI
	SUBQ    $4, CX
	JNZ     four

total:
	VHADDPD    Y5, Y4, Y4
	VHADDPD    Y7, Y6, Y6
	VPERM2F128 $0x21, Y6, Y4, Y0
	VBLENDPD   $12, Y6, Y4, Y4
	VADDPD     Y0, Y4, Y4
	MOVQ       sums+0(FP), DI
	VMOVUPD    Y4, (DI)
	VZEROUPPER
	RET
