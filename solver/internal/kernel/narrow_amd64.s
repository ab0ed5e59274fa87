//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "place_amd64.h"
#include "race_amd64.h"

// The kernels for amounts that fit into a byte.

// A block of 32 periods takes BLOCK bytes of a row.
#define BLOCK_BITS 5
#define BLOCK 32
#define ROW(k) (k*const_rowStride)
#define LOCATE(time, into) LEAQ vectorState_free(DI)(time*1), into
#define ADD_DEMANDS(a, b, sum) VPADDUSB a, b, sum

// SHORTFALL leaves zero where what is free covers a need.
#define SHORTFALL(free, need, into) VPSUBUSB free, need, into

// FITTING sets a bit of mask for each period of a block at CX in which four demands
// fit. It clobbers Y6, Y7, Y12 and Y13.
#define FITTING(block, a, b, c, d, mask) \
	VPSUBUSB  (ROW(0)+block*BLOCK)(CX), a, Y6; \
	VPSUBUSB  (ROW(1)+block*BLOCK)(CX), b, Y7; \
	VPSUBUSB  (ROW(2)+block*BLOCK)(CX), c, Y12; \
	VPSUBUSB  (ROW(3)+block*BLOCK)(CX), d, Y13; \
	VPOR      Y7, Y6, Y6; \
	VPOR      Y13, Y12, Y12; \
	VPOR      Y12, Y6, Y6; \
	VPCMPEQB  Y15, Y6, Y6; \
	VPMOVMSKB Y6, mask

#define TAKE(k, demand, at, first, second) \
	VPSIGNB first, demand, Y6; \
	VPSIGNB second, demand, Y7; \
	VPADDB  ROW(k)(at), Y6, Y6; \
	VPADDB  (ROW(k)+BLOCK)(at), Y7, Y7; \
	VMOVDQA Y6, ROW(k)(at); \
	VMOVDQA Y7, (ROW(k)+BLOCK)(at)

// TAKE_GROUP subtracts the demands from the periods of a window in which its blocks'
// vectors have -1. It clobbers Y6 and Y7.
#define TAKE_GROUP(at, first, second) \
	TAKE(0, Y8, at, first, second); \
	TAKE(1, Y9, at, first, second); \
	TAKE(2, Y10, at, first, second); \
	TAKE(3, Y11, at, first, second)

// func decodeNarrow(v *vectorState)
TEXT ·decodeNarrow(SB), NOSPLIT, $32-8
	MOVQ v+0(FP), DI
#include "decode_amd64.h"

// func sampleNarrow(v *vectorState)
TEXT ·sampleNarrow(SB), NOSPLIT, $32-8
	MOVQ v+0(FP), DI
#include "sample_amd64.h"

// func parallelNarrow(p *parallelState)
TEXT ·parallelNarrow(SB), NOSPLIT, $8-8
	MOVQ p+0(FP), DI
#include "parallel_amd64.h"
