//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "place_amd64.h"

#define ROW(k) (k*const_rowStride)

// func refillAVX2(free *uint8, capacities []uint32, bytes int)
TEXT ·refillAVX2(SB), NOSPLIT, $0-40
	MOVQ free+0(FP), DI
	MOVQ capacities_base+8(FP), SI
	MOVQ capacities_len+16(FP), BX
	MOVQ bytes+32(FP), CX

rows:
	LOAD_DEMANDS(SI)
	XORL AX, AX

lanes:
	VMOVDQU Y8, ROW(0)(DI)(AX*1)
	VMOVDQU Y9, ROW(1)(DI)(AX*1)
	VMOVDQU Y10, ROW(2)(DI)(AX*1)
	VMOVDQU Y11, ROW(3)(DI)(AX*1)
	ADDQ    $32, AX
	CMPQ    AX, CX
	JLT     lanes
	ADDQ    $16, SI
	ADDQ    $ROW(const_group), DI
	SUBQ    $const_group, BX
	JGT     rows
	VZEROUPPER
	RET
