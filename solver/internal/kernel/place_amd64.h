// Placing one activity. The profile has a row for each resource and a byte for
// each period, holding what is free.
//
// The search and the update both cover one aligned window of 64 periods. That
// wastes some of the window, but each load then matches an earlier store whole,
// and the processor forwards it instead of waiting for the cache.
//
// Registers: DI the vectorState, R11 the finish times, R13 the makespan,
// R14 the activity, SI its vectorJob, DX the time, Y15 zero.

#define ROW(k) (k*const_rowStride)

#define LOAD_DEMANDS(from) \
	VPBROADCASTD 0(from), Y8; \
	VPBROADCASTD 4(from), Y9; \
	VPBROADCASTD 8(from), Y10; \
	VPBROADCASTD 12(from), Y11

// FITTING sets a bit of mask for each of 32 periods at CX in which the demands
// in Y8 to Y11 fit. A saturating subtraction leaves zero where one does.
#define FITTING(offset, mask) \
	VPSUBUSB  (ROW(0)+offset)(CX), Y8, Y6; \
	VPSUBUSB  (ROW(1)+offset)(CX), Y9, Y7; \
	VPSUBUSB  (ROW(2)+offset)(CX), Y10, Y12; \
	VPSUBUSB  (ROW(3)+offset)(CX), Y11, Y13; \
	VPOR      Y7, Y6, Y6; \
	VPOR      Y13, Y12, Y12; \
	VPOR      Y12, Y6, Y6; \
	VPCMPEQB  Y15, Y6, Y6; \
	VPMOVMSKB Y6, mask

#define SHORTEN_RUNS(i) \
	MOVBLZX (vectorJob_shifts+i)(SI), BX; \
	SHRXQ   BX, AX, BX; \
	ANDQ    BX, AX

// TAKE subtracts a demand from the periods of a row in which Y12 and Y13 are -1.
#define TAKE(k, demand) \
	VPSIGNB Y12, demand, Y6; \
	VPSIGNB Y13, demand, Y7; \
	VPADDB  ROW(k)(CX), Y6, Y6; \
	VPADDB  (ROW(k)+32)(CX), Y7, Y7; \
	VMOVDQA Y6, ROW(k)(CX); \
	VMOVDQA Y7, (ROW(k)+32)(CX)

#define TAKE_GROUP TAKE(0, Y8); TAKE(1, Y9); TAKE(2, Y10); TAKE(3, Y11)

#define AFTER(index) \
	MOVQ    (R11)(index*8), AX; \
	CMPQ    AX, DX; \
	CMOVQGT AX, DX

// PLACE starts the activity as early as it can. It clobbers AX, BX, CX, DX, R15
// and Y6 to Y13.
#define PLACE \
	MOVWLZX      (vectorJob_predecessors+0)(SI), AX; \
	MOVQ         (R11)(AX*8), DX; \
	MOVWLZX      (vectorJob_predecessors+2)(SI), AX; \
	AFTER(AX); \
	MOVWLZX      (vectorJob_predecessors+4)(SI), AX; \
	AFTER(AX); \
	CMPL         vectorJob_morePredecessors(SI), $0; \
	JNE          morePredecessors; \
ready: \
	LOAD_DEMANDS(SI); \
	MOVL         $-1, R15; \
	SHLXL        DX, R15, R15; \
	ANDQ         $-32, DX; \
	LEAQ         vectorState_free(DI)(DX*1), CX; \
	FITTING(32, BX); \
	FITTING(0, AX); \
	SHLQ         $32, BX; \
	ANDL         R15, AX; \
	ORQ          BX, AX; \
	CMPB         vectorJob_irregular(SI), $0; \
	JNE          irregularSearch; \
fitting: \
	MOVQ         AX, R15; \
