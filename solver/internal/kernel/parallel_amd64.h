// The body of a kernel for a whole parallel pass, with the parallelState in DI and a
// frame of 8 bytes.
//
// An amount of all four resources is one 32-bit lane, so a vector holds eight activities.
// A wide amount takes a second, upper lane.
//
// Registers: R8 and R10 the lengths of the lists fitting and waiting, R9 the next factor,
// R11 the time, R14 an activity, Y12 what is free now, Y13 its upper lane, Y14 epsilon, Y15 zero.

#define FITS(field, index) (parallelState_fitting+field)(DI)(index*4)
#define WAITS(field, index) (parallelState_waiting+field)(DI)(index*4)
#define RULE(field) (parallelState_rules+field)(DI)

#define NET(field, into) \
	MOVQ parallelState_net(DI), into; \
	MOVQ field(into), into

// LAST_TO_WINNER gives slot AX a field of the candidate in slot R8.
#define LAST_TO_WINNER(field) \
	MOVL FITS(field, R8), BX; \
	MOVL BX, FITS(field, AX)

// COMPRESS stores the lanes of a vector that Y3 lists.
#define COMPRESS(from, to) \
	VPERMD  from, Y3, Y4; \
	VMOVDQU Y4, to

// BONUS adds resource k's part of the bonus to Y1, for the needs in some bits of a vector.
// Y7 masks one need, and the weight is lane k of Y6.
#define BONUS(k, needs, bit) \
	VPSRLD    $bit, needs, Y2; \
	VPAND     Y7, Y2, Y2; \
	VCVTDQ2PS Y2, Y2; \
	VPSHUFD   $(0x55*k), Y6, Y3; \
	VMULPS    Y3, Y2, Y2; \
	VADDPS    Y2, Y1, Y1

#ifdef WIDE
#define LIST_UPPER \
	MOVL 4(R15)(AX*8), CX; \
	MOVL CX, activityList_upper(SI)(DX*4)
#define APPEND_UPPER(list, length) COMPRESS(Y6, list(activityList_upper, length))
#else
#define LIST_UPPER
#define APPEND_UPPER(list, length)
#endif

// LIST writes successor AX behind the DX entries of the list at SI. Its need is at
// R15, its cost at R12. RELEASE also counts it in, if it waited for no one else.
#define LIST \
	MOVL AX, activityList_activities(SI)(DX*4); \
	MOVL (R15)(AX*8), CX; \
	MOVL CX, activityList_needs(SI)(DX*4); \
	LIST_UPPER; \
	MOVL (R12)(AX*4), CX; \
	MOVL CX, activityList_costs(SI)(DX*4)

#define RELEASE \
	LIST; \
	SUBL $1, parallelState_pending(DI)(AX*4); \
	ADCQ $0, DX

// APPEND adds those of the entries in Y0 to Y2, and Y6, that a mask selects to a list.
#define APPEND(mask, list, length) \
	VPMOVZXBD (R15)(mask*8), Y3; \
	COMPRESS(Y0, list(activityList_needs, length)); \
	COMPRESS(Y1, list(activityList_activities, length)); \
	COMPRESS(Y2, list(activityList_costs, length)); \
	APPEND_UPPER(list, length); \
	POPCNTL   mask, mask; \
	ADDQ      mask, length

	MOVQ         parallelState_candidates(DI), R8
	MOVQ         parallelState_queued(DI), R10
	MOVQ         parallelState_now(DI), R11
	OPEN_FACTORS(parallelState_factors, 0(SP))
	VPBROADCASTD parallelState_free(DI), Y12
	VPBROADCASTD (parallelState_free+4)(DI), Y13
	VBROADCASTSS RULE(raceRules_epsilon), Y14
	VPXOR        Y15, Y15, Y15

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
#ifndef WIDE
	CMPB parallelState_worstCase(DI), $0
	JNE  worstCase
#endif

draw:
	VPCMPEQD     Y0, Y0, Y0
	VMOVDQU      Y0, (R12)(R8*4)
	LEAQ         ·keptBits(SB), AX
	VPBROADCASTD (AX)(R8*4), Y5
	RACE
	LEAQ         (R9)(R8*4), R9
	VMOVD        X1, AX

start:
	MOVL         FITS(activityList_activities, AX), R14
	VPBROADCASTD FITS(activityList_needs, AX), Y0
	VPSUBD       Y0, Y12, Y12
	DECQ         R8
#ifdef WIDE
	VPBROADCASTD FITS(activityList_upper, AX), Y1
	VPSUBD       Y1, Y13, Y13
	LAST_TO_WINNER(activityList_upper)
#endif
	LAST_TO_WINNER(activityList_activities)
	LAST_TO_WINNER(activityList_needs)
	LAST_TO_WINNER(activityList_costs)

	// Its finish, in DX, goes into the calendar.
	NET(vectorNetwork_jobs, SI)
	MOVQ  R14, AX
	SHLQ  $6, AX
	MOVL  vectorJob_duration(SI)(AX*1), CX
	LEAQ  (R11)(CX*1), DX
	MOVQ  parallelState_finish(DI), AX
	MOVQ  DX, (AX)(R14*8)
	NET(vectorNetwork_needs, AX)
	MOVQ  (AX)(R14*8), AX
	ADDQ  AX, parallelState_freed(DI)(DX*8)
	MOVL  parallelState_first(DI)(DX*4), AX
	MOVL  AX, parallelState_next(DI)(R14*4)
	LEAL  1(R14), AX
	MOVL  AX, parallelState_first(DI)(DX*4)
	MOVL  $1, AX
	SHLXQ DX, AX, AX
	MOVQ  DX, BX
	SHRQ  $6, BX
	ORQ   AX, parallelState_finishing(DI)(BX*8)
