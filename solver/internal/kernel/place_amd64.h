// Placing one activity. The profile has a row for each resource and a lane for
// each period, holding what is free. The including file says how wide a lane is.
//
// The search and the update both cover one aligned window of two blocks of 32
// periods. That wastes some of the window, but each load then matches an earlier
// store whole, and the processor forwards it instead of waiting for the cache.
//
// Registers: DI the vectorState, R11 the finish times, R13 the makespan,
// R14 the activity, SI its vectorJob, DX the time, CX its place in the first row,
// Y8 to Y11 the demands, Y15 zero.

#define PLACE_SETUP \
	MOVQ  vectorState_finish(DI), R11; \
	MOVQ  vectorState_makespan(DI), R13; \
	VPXOR Y15, Y15, Y15

#define JOB \
	MOVQ R14, SI; \
	SHLQ $6, SI; \
	ADDQ vectorState_jobs(DI), SI

#define MORE(field, into) \
	MOVL field(SI), into; \
	SHLQ $2, into; \
	ADDQ vectorState_more(DI), into

#define BROADCAST_GROUP(from, a, b, c, d) \
	VPBROADCASTD 0(from), a; \
	VPBROADCASTD 4(from), b; \
	VPBROADCASTD 8(from), c; \
	VPBROADCASTD 12(from), d

#define LOAD_DEMANDS(from) BROADCAST_GROUP(from, Y8, Y9, Y10, Y11)

#define AFTER(index) \
	MOVQ    (R11)(index*8), AX; \
	CMPQ    AX, DX; \
	CMOVQGT AX, DX

// READY sets DX to the last finish of a predecessor. It clobbers AX, BX, CX, Y6 and Y7.
#define READY \
	MOVWLZX (vectorJob_predecessors+0)(SI), AX; \
	MOVQ    (R11)(AX*8), DX; \
	MOVWLZX (vectorJob_predecessors+2)(SI), AX; \
	AFTER(AX); \
	MOVWLZX (vectorJob_predecessors+4)(SI), AX; \
	AFTER(AX); \
	CMPL    vectorJob_morePredecessors(SI), $0; \
	JNE     morePredecessors; \
ready:

// FIRST_WINDOW moves DX and CX to the window that holds time DX, and sets a bit of AX
// for each period from that time on in which four demands fit. It clobbers BX and R15.
#define FIRST_WINDOW(a, b, c, d) \
	MOVL  $-1, R15; \
	SHLXL DX, R15, R15; \
	ANDQ  $-32, DX; \
	LOCATE(DX, CX); \
	FITTING(1, a, b, c, d, BX); \
	FITTING(0, a, b, c, d, AX); \
	SHLQ  $32, BX; \
	ANDL  R15, AX; \
	ORQ   BX, AX

// NEXT_WINDOW moves on by a block. The bits of the last window are in R15, and half of them still hold.
#define NEXT_WINDOW \
	ADDQ $32, DX; \
	ADDQ $BLOCK, CX; \
	FITTING(1, Y8, Y9, Y10, Y11, AX); \
	SHRQ $32, R15; \
	SHLQ $32, AX; \
	ORQ  R15, AX

#define SHORTEN_RUNS(i) \
	MOVBLZX (vectorJob_shifts+i)(SI), BX; \
	SHRXQ   BX, AX, BX; \
	ANDQ    BX, AX

// RUNS leaves those bits of AX at which the activity could start, and sets the zero flag if there is none.
#define RUNS SHORTEN_RUNS(0); SHORTEN_RUNS(1); SHORTEN_RUNS(2); SHORTEN_RUNS(3); SHORTEN_RUNS(4)

// SPAN takes the first of those bits, and sets the bytes of the activity's periods to -1 in two vectors.
#define SPAN(first, second) \
	TZCNTQ  AX, AX; \
	MOVQ    vectorJob_span(SI), BX; \
	SUBQ    AX, BX; \
	VMOVDQU (BX), first; \
	VMOVDQU 32(BX), second; \
	ADDQ    AX, DX

// FINISH turns the start in DX into the finish, and notes that.
#define FINISH \
	ADDL    vectorJob_duration(SI), DX; \
	MOVQ    DX, (R11)(R14*8); \
	CMPQ    DX, R13; \
	CMOVQGT DX, R13

// PLACE starts the activity as early as it can from time DX on. It clobbers AX, BX,
// CX, DX, R15 and Y6 to Y13.
#define PLACE \
	CMPL vectorJob_duration(SI), $const_shortDuration; \
	JHI  long; \
search: \
	LOAD_DEMANDS(SI); \
	FIRST_WINDOW(Y8, Y9, Y10, Y11); \
	CMPB vectorJob_irregular(SI), $0; \
	JNE  searchGroups; \
fitting: \
	MOVQ AX, R15; \
	RUNS; \
	JEQ  nextWindow; \
	SPAN(Y12, Y13); \
	TAKE_GROUP(CX, Y12, Y13); \
	FINISH; \
	CMPB vectorJob_irregular(SI), $0; \
	JNE  takeGroups; \
placed:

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

