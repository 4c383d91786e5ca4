//go:build !purego

#include "textflag.h"

// func addScaledAVX(dst []float64, rate float64, src []float64, ahead int)
TEXT ·addScaledAVX(SB), NOSPLIT, $0-64
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	VBROADCASTSD rate+24(FP), Y0
	MOVQ         src_base+32(FP), SI
	MOVQ         ahead+56(FP), DX
	SUBQ         $8, CX
	JLT          rest

eight:
	PREFETCHT0 (SI)(DX*1)
	PREFETCHT0 (DI)(DX*1)
	VMULPD     (SI), Y0, Y1
	VMULPD     32(SI), Y0, Y2
	VADDPD     (DI), Y1, Y1
	VADDPD     32(DI), Y2, Y2
	VMOVUPD    Y1, (DI)
	VMOVUPD    Y2, 32(DI)
	ADDQ       $64, SI
	ADDQ       $64, DI
	SUBQ       $8, CX
	JGE        eight

rest:
	ADDQ $8, CX
	JEQ  done

one:
	VMULSD (SI), X0, X1
	VADDSD (DI), X1, X1
	VMOVSD X1, (DI)
	ADDQ   $8, SI
	ADDQ   $8, DI
	DECQ   CX
	JNE    one

done:
	VZEROUPPER
	RET
