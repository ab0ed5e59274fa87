// The regret draw of drawRegretGeneric, eight candidates at a time.
//
// Behind the costs all bits are set. That is a NaN with the sign bit, which
// survives arithmetic and loses every maximum taken on integers, so no lane
// needs masking.

// OPEN_FACTORS points R9 at the next factor of the factorWindow at that offset
// from DI, and end past its last. It clobbers AX and BX. CLOSE_FACTORS records
// how far R9 has come.
#define OPEN_FACTORS(at, end) \
	MOVQ (at+factorWindow_first)(DI), AX; \
	MOVQ (at+factorWindow_next)(DI), R9; \
	LEAQ (AX)(R9*4), R9; \
	MOVQ (at+factorWindow_length)(DI), BX; \
	LEAQ (AX)(BX*4), BX; \
	MOVQ BX, end

#define CLOSE_FACTORS(at) \
	SUBQ (at+factorWindow_first)(DI), R9; \
	SHRQ $2, R9; \
	MOVQ R9, (at+factorWindow_next)(DI)

// The FOLDs give every lane of y the largest value in its half, or in the same
// lane of either half. They clobber Y2.
#define FOLD_LANES(y) \
	VPSHUFD $0x4e, y, Y2; \
	VPMAXSD Y2, y, y; \
	VPSHUFD $0xb1, y, Y2; \
	VPMAXSD Y2, y, y

#define FOLD_HALVES(y) \
	VPERM2I128 $1, y, y, Y2; \
	VPMAXSD    Y2, y, y

#define SPREAD_MAX(y) FOLD_LANES(y); FOLD_HALVES(y)

// KEYS gives eight products, with the slots from Y3 in their low bits.
#define KEYS(costs, factors, y) \
	VSUBPS costs, Y0, y; \
	VADDPS Y14, y, y; \
	VMULPS factors, y, y; \
	VPAND  Y5, y, y; \
	VPOR   Y3, y, y

// RACE leaves the winning slot in X1.
//
// In: R8 the number of candidates, R12 their costs, R9 their factors, Y14
// epsilon, Y5 the complement of slotMask, and the raceRules as RULE(field).
// Clobbers AX, BX, Y0 to Y4, and Y14 if delta is set.
#define RACE \
	VBROADCASTI128 (R12), Y0; \
	VBROADCASTI128 16(R12), Y2; \
	VPMAXSD      Y2, Y0, Y0; \
	MOVL         $8, AX; \
	CMPQ         AX, R8; \
	JGE          highestKnown; \
highest: \
	VPMAXSD      (R12)(AX*4), Y0, Y0; \
	ADDQ         $8, AX; \
	CMPQ         AX, R8; \
	JLT          highest; \
	FOLD_HALVES(Y0); \
highestKnown: \
	FOLD_LANES(Y0); \
	CMPL         RULE(raceRules_unusual), $0; \
	JNE          unusual; \
offsetKnown: \
	VMOVDQU      ·laneNumbers(SB), Y3; \
	KEYS((R12), (R9), Y1); \
	MOVL         $8, AX; \
	CMPQ         AX, R8; \
	JGE          raced; \
race: \
	VPADDD       ·laneNumbers+32(SB), Y3, Y3; \
	KEYS((R12)(AX*4), (R9)(AX*4), Y2); \
	VPMAXSD      Y2, Y1, Y1; \
	ADDQ         $8, AX; \
	CMPQ         AX, R8; \
	JLT          race; \
raced: \
	SPREAD_MAX(Y1); \
won: \
	VPANDN       X1, X5, X1

// SPREAD_MIN is SPREAD_MAX for the least unsigned value, which a NaN never is.
#define SPREAD_MIN(y) \
	VPSHUFD    $0x4e, y, Y2; \
	VPMINUD    Y2, y, y; \
	VPSHUFD    $0xb1, y, Y2; \
	VPMINUD    Y2, y, y; \
	VPERM2I128 $1, y, y, Y2; \
	VPMINUD    Y2, y, y

// RACE_UNUSUAL is the part of RACE that plain RBRS skips. For MRBRS it finds the
// second highest cost and derives epsilon from it, and for a large α it runs the
// race of drawSteep. It goes after the function's RET.
#define RACE_UNUSUAL \
unusual: \
	CMPL         RULE(raceRules_delta), $0; \
	JEQ          steep; \
	VPCMPEQD     Y1, Y1, Y1; \
	XORL         AX, AX; \
second: \
	VPCMPEQD     (R12)(AX*4), Y0, Y2; \
	VPOR         (R12)(AX*4), Y2, Y2; \
	VPMAXSD      Y2, Y1, Y1; \
	ADDQ         $8, AX; \
	CMPQ         AX, R8; \
	JLT          second; \
	SPREAD_MAX(Y1); \
	VBROADCASTSS RULE(raceRules_delta), Y3; \
	VSUBPS       Y1, Y0, Y2; \
	VDIVPS       Y3, Y2, Y2; \
	VPCMPEQD     Y3, Y3, Y3; \
	VPSRLD       $31, Y3, Y3; \
	VCVTDQ2PS    Y3, Y3; \
	VBLENDVPS    Y1, Y3, Y2, Y14; \
	CMPL         RULE(raceRules_steep), $0; \
	JEQ          offsetKnown; \
steep: \
	VPCMPEQD     Y4, Y4, Y4; \
	XORL         AX, AX; \
least: \
	VPMINUD      (R12)(AX*4), Y4, Y4; \
	ADDQ         $8, AX; \
	CMPQ         AX, R8; \
	JLT          least; \
	SPREAD_MIN(Y4); \
	LEAQ         ·slotNumbers(SB), BX; \
	VPCMPEQD     Y1, Y1, Y1; \
	XORL         AX, AX; \
shortfalls: \
	VMOVDQU      (R12)(AX*4), Y3; \
	VSUBPS       Y3, Y0, Y2; \
	VSUBPS       Y4, Y3, Y3; \
	VADDPS       Y14, Y2, Y2; \
	VMULPS       (R9)(AX*4), Y2, Y2; \
	VSUBPS       Y2, Y3, Y2; \
	VPAND        Y5, Y2, Y2; \
	VPOR         (BX)(AX*4), Y2, Y2; \
	VPMINUD      Y2, Y1, Y1; \
	ADDQ         $8, AX; \
	CMPQ         AX, R8; \
	JLT          shortfalls; \
	SPREAD_MIN(Y1); \
	JMP          won
