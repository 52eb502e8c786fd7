//go:build !purego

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

// The kernels below need at least four entries. In axpy and scale the last
// four are computed first and stored last, so that they may overlap the rest.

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
	VMOVUPD     (SI), X0
	VMOVUPD     (SI)(R9*1), X1
	VMOVUPD     16(SI), X2
	VMOVUPD     16(SI)(R9*1), X3
	VINSERTF128 $1, (SI)(R9*2), Y0, Y0
	VINSERTF128 $1, (SI)(R11*1), Y1, Y1
	VINSERTF128 $1, 16(SI)(R9*2), Y2, Y2
	VINSERTF128 $1, 16(SI)(R11*1), Y3, Y3
	VUNPCKLPD   Y1, Y0, Y4
	VUNPCKHPD   Y1, Y0, Y5
	VUNPCKLPD   Y3, Y2, Y6
	VUNPCKHPD   Y3, Y2, Y7
	VMOVUPD     Y4, (CX)
	VMOVUPD     Y5, (CX)(R8*1)
	VMOVUPD     Y6, (CX)(R8*2)
	VMOVUPD     Y7, (CX)(R10*1)
	TESTQ       BX, BX
	JNZ         block
	TESTQ       AX, AX
	JNZ         strip
	VZEROUPPER
	RET
