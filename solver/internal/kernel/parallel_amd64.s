//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "race_amd64.h"

// The parallel scheme. An amount of all four resources is one 32-bit lane, so a
// vector holds either eight activities or eight periods.
//
// Registers: DI the parallelState, R8 and R10 the lengths of its lists fitting
// and waiting, R9 the next factor, R11 the time, R13 the finishing bits, R14 an
// activity, Y12 what is free now, Y13 the capacities, Y14 epsilon, Y15 zero.

#define FITTING(field, index) (parallelState_fitting+field)(DI)(index*4)
#define WAITING(field, index) (parallelState_waiting+field)(DI)(index*4)
#define USED(offset) (parallelState_used+offset)(DI)(R11*4)
#define RULE(field) (parallelState_rules+field)(DI)

#define NET(field, into) \
	MOVQ parallelState_net(DI), into; \
	MOVQ field(into), into

#define FREE_NOW \
	VPBROADCASTD USED(0), Y12; \
	VPSUBB       Y12, Y13, Y12

// OCCUPY adds the need in Y0 to eight periods, as far as the mask at BX covers them.
#define OCCUPY(offset) \
	VPAND   offset(BX), Y0, Y1; \
	VPADDB  USED(offset), Y1, Y1; \
	VMOVDQU Y1, USED(offset)

// LIST writes successor AX behind the DX entries of the list at SI. Its need is at
// R15, its cost at R12. RELEASE also counts it in, if it waited for no one else.
#define LIST \
	MOVL AX, activityList_activities(SI)(DX*4); \
	MOVL (R15)(AX*4), CX; \
	MOVL CX, activityList_needs(SI)(DX*4); \
	MOVL (R12)(AX*4), CX; \
	MOVL CX, activityList_costs(SI)(DX*4)

#define RELEASE \
	LIST; \
	SUBL $1, parallelState_pending(DI)(AX*4); \
	ADCQ $0, DX

// APPEND adds those of the entries in Y0 to Y2 that a mask selects to a list.
#define APPEND(mask, list, length) \
	VPMOVZXBD (R15)(mask*8), Y3; \
	VPERMD    Y0, Y3, Y4; \
	VMOVDQU   Y4, list(activityList_needs, length); \
	VPERMD    Y1, Y3, Y4; \
	VMOVDQU   Y4, list(activityList_activities, length); \
	VPERMD    Y2, Y3, Y4; \
	VMOVDQU   Y4, list(activityList_costs, length); \
	POPCNTL   mask, mask; \
	ADDQ      mask, length

// OWN_USE gives candidate CX's need in Y0, and in Y1 and Y2 what it would use in
// 16 periods, whose masks lie d lanes before R15. The jobs are at SI.
#define OWN_USE \
	MOVL         FITTING(activityList_activities, CX), AX; \
	SHLQ         $6, AX; \
	MOVL         vectorJob_duration(SI)(AX*1), AX; \
	NEGQ         AX; \
	VPBROADCASTD FITTING(activityList_needs, CX), Y0; \
	VPAND        (R15)(AX*4), Y0, Y1; \
	VPAND        32(R15)(AX*4), Y0, Y2

#define KEEP_TOP_TWO(own, top, second) \
	VPMINUB own, top, Y3; \
	VPMAXUB Y3, second, second; \
	VPMAXUB own, top, top

// UNBLOCKED turns a candidate's own use into a mask of the periods in which it
// fits beside any rival. The largest rival is the top two's sum, less the second
// or, for the top one itself, less its own.
#define UNBLOCKED(own, sum, second, free) \
	VPMAXUB  own, second, own; \
	VPSUBB   own, sum, own; \
	VPSUBB   Y0, free, Y3; \
	VPSUBUSB Y3, own, own; \
	VPCMPEQD Y15, own, own

// BONUS adds resource k's part of the bonus to Y1, for the needs in Y0. Its
// weight is lane k of Y6.
#define BONUS(k) \
	VPSRLD    $(8*k), Y0, Y2; \
	VPAND     Y7, Y2, Y2; \
	VCVTDQ2PS Y2, Y2; \
	VPSHUFD   $(0x55*k), Y6, Y3; \
	VMULPS    Y3, Y2, Y2; \
	VADDPS    Y2, Y1, Y1

// func parallelAVX2(p *parallelState)
TEXT ·parallelAVX2(SB), NOSPLIT, $8-8
	MOVQ         p+0(FP), DI
	MOVQ         parallelState_candidates(DI), R8
	MOVQ         parallelState_queued(DI), R10
	MOVQ         parallelState_now(DI), R11
	MOVQ         parallelState_finishing(DI), R13
	OPEN_FACTORS(parallelState_factors, 0(SP))
	MOVQ         parallelState_net(DI), AX
	VPBROADCASTD vectorNetwork_capacity(AX), Y13
	VBROADCASTSS RULE(raceRules_epsilon), Y14
	VPXOR        Y15, Y15, Y15
	FREE_NOW

