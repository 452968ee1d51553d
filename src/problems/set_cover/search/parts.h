/*
 * parts.h
 *	  Solves a set cover held in memory, one connected part at a time.
 */
#ifndef MR_COVER_PARTS_H
#define MR_COVER_PARTS_H

#include "problems/set_cover/kernel/kernel.h"

typedef struct MrKernelEffort
{
	int levels;			/* each does as much again as all before it */
	double share;		/* of the steps that one level of a call has */
	bool needs_prices;	/* even for the parts that are solved exactly */
	bool starts_afresh; /* from a greedy cover of its own */
	uint64 seed;
} MrKernelEffort;

/*
 * Leaves a cover that costs no more and has no redundant set, and prices that overpay
 * for no set.  Returns a bound, which may be above their sum.  Frees the kernel's lists.
 */
extern double mr_solve_cover_kernel(MrCoverKernel *kernel, MrKernelEffort effort);

#endif
