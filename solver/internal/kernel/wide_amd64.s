//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "place_amd64.h"
#include "race_amd64.h"

// The kernels for amounts that need two bytes. The macros are those of narrow_amd64.s.
//
// A block's first vector holds its periods 0 to 7 and 16 to 23, and its second the others.
// That is the order in which AVX2 packs words into bytes and unpacks them.

#define WIDE
#define BLOCK_BITS 6
#define BLOCK 64
#define ROW(k) (k*const_rowStride)
#define LOCATE(time, into) LEAQ vectorState_free(DI)(time*2), into
#define ADD_DEMANDS(a, b, sum) VPADDUSW a, b, sum
#define SHORTFALL(free, need, into) VPSUBUSW free, need, into

#define FITTING_VECTOR(offset, a, b, c, d, into) \
	VPSUBUSW (ROW(0)+offset)(CX), a, into; \
	VPSUBUSW (ROW(1)+offset)(CX), b, Y12; \
	VPOR     Y12, into, into; \
	VPSUBUSW (ROW(2)+offset)(CX), c, Y12; \
	VPSUBUSW (ROW(3)+offset)(CX), d, Y13; \
	VPOR     Y13, Y12, Y12; \
	VPOR     Y12, into, into; \
	VPCMPEQW Y15, into, into

#define FITTING(block, a, b, c, d, mask) \
	FITTING_VECTOR(block*BLOCK, a, b, c, d, Y6); \
	FITTING_VECTOR(block*BLOCK+32, a, b, c, d, Y7); \
	VPACKSSWB Y7, Y6, Y6; \
	VPMOVMSKB Y6, mask

#define TAKE(k, demand, at, offset) \
	VPSIGNW Y7, demand, Y6; \
	VPADDW  (ROW(k)+offset)(at), Y6, Y6; \
	VMOVDQA Y6, (ROW(k)+offset)(at)

#define TAKE_VECTOR(at, offset) \
	TAKE(0, Y8, at, offset); \
	TAKE(1, Y9, at, offset); \
	TAKE(2, Y10, at, offset); \
	TAKE(3, Y11, at, offset)

#define TAKE_GROUP(at, first, second) \
	VPUNPCKLBW first, first, Y7; \
	TAKE_VECTOR(at, 0); \
	VPUNPCKHBW first, first, Y7; \
	TAKE_VECTOR(at, 32); \
	VPUNPCKLBW second, second, Y7; \
	TAKE_VECTOR(at, 64); \
	VPUNPCKHBW second, second, Y7; \
	TAKE_VECTOR(at, 96)

// func decodeWide(v *vectorState)
TEXT ·decodeWide(SB), NOSPLIT, $32-8
	MOVQ v+0(FP), DI
#include "decode_amd64.h"

// func sampleWide(v *vectorState)
TEXT ·sampleWide(SB), NOSPLIT, $32-8
	MOVQ v+0(FP), DI
#include "sample_amd64.h"

// func parallelWide(p *parallelState)
TEXT ·parallelWide(SB), NOSPLIT, $8-8
	MOVQ p+0(FP), DI
#include "parallel_amd64.h"
