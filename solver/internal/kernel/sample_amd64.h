// The body of a kernel for a whole serial pass, with the vectorState in DI and a frame of 32 bytes.
//
// Each turn draws one activity and places the one drawn before. Neither waits
// for the other, so the processor runs both chains of instructions side by side.

// A successor is always written behind the candidates, but counted in only if its
// last predecessor has just been drawn, which needs no branch. LIST_COST does
// that with its cost, from the table at R15, and notes the slot. LIST_RECORD
// then does the rest, with the records at R15.
#define LIST_COST(successor, slot) \
	VMOVD (R15)(successor*4), X6; \
	VMOVD X6, (R12)(R8*4); \
	MOVQ  R8, slot; \
	CMPL  vectorState_pending(DI)(successor*4), $1; \
	ADCQ  $0, R8

#define LIST_RECORD(successor, slot) \
	VMOVQ (R15)(successor*8), X6; \
	VMOVQ X6, vectorState_records(DI)(slot*8); \
	DECL  vectorState_pending(DI)(successor*4)

#define RULE(field) (vectorState_rules+field)(DI)
#define RECORD(field) (vectorState_records+field)(DI)(AX*8)

	PLACE_SETUP
	MOVQ         vectorState_candidates(DI), R8
	MOVQ         vectorState_drawn(DI), R14
	LEAQ         vectorState_costs(DI), R12
	VBROADCASTSS RULE(raceRules_epsilon), Y14
	OPEN_FACTORS(vectorState_factors, 24(SP))
	JOB

	PCALIGN $64
turn:
	VPBROADCASTD vectorState_keep(DI)(R8*4), Y5
	RACE
	LEAQ (R9)(R8*4), R9
	READY
	PLACE
	MOVQ vectorState_step(DI), AX
	CMPQ AX, vectorState_total(DI)
	JEQ  finished

	// The last candidate takes the winner's slot.
	VMOVD   X1, AX
	MOVWLZX RECORD(candidate_successors+0), BX
	MOVWLZX RECORD(candidate_successors+2), CX
	MOVWLZX RECORD(candidate_successors+4), DX
	MOVWLZX RECORD(candidate_activity), R14
	DECQ    R8
	MOVQ    vectorState_records(DI)(R8*8), SI
	MOVQ    SI, RECORD(0)
	MOVL    (R12)(R8*4), SI
	MOVL    SI, (R12)(AX*4)

	// The next draw cannot begin until the costs have reached the cache, so they
	// are stored first.
	MOVQ vectorState_costOf(DI), R15
	LIST_COST(BX, AX)
	LIST_COST(CX, SI)
	LIST_COST(DX, R10)
	MOVL $-1, (R12)(R8*4)
	MOVQ vectorState_recordOf(DI), R15
	LIST_RECORD(BX, AX)
	LIST_RECORD(CX, SI)
	LIST_RECORD(DX, R10)
	JOB
	CMPL vectorJob_moreSuccessors(SI), $0
	JNE  moreSuccessors

released:
	MOVQ vectorState_order(DI), AX
	MOVQ vectorState_step(DI), BX
	MOVL R14, (AX)(BX*4)
	INCQ BX
	MOVQ BX, vectorState_step(DI)
	LEAQ (R9)(R8*4), AX
	CMPQ AX, 24(SP)
	JLS  turn
	JMP  done

finished:
	MOVQ $-1, R8

done:
	MOVQ R8, vectorState_candidates(DI)
	MOVQ R14, vectorState_drawn(DI)
	MOVQ R13, vectorState_makespan(DI)
	CLOSE_FACTORS(vectorState_factors)
	VZEROUPPER
	RET

moreSuccessors:
	MORE(vectorJob_moreSuccessors, CX)
	MOVL (CX), BX

nextSuccessor:
	// Of many successors few are released, so here a branch is the cheaper way.
	SUBL  $1, vectorState_pending(DI)(BX*4)
	JCC   waits
	MOVQ  vectorState_costOf(DI), R15
	MOVL  (R15)(BX*4), AX
	MOVL  AX, (R12)(R8*4)
	MOVQ  vectorState_recordOf(DI), R15
	MOVQ  (R15)(BX*8), AX
	MOVQ  AX, vectorState_records(DI)(R8*8)
	INCQ  R8
	MOVL  $-1, (R12)(R8*4)

waits:
	ADDQ  $4, CX
	MOVL  (CX), BX
	TESTL BX, BX
	JPL   nextSuccessor
	JMP   released
	PLACE_RARE
	RACE_UNUSUAL

#undef RULE