decide:
	XORL AX, AX
	CMPQ R8, $1
	JEQ  start
	LEAQ (R9)(R8*4), AX
	CMPQ AX, 0(SP)
	JHI  done
	LEAQ (parallelState_fitting+activityList_costs)(DI), R12
	CMPB parallelState_fitted(DI), $0
	JNE  fit

fitted:
	CMPB parallelState_worstCase(DI), $0
	JNE  worstCase

draw:
	VPCMPEQD     Y0, Y0, Y0
	VMOVDQU      Y0, (R12)(R8*4)
	LEAQ         ·keptBits(SB), AX
	VPBROADCASTD (AX)(R8*4), Y5
	RACE
	LEAQ         (R9)(R8*4), R9
	VMOVD        X1, AX

start:
	// The last candidate takes the winner's slot.
	MOVL         FITTING(activityList_activities, AX), R14
	VPBROADCASTD FITTING(activityList_needs, AX), Y0
	DECQ         R8
	MOVL         FITTING(activityList_activities, R8), BX
	MOVL         BX, FITTING(activityList_activities, AX)
	MOVL         FITTING(activityList_needs, R8), BX
	MOVL         BX, FITTING(activityList_needs, AX)
	MOVL         FITTING(activityList_costs, R8), BX
	MOVL         BX, FITTING(activityList_costs, AX)

	NET(vectorNetwork_jobs, SI)
	MOVQ   R14, AX
	SHLQ   $6, AX
	MOVL   vectorJob_duration(SI)(AX*1), CX
	LEAQ   (R11)(CX*1), DX
	MOVQ   parallelState_finish(DI), AX
	MOVQ   DX, (AX)(R14*8)
	BTSQ   CX, R13
	ANDL   $(const_wheel-1), DX
	MOVL   parallelState_first(DI)(DX*4), AX
	MOVL   AX, parallelState_next(DI)(R14*4)
	MOVL   R14, parallelState_first(DI)(DX*4)
	VPSUBB Y0, Y12, Y12
	NEGQ   CX
	LEAQ   ·covers+(4*const_vectorMaxDuration)(SB), BX
	LEAQ   (BX)(CX*4), BX
	OCCUPY(0)
	OCCUPY(32)
	OCCUPY(64)
	OCCUPY(96)

	MOVQ parallelState_order(DI), AX
	MOVQ parallelState_step(DI), BX
	MOVL R14, (AX)(BX*4)
	INCQ BX
	MOVQ BX, parallelState_step(DI)
	CMPQ BX, parallelState_total(DI)
	JEQ  done

	LEAQ  parallelState_fitting(DI), SI
	MOVQ  R8, DX
	XORL  R8, R8
	TESTQ CX, CX
	JEQ   finish // without duration, its successors are candidates at once
	TESTQ DX, DX
	JNE   sift

advance:
	TZCNTQ R13, CX
	SHRXQ  CX, R13, R13
	ADDQ   CX, R11
	FREE_NOW
	LEAQ   parallelState_waiting(DI), SI
	MOVQ   R10, DX
	XORL   R10, R10

finish:
	// The successors of those that finish now join the list at SI.
	DECQ R13
	MOVL R11, AX
	ANDL $(const_wheel-1), AX
	MOVL parallelState_first(DI)(AX*4), R14
	MOVL $-1, parallelState_first(DI)(AX*4)
	MOVQ parallelState_costOf(DI), R12
	NET(vectorNetwork_needs, R15)

chain:
	NET(vectorNetwork_records, BX)
	MOVWLZX (candidate_successors+0)(BX)(R14*8), AX
	RELEASE
	MOVWLZX (candidate_successors+2)(BX)(R14*8), AX
	RELEASE
	MOVWLZX (candidate_successors+4)(BX)(R14*8), AX
	RELEASE
	NET(vectorNetwork_jobs, BX)
	MOVQ    R14, AX
	SHLQ    $6, AX
	MOVL    vectorJob_moreSuccessors(BX)(AX*1), AX
	TESTL   AX, AX
	JNE     moreSuccessors

released:
	MOVL  parallelState_next(DI)(R14*4), R14
	TESTL R14, R14
	JPL   chain

sift:
	// The DX entries at SI go to fitting or to waiting, in order. One of those
	// is the list at SI, whose writes never overtake the reads.
	LEAQ ·setLanes(SB), R15