runs: \
	SHORTEN_RUNS(0); \
	SHORTEN_RUNS(1); \
	SHORTEN_RUNS(2); \
	SHORTEN_RUNS(3); \
	JEQ          nextWindow; \
	TZCNTQ       AX, AX; \
	MOVQ         vectorJob_span(SI), BX; \
	SUBQ         AX, BX; \
	VMOVDQU      (BX), Y12; \
	VMOVDQU      32(BX), Y13; \
	TAKE_GROUP; \
	ADDL         vectorJob_duration(SI), DX; \
	ADDQ         AX, DX; \
	MOVQ         DX, (R11)(R14*8); \
	CMPQ         DX, R13; \
	CMOVQGT      DX, R13; \
	CMPB         vectorJob_irregular(SI), $0; \
	JNE          irregularTake; \
placed:

#define MORE(field, into) \
	MOVL field(SI), into; \
	SHLQ $2, into; \
	ADDQ vectorState_more(DI), into

// FURTHER_GROUPS runs body on each group of resources after the first.
#define FURTHER_GROUPS(loop, test, body) \
	MORE(vectorJob_moreDemands, R15); \
	MOVQ vectorState_groups(DI), BX; \
	MOVQ BX, 0(SP); \
	JMP  test; \
loop: \
	ADDQ $ROW(const_group), CX; \
	LOAD_DEMANDS(R15); \
	ADDQ $16, R15; \
	body; \
test: \
	DECQ 0(SP); \
	JNE  loop

#define NARROW \
	MOVQ AX, 8(SP); \
	FITTING(32, BX); \
	FITTING(0, AX); \
	SHLQ $32, BX; \
	ORQ  BX, AX; \
	ANDQ 8(SP), AX

// TWO_PREDECESSORS raises DX and R15 to the finish of one each, so that a long
// list is two short chains of comparisons.
#define TWO_PREDECESSORS(offset) \
	MOVWLZX offset(CX), AX; \
	AFTER(AX); \
	MOVWLZX (offset+2)(CX), BX; \
	MOVQ    (R11)(BX*8), BX; \
	CMPQ    BX, R15; \
	CMOVQGT BX, R15

// PLACE_RARE holds the branches of PLACE that most projects seldom take. It goes
// after the function's RET, and uses 16 bytes of the frame. The next window lies
// 32 periods on, so half of its mask is already in R15.
#define PLACE_RARE \
morePredecessors: \
	MORE(vectorJob_morePredecessors, CX); \
	XORL    R15, R15; \
eightPredecessors: \
	TWO_PREDECESSORS(0); \
	TWO_PREDECESSORS(4); \
	TWO_PREDECESSORS(8); \
	TWO_PREDECESSORS(12); \
	ADDQ    $16, CX; \
	CMPL    (CX), $-1; \
	JNE     eightPredecessors; \
	CMPQ    R15, DX; \
	CMOVQGT R15, DX; \
	JMP     ready; \
nextWindow: \
	ADDQ    $32, DX; \
	CMPB    vectorJob_irregular(SI), $0; \
	JNE     ready; \
	ADDQ    $32, CX; \
	FITTING(32, AX); \
	SHRQ    $32, R15; \
	SHLQ    $32, AX; \
	ORQ     R15, AX; \
	JMP     fitting; \
irregularSearch: \
	FURTHER_GROUPS(searchGroup, searchedGroup, NARROW); \
	LEAQ  vectorState_free(DI)(DX*1), CX; \
	LOAD_DEMANDS(SI); \
	SHORTEN_RUNS(4); \
	JMP   runs; \
irregularTake: \
	FURTHER_GROUPS(takeGroup, tookGroup, TAKE_GROUP); \
	JMP   placed

#define PLACE_SETUP \
	MOVQ  vectorState_finish(DI), R11; \
	MOVQ  vectorState_makespan(DI), R13; \
	VPXOR Y15, Y15, Y15

#define JOB \
	MOVQ R14, SI; \
	SHLQ $6, SI; \
	ADDQ vectorState_jobs(DI), SI
