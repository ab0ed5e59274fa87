// The rule WCS, as a part of the narrow parallel kernel.

#define USED(offset, time) (parallelState_used+offset)(DI)(time*4)

// COVER points AX at the masks of the first AX of 16 periods. AX may be out of that
// range. It needs ·covers in R15, and clobbers BX.
#define COVER \
	XORL    BX, BX; \
	TESTQ   AX, AX; \
	CMOVQLT BX, AX; \
	MOVL    $const_coverPeriods, BX; \
	SUBQ    AX, BX; \
	MOVL    $0, AX; \
	CMOVQGT BX, AX; \
	LEAQ    (R15)(AX*4), AX

#define OCCUPY_EIGHT(offset) \
	VPAND   offset(AX), Y0, Y1; \
	VPADDB  USED(offset, SI), Y1, Y1; \
	VMOVDQU Y1, USED(offset, SI)

// OWN_USE gives candidate CX's need in Y0, and in Y1 and Y2 what it would use in the
// 16 periods from DX on. The jobs are at SI. It raises R14 to its duration.
#define OWN_USE \
	MOVL         FITS(activityList_activities, CX), AX; \
	SHLQ         $6, AX; \
	MOVL         vectorJob_duration(SI)(AX*1), AX; \
	CMPQ         AX, R14; \
	CMOVQGT      AX, R14; \
	SUBQ         DX, AX; \
	COVER; \
	VPBROADCASTD FITS(activityList_needs, CX), Y0; \
	VPAND        (AX), Y0, Y1; \
	VPAND        32(AX), Y0, Y2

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

	// The activity with the need in Y0 and the finish in DX has started.
occupy:
	LEAQ ·covers(SB), R15
	MOVQ R11, SI

occupySixteen:
	MOVQ DX, AX
	SUBQ SI, AX
	COVER
	OCCUPY_EIGHT(0)
	OCCUPY_EIGHT(32)
	ADDQ $const_coverPeriods, SI
	CMPQ SI, DX
	JLT  occupySixteen
	JMP  occupied

	// A candidate's worst wait is the number of periods in which some rival would
	// block it, and only the two largest uses of each period and resource matter
	// for that. So WCS is linear: it adds the unblocked periods to the latest
	// start, 16 at a time from period DX on, until the longest candidate has ended.
worstCase:
	NET(vectorNetwork_jobs, SI)
	LEAQ         ·covers(SB), R15
	MOVQ         parallelState_net(DI), AX
	VPBROADCASTD vectorNetwork_capacity(AX), Y13
	XORL         DX, DX
	XORL         R14, R14

sixteen:
	LEAQ   (R11)(DX*1), AX
	VPSUBB USED(0, AX), Y13, Y10
	VPSUBB USED(32, AX), Y13, Y11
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
	ADDQ       $const_coverPeriods, DX
	CMPQ       DX, R14
	JLT        sixteen
	JMP        draw
