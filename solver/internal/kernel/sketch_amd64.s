//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// func nearestAVX2(sketches, sketch []uint8) (index, distance int)
TEXT ·nearestAVX2(SB), NOSPLIT, $0-64
	MOVQ sketches_base+0(FP), SI
	MOVQ sketches_len+8(FP), R8
	ADDQ SI, R8
	MOVQ sketch_base+24(FP), DI
	MOVQ sketch_len+32(FP), R9
	MOVQ $-1, R10                // the least distance so far, above its index
	XORL BX, BX

sketch:
	VPXOR Y0, Y0, Y0
	XORL  CX, CX

step:
	VMOVDQU      (SI)(CX*1), Y1
	VPSADBW      (DI)(CX*1), Y1, Y1
	VPADDQ       Y1, Y0, Y0
	ADDQ         $const_SketchStep, CX
	CMPQ         CX, R9
	JLT          step
	VEXTRACTI128 $1, Y0, X1
	VPADDQ       X1, X0, X0
	VPSHUFD      $0x4e, X0, X1
	VPADDQ       X1, X0, X0
	VMOVQ        X0, AX
	SHLQ         $32, AX
	ORQ          BX, AX
	CMPQ         AX, R10
	CMOVQCS      AX, R10
	INCQ         BX
	ADDQ         R9, SI
	CMPQ         SI, R8
	JCS          sketch

	MOVL R10, AX
	MOVQ AX, index+48(FP)
	SHRQ $32, R10
	MOVQ R10, distance+56(FP)
	VZEROUPPER
	RET