#ifndef WIDE
	CMPB  parallelState_worstCase(DI), $0
	JNE   occupy
#endif

occupied:
	MOVQ parallelState_order(DI), AX
	MOVQ parallelState_step(DI), BX
	MOVL R14, (AX)(BX*4)
	INCQ BX
	MOVQ BX, parallelState_step(DI)
	CMPQ BX, parallelState_total(DI)
	JEQ  done

	TESTQ CX, CX
	JEQ   instant
	LEAQ  parallelState_fitting(DI), SI
	MOVQ  R8, DX
	XORL  R8, R8
	TESTQ DX, DX
	JNE   sift

advance:
	LEAQ parallelState_waiting(DI), SI
	MOVQ R10, DX
	XORL R10, R10

nextFinish:
	MOVQ   R11, BX
	SHRQ   $6, BX
	MOVQ   parallelState_finishing(DI)(BX*8), AX
	TESTQ  AX, AX
	JEQ    nextWord
	TZCNTQ AX, CX
	BLSRQ  AX, AX
	MOVQ   AX, parallelState_finishing(DI)(BX*8)
	ANDQ   $-64, R11
	ADDQ   CX, R11

	// Those that finish now give back their needs, and their successors join the list at SI.
	VPBROADCASTD parallelState_freed(DI)(R11*8), Y0
	VPADDD       Y0, Y12, Y12
#ifdef WIDE
	VPBROADCASTD (parallelState_freed+4)(DI)(R11*8), Y0
	VPADDD       Y0, Y13, Y13
#endif
	MOVQ $0, parallelState_freed(DI)(R11*8)
	MOVL parallelState_first(DI)(R11*4), R14
	MOVL $0, parallelState_first(DI)(R11*4)
	MOVQ parallelState_costOf(DI), R12
	NET(vectorNetwork_needs, R15)
	DECL R14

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
	MOVL parallelState_next(DI)(R14*4), R14
	DECL R14
	JPL  chain

sift:
	// The DX entries at SI go to fitting or to waiting, in order. One of those
	// is the list at SI, whose writes never overtake the reads.
	LEAQ ·setLanes(SB), R15

eight:
	VMOVDQU   activityList_needs(SI), Y0
	VMOVDQU   activityList_activities(SI), Y1
	VMOVDQU   activityList_costs(SI), Y2
	SHORTFALL(Y12, Y0, Y3)
#ifdef WIDE
	VMOVDQU   activityList_upper(SI), Y6
	SHORTFALL(Y13, Y6, Y4)
	VPOR      Y4, Y3, Y3
#endif
	VPCMPEQD  Y15, Y3, Y3
	VMOVMSKPS Y3, AX
	MOVL      $8, CX
	CMPQ      DX, CX
	CMOVQLT   DX, CX
	MOVL      $0xff, BX
	BZHIL     CX, BX, BX
	ANDL      BX, AX
	XORL      AX, BX
	APPEND(AX, FITS, R8)
	APPEND(BX, WAITS, R10)
	ADDQ      $32, SI
	SUBQ      $8, DX
	JGT       eight
	TESTQ     R8, R8
	JEQ       advance
	JMP       decide

done:
	MOVQ  R8, parallelState_candidates(DI)
	MOVQ  R10, parallelState_queued(DI)
	MOVQ  R11, parallelState_now(DI)
	VMOVD X12, parallelState_free(DI)
	VMOVD X13, (parallelState_free+4)(DI)
	CLOSE_FACTORS(parallelState_factors)
	VZEROUPPER
	RET

instant:
	// Without duration it finishes now, and its successors are candidates at once.
	LEAQ parallelState_fitting(DI), SI
	MOVQ R8, DX
	XORL R8, R8
	JMP  nextFinish

nextWord:
	ORQ  $63, R11
	INCQ R11
	JMP  nextFinish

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
	VPCMPEQD       Y7, Y7, Y7
#ifdef WIDE
	VPUNPCKLDQ     X13, X12, X6
	VPMOVZXWD      X6, Y6
	VPSRLD         $16, Y7, Y7
#else
	VPMOVZXBD      X12, Y6
	VPSRLD         $24, Y7, Y7
#endif
	VCVTDQ2PS      Y6, Y6
	VBROADCASTF128 parallelState_fitFactors(DI), Y8
	VMULPS         Y8, Y6, Y6
	VBROADCASTSS   parallelState_fitOffset(DI), Y8
	XORL           CX, CX

bonuses:
	VMOVDQU  FITS(activityList_needs, CX), Y0
	VPXOR    Y1, Y1, Y1
#ifdef WIDE
	VMOVDQU  FITS(activityList_upper, CX), Y4
	BONUS(0, Y0, 0)
	BONUS(1, Y0, 16)
	BONUS(2, Y4, 0)
	BONUS(3, Y4, 16)
#else
	BONUS(0, Y0, 0)
	BONUS(1, Y0, 8)
	BONUS(2, Y0, 16)
	BONUS(3, Y0, 24)
#endif
	VROUNDPS $0, Y1, Y1
	VSUBPS   Y1, Y8, Y1
	VADDPS   (R12)(CX*4), Y1, Y1
	VMOVDQU  Y1, parallelState_slacks(DI)(CX*4)
	ADDQ     $8, CX
	CMPQ     CX, R8
	JLT      bonuses
	LEAQ     parallelState_slacks(DI), R12
	JMP      fitted

#ifndef WIDE
#include "worst_case_amd64.h"
#endif

	RACE_UNUSUAL