// These two keep the bits of AX in whose periods a further group fits too.
#define ALSO_IN_WINDOW \
	MOVQ AX, 8(SP); \
	FITTING(1, Y8, Y9, Y10, Y11, BX); \
	FITTING(0, Y8, Y9, Y10, Y11, AX); \
	SHLQ $32, BX; \
	ORQ  BX, AX; \
	ANDQ 8(SP), AX

#define ALSO_IN_BLOCK \
	FITTING(0, Y8, Y9, Y10, Y11, BX); \
	ANDL BX, AX

#define TAKE_FURTHER TAKE_GROUP(CX, Y12, Y13)

// TWO_PREDECESSORS raises X6 and X7 to the finish of one each. Small integers order as the
// floats with their bits do, and a maximum of floats is one instruction.
#define TWO_PREDECESSORS(offset) \
	MOVWLZX offset(CX), AX; \
	MOVWLZX (offset+2)(CX), BX; \
	VMAXSD  (R11)(AX*8), X6, X6; \
	VMAXSD  (R11)(BX*8), X7, X7

// LONG places an activity that outlasts a block, with its start in 16(SP).
//
// No run of free periods that is long enough lies within a block. So the start moves
// behind the last blocked period of each block, until the first one comes late enough.
#define LONG \
long: \
	MOVQ    DX, 16(SP); \
	ANDQ    $-32, DX; \
longSearch: \
	LOCATE(DX, CX); \
	LOAD_DEMANDS(SI); \
	FITTING(0, Y8, Y9, Y10, Y11, AX); \
	CMPQ    vectorState_groups(DI), $1; \
	JNE     longSearchGroups; \
longSearched: \
	NOTL    AX; \
	MOVQ    16(SP), R15; \
	TZCNTL  AX, BX; \
	ADDQ    DX, BX; \
	SUBQ    R15, BX; \
	CMPL    BX, vectorJob_duration(SI); \
	JGE     longFound; \
	ADDQ    $32, DX; \
	LZCNTL  AX, AX; \
	MOVQ    DX, BX; \
	CMOVQCS R15, BX; \
	SUBQ    AX, BX; \
	CMPQ    BX, R15; \
	CMOVQGT BX, R15; \
	MOVQ    R15, 16(SP); \
	JMP     longSearch; \
longFound: \
	MOVQ    R15, DX; \
	FINISH; \
	MOVQ    R15, DX; \
	ANDQ    $-32, DX; \
	SUBQ    DX, R15; \
	LEAQ    ·ramp+const_window(SB), BX; \
	SUBQ    R15, BX; \
	VMOVDQU (BX), Y12; \
longTake: \
	MOVQ    (R11)(R14*8), AX; \
	SUBQ    DX, AX; \
	MOVL    $const_window, BX; \
	CMPQ    AX, BX; \
	CMOVQGT BX, AX; \
	LEAQ    ·ramp+const_window(SB), BX; \
	SUBQ    AX, BX; \
	VMOVDQU (BX), Y6; \
	VPANDN  Y12, Y6, Y12; \
	VPCMPEQB 32(BX), Y15, Y13; \
	LOCATE(DX, CX); \
	LOAD_DEMANDS(SI); \
	TAKE_GROUP(CX, Y12, Y13); \
	CMPQ    vectorState_groups(DI), $1; \
	JNE     longTakeGroups; \
longTaken: \
	VPCMPEQB Y12, Y12, Y12; \
	ADDQ    $const_window, DX; \
	CMPQ    DX, (R11)(R14*8); \
	JLT     longTake; \
	JMP     placed; \
longSearchGroups: \
	FURTHER_GROUPS(longSearchGroup, longSearchedGroup, ALSO_IN_BLOCK); \
	JMP     longSearched; \
longTakeGroups: \
	FURTHER_GROUPS(longTakeGroup, longTookGroup, TAKE_FURTHER); \
	JMP     longTaken

// PLACE_RARE holds the branches of READY and PLACE that most projects seldom take. It
// goes after the function's RET, and uses 24 bytes of the frame.
#define PLACE_RARE \
morePredecessors: \
	MORE(vectorJob_morePredecessors, CX); \
	VPXOR   X6, X6, X6; \
	VPXOR   X7, X7, X7; \
eightPredecessors: \
	TWO_PREDECESSORS(0); \
	TWO_PREDECESSORS(4); \
	TWO_PREDECESSORS(8); \
	TWO_PREDECESSORS(12); \
	ADDQ    $16, CX; \
	CMPL    (CX), $-1; \
	JNE     eightPredecessors; \
	VMAXSD  X7, X6, X6; \
	VMOVQ   X6, AX; \
	CMPQ    AX, DX; \
	CMOVQGT AX, DX; \
	JMP     ready; \
nextWindow: \
	CMPB    vectorJob_irregular(SI), $0; \
	JNE     searchAgain; \
	NEXT_WINDOW; \
	JMP     fitting; \
searchAgain: \
	ADDQ    $32, DX; \
	JMP     search; \
searchGroups: \
	FURTHER_GROUPS(searchGroup, searchedGroup, ALSO_IN_WINDOW); \
	LOCATE(DX, CX); \
	LOAD_DEMANDS(SI); \
	JMP     fitting; \
takeGroups: \
	FURTHER_GROUPS(takeGroup, tookGroup, TAKE_FURTHER); \
	JMP     placed; \
	LONG
