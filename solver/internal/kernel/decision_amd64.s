//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// func worstWaitsAVX2(d *Decision, needs *uint64, durations *int, guards uint32, waits *int)
//
// Eight candidates at a time step through the finishes of the active
// activities. At each finish they look for the longest rival that still blocks
// them, and must wait until it ends or until the next finish.
TEXT ·worstWaitsAVX2(SB), NOSPLIT, $0-40
	MOVQ         d+0(FP), DI
	MOVQ         needs+8(FP), R10
	MOVQ         durations+16(FP), R11
	MOVL         guards+24(FP), AX
	VMOVD        AX, X15
	VPBROADCASTD X15, Y15
	MOVQ         waits+32(FP), R12
	MOVQ         Decision_Candidates(DI), SI
	MOVQ         (Decision_Candidates+8)(DI), R8
	MOVQ         Decision_Active(DI), R13
	MOVQ         Decision_Finish(DI), R14
	XORL         R9, R9

candidates:
	// Y0 is eight candidates, and Y1 what each leaves free. Lanes past the end
	// need nothing, so nothing blocks them.
	MOVQ         R8, AX
	SUBQ         R9, AX
	VMOVD        AX, X2
	VPBROADCASTD X2, Y2
	VPCMPGTD     ·laneNumbers(SB), Y2, Y2
	VMOVDQU      (SI)(R9*4), Y0
	VPXOR        Y3, Y3, Y3
	VPGATHERDD   Y2, (R10)(Y0*8), Y3
	MOVQ         Decision_Free(DI), AX
	VPBROADCASTD (AX), Y1
	VPSUBD       Y3, Y1, Y1
	VPXOR        Y7, Y7, Y7               // the worst waits
	MOVQ         (Decision_Active+8)(DI), DX

finish:
	VPXOR Y6, Y6, Y6 // the longest blocking rivals
	XORL  CX, CX

rival:
	MOVL         (SI)(CX*4), AX
	VPBROADCASTD (R10)(AX*8), Y2
	VPSUBD       Y2, Y1, Y2
	VPAND        Y15, Y2, Y2
	VPCMPEQD     Y15, Y2, Y2
	VPBROADCASTD (SI)(CX*4), Y3
	VPCMPEQD     Y0, Y3, Y3
	VPOR         Y3, Y2, Y2
	VPBROADCASTD (R11)(AX*8), Y3
	VPANDN       Y3, Y2, Y2
	VPMAXSD      Y2, Y6, Y6
	INCQ         CX
	CMPQ         CX, R8
	JLT          rival

	DECQ         DX
	JMI          settled
	MOVL         (R13)(DX*4), AX
	MOVQ         (R14)(AX*8), BX
	SUBQ         Decision_Now(DI), BX
	VMOVD        BX, X2
	VPBROADCASTD X2, Y2
	VPMINSD      Y2, Y6, Y3
	VPMAXSD      Y3, Y7, Y7
	VPBROADCASTD (R10)(AX*8), Y3
	VPADDD       Y3, Y1, Y1
	VPCMPGTD     Y2, Y6, Y2
	VPMOVMSKB    Y2, AX
	TESTL        AX, AX
	JNE          finish

settled:
	// No blocking rival outlasts the next finish, so Y6 holds whole waits.
	VPMAXSD      Y6, Y7, Y7
	VPMOVZXDQ    X7, Y2
	VMOVDQU      Y2, (R12)(R9*8)
	VEXTRACTI128 $1, Y7, X7
	VPMOVZXDQ    X7, Y2
	VMOVDQU      Y2, 32(R12)(R9*8)
	ADDQ         $8, R9
	CMPQ         R9, R8
	JLT          candidates
	VZEROUPPER
	RET
