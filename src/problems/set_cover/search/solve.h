/*
 * solve.h
 *	  Solves a set cover held in memory.
 */
#ifndef MR_COVER_SOLVE_H
#define MR_COVER_SOLVE_H

#include "problems/set_cover/search/kernel.h"

typedef struct MrKernelEffort
{
	int level;
	int kernels; /* that share the call's steps */
	MrRandom *random;
} MrKernelEffort;

/* Replaces a cover by one that costs no more, and fills price[], by vertex. */
extern void mr_solve_cover_kernel(const MrCoverKernel *kernel, MrKernelEffort effort, bool *chosen,
								  double *price);

#endif
