//go:build !purego

#include "go_asm.h"
#include "textflag.h"

#define SPLAT(value, x, y) \
	MOVL value, AX; \
	VMOVD AX, x; \
	VPBROADCASTD x, y

#define GATHER(index, offset) \
	VPCMPEQD   Y3, Y3, Y3; \
	VPXOR      Y4, Y4, Y4; \
	VGATHERDPS Y3, (SI)(index*4), Y4; \
	VMOVUPS    Y4, offset(DI)(AX*4)

// func pickAVX2(factors []float32, table *quantileTable, counter, salt uint32)
TEXT ·pickAVX2(SB), NOSPLIT, $0-40
	MOVQ factors_base+0(FP), DI
	MOVQ factors_len+8(FP), CX
	MOVQ table+24(FP), SI
	SPLAT($const_weyl, X8, Y8)
	SPLAT(counter+32(FP), X0, Y0)
	VPMULLD ·laneNumbers(SB), Y8, Y1
	VPADDD  Y1, Y0, Y0
	VPSLLD  $3, Y8, Y8
	SPLAT($const_hash1, X9, Y9)
	SPLAT($const_hash2, X10, Y10)
	SPLAT(salt+36(FP), X11, Y11)
	SPLAT($((1<<const_quantileBits)-1), X12, Y12)
	XORL AX, AX

hash:
	VPSRLD  $16, Y0, Y1
	VPXOR   Y0, Y1, Y1
	VPMULLD Y9, Y1, Y1
	VPADDD  Y11, Y1, Y1
	VPSRLD  $15, Y1, Y2
	VPXOR   Y2, Y1, Y1
	VPMULLD Y10, Y1, Y1
	VPSRLD  $16, Y1, Y2
	VPXOR   Y2, Y1, Y1
	VPSRLD  $(32-const_quantileBits), Y1, Y2
	VPAND   Y12, Y1, Y1
	GATHER(Y2, 0)
	GATHER(Y1, 32)
	VPADDD  Y8, Y0, Y0
	ADDQ    $const_noiseBlock, AX
	CMPQ    AX, CX
	JLT     hash
	VZEROUPPER
	RET

// func raiseAVX2(values []float32, p power)
TEXT ·raiseAVX2(SB), NOSPLIT, $0-36
	MOVQ         values_base+0(FP), DI
	MOVQ         values_len+8(FP), CX
	VBROADCASTSS p_shift+24(FP), Y6
	VBROADCASTSS p_exponent+28(FP), Y7
	SPLAT($0x4b400000, X8, Y8) // rounder as a float32
	VBROADCASTSS ·exp2Terms+0(SB), Y9
	VBROADCASTSS ·exp2Terms+4(SB), Y10
	VBROADCASTSS ·exp2Terms+8(SB), Y11
	VBROADCASTSS ·exp2Terms+12(SB), Y12
	VBROADCASTSS p_one+32(FP), Y13

eight:
	VADDPS  (DI), Y6, Y0
	VMULPS  Y0, Y7, Y0
	VADDPS  Y8, Y0, Y1
	VSUBPS  Y8, Y1, Y2
	VSUBPS  Y2, Y0, Y0
	VMULPS  Y9, Y0, Y2
	VADDPS  Y10, Y2, Y2
	VMULPS  Y0, Y2, Y2
	VADDPS  Y11, Y2, Y2
	VMULPS  Y0, Y2, Y2
	VADDPS  Y12, Y2, Y2
	VMULPS  Y0, Y2, Y2
	VADDPS  Y13, Y2, Y2
	VPSLLD  $23, Y1, Y1
	VPADDD  Y1, Y2, Y2
	VMOVUPS Y2, (DI)
	ADDQ    $32, DI
	SUBQ    $8, CX
	JGT     eight
	VZEROUPPER
	RET
