// The body of a decoding kernel, with the vectorState in DI and a frame of 32 bytes.
//
// Placing is bound by latency: an activity's search waits for the stores of the one
// before. So each is searched for before that one has taken its demands, twice: for its
// own demands, and for the sum of both. The second counts in the periods of the one
// before, which is a matter of a few bits. Two activities are then under way at once.
//
// Of the pending activity, R10 has the window, R12 the periods in it as bits, Y4 and
// Y5 the same as bytes, and Y8 to Y11 the demands. R9 is the next entry of the order,
// which ends at 24(SP).

	PLACE_SETUP
	MOVQ vectorState_order(DI), R9
	MOVQ vectorState_total(DI), AX
	LEAQ (R9)(AX*4), AX
	MOVQ AX, 24(SP)
	LEAQ vectorState_free(DI), R10

nonePending:
	XORL  R12, R12
	VPXOR Y4, Y4, Y4
	VPXOR Y5, Y5, Y5

	PCALIGN $32
activity:
	MOVL (R9), R14
	ADDQ $4, R9
	JOB
	READY
	CMPB vectorJob_irregular(SI), $0
	JNE  alone

	BROADCAST_GROUP(SI, Y0, Y1, Y2, Y3)
	FIRST_WINDOW(Y0, Y1, Y2, Y3)
	ADD_DEMANDS(Y8, Y0, Y0)
	ADD_DEMANDS(Y9, Y1, Y1)
	ADD_DEMANDS(Y10, Y2, Y2)
	ADD_DEMANDS(Y11, Y3, Y3)
	FITTING(1, Y0, Y1, Y2, Y3, R8)
	FITTING(0, Y0, Y1, Y2, Y3, BX)
	SHLQ $32, R8
	ORQ  BX, R8
	TAKE_GROUP(R10, Y4, Y5)
	LOAD_DEMANDS(SI)

	// The two windows are the same, or share a block, or nothing.
	LEAQ    BLOCK(CX), BX
	SUBQ    R10, BX
	MOVL    $(3*BLOCK), R15
	CMPQ    BX, R15
	CMOVQHI R15, BX
	SHRL    $BLOCK_BITS, BX
	LEAQ    ·sharedPeriods(SB), R15
	ANDNQ   (R15)(BX*8), R8, R8
	RORXQ   $32, R12, R15
	CMPL    BX, $1
	CMOVQNE R15, R12
	ANDQ    R8, R12
	ANDNQ   AX, R12, AX

free:
	MOVQ  AX, R15
	RUNS
	JEQ   later
	BLSIQ AX, R8
	MOVL  vectorJob_duration(SI), BX
	SHLXQ BX, R8, R12
	SUBQ  R8, R12
	MOVQ  CX, R10
	SPAN(Y4, Y5)
	FINISH
	CMPQ  R9, 24(SP)
	JNE   activity

done:
	MOVQ R13, vectorState_makespan(DI)
	VZEROUPPER
	RET

later:
	NEXT_WINDOW
	JMP free

alone:
	TESTQ R12, R12
	JEQ   taken
	TAKE_GROUP(R10, Y4, Y5)

taken:
	PLACE
	CMPQ R9, 24(SP)
	JNE  nonePending
	JMP  done
	PLACE_RARE