eight:
	VMOVDQU   activityList_needs(SI), Y0
	VMOVDQU   activityList_activities(SI), Y1
	VMOVDQU   activityList_costs(SI), Y2
	VPSUBUSB  Y12, Y0, Y3
	VPCMPEQD  Y15, Y3, Y3
	VMOVMSKPS Y3, AX
	MOVL      $8, CX
	CMPQ      DX, CX
	CMOVQLT   DX, CX
	MOVL      $0xff, BX
	BZHIL     CX, BX, BX
	ANDL      BX, AX
	XORL      AX, BX
	APPEND(AX, FITTING, R8)
	APPEND(BX, WAITING, R10)
	ADDQ      $32, SI
	SUBQ      $8, DX
	JGT       eight
	TESTQ     R8, R8
	JEQ       advance
	JMP       decide

done:
	MOVQ R8, parallelState_candidates(DI)
	MOVQ R10, parallelState_queued(DI)
	MOVQ R11, parallelState_now(DI)
	MOVQ R13, parallelState_finishing(DI)
	CLOSE_FACTORS(parallelState_factors)
	VZEROUPPER
	RET

moreSuccessors:
	NET(vectorNetwork_more, BX)
	LEAQ (BX)(AX*4), BX
	MOVL (BX), AX

nextSuccessor:
	// Of many successors few are released, so here a branch is the cheaper way.
	SUBL  $1, parallelState_pending(DI)(AX*4)
	JCC   waits
	LIST
	INCQ  DX

waits:
	ADDQ  $4, BX
	MOVL  (BX), AX
	TESTL AX, AX
	JPL   nextSuccessor
	JMP   released

fit:
	VPMOVZXBD      X12, Y6
	VCVTDQ2PS      Y6, Y6
	VBROADCASTF128 parallelState_fitFactors(DI), Y7
	VMULPS         Y7, Y6, Y6
	VPCMPEQD       Y7, Y7, Y7
	VPSRLD         $24, Y7, Y7
	VBROADCASTSS   parallelState_fitOffset(DI), Y8
	XORL           CX, CX

bonuses:
	VMOVDQU  FITTING(activityList_needs, CX), Y0
	VPXOR    Y1, Y1, Y1
	BONUS(0)
	BONUS(1)
	BONUS(2)
	BONUS(3)
	VROUNDPS $0, Y1, Y1
	VSUBPS   Y1, Y8, Y1
	VADDPS   (R12)(CX*4), Y1, Y1
	VMOVDQU  Y1, parallelState_slacks(DI)(CX*4)
	ADDQ     $8, CX
	CMPQ     CX, R8
	JLT      bonuses
	LEAQ     parallelState_slacks(DI), R12
	JMP      fitted

	// A candidate's worst wait is the number of periods in which some rival would
	// block it, and only the two largest uses of each period and resource matter
	// for that. So WCS is linear: it adds the unblocked periods to the latest
	// start, 16 at a time from period DX on.
worstCase:
	NET(vectorNetwork_jobs, SI)
	XORL DX, DX

sixteen:
	LEAQ   ·covers+(4*const_vectorMaxDuration)(SB), R15
	LEAQ   (R15)(DX*4), R15
	LEAQ   (R11)(DX*1), AX
	VPSUBB parallelState_used(DI)(AX*4), Y13, Y10
	VPSUBB (parallelState_used+32)(DI)(AX*4), Y13, Y11
	VPXOR  Y6, Y6, Y6
	VPXOR  Y7, Y7, Y7
	VPXOR  Y8, Y8, Y8
	VPXOR  Y9, Y9, Y9
	XORL   CX, CX

rivals:
	OWN_USE
	KEEP_TOP_TWO(Y1, Y6, Y8)
	KEEP_TOP_TWO(Y2, Y7, Y9)
	INCQ   CX
	CMPQ   CX, R8
	JLT    rivals
	VPADDB Y8, Y6, Y6
	VPADDB Y9, Y7, Y7
	XORL   CX, CX

slack:
	OWN_USE
	UNBLOCKED(Y1, Y6, Y8, Y10)
	UNBLOCKED(Y2, Y7, Y9, Y11)
	VPACKSSDW  Y2, Y1, Y1
	VPMOVMSKB  Y1, AX
	POPCNTL    AX, AX
	SHRL       $1, AX
	VCVTSI2SSL AX, X15, X1
	VADDSS     (R12)(CX*4), X1, X1
	VMOVSS     X1, parallelState_slacks(DI)(CX*4)
	INCQ       CX
	CMPQ       CX, R8
	JLT        slack
	LEAQ       parallelState_slacks(DI), R12
	ADDQ       $16, DX
	NET(vectorNetwork_longest, AX)
	CMPQ       DX, AX
	JLT        sixteen
	JMP        draw
	RACE_UNUSUAL
