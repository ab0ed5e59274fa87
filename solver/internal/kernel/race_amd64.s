//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "race_amd64.h"

#define RULE(field) field(DI)

// func drawRegretAVX2(costs, factors *float32, count int, rules raceRules, keep uint32) int
TEXT ·drawRegretAVX2(SB), NOSPLIT, $0-56
	MOVQ         costs+0(FP), R12
	MOVQ         factors+8(FP), R9
	MOVQ         count+16(FP), R8
	LEAQ         rules+24(FP), DI
	VBROADCASTSS RULE(raceRules_epsilon), Y14
	VBROADCASTSS keep+40(FP), Y5
	VPCMPEQD     Y0, Y0, Y0
	VMOVDQU      Y0, (R12)(R8*4)
	RACE
	VMOVD        X1, AX
	MOVQ         AX, ret+48(FP)
	VZEROUPPER
	RET
	RACE_UNUSUAL
