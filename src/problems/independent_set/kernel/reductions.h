/*
 * reductions.h
 *	  Shrinks a weighted independent set problem without losing its optimum.
 */
#ifndef MR_INDEPENDENT_SET_REDUCTIONS_H
#define MR_INDEPENDENT_SET_REDUCTIONS_H

#include "problems/independent_set/kernel/kernel.h"

typedef struct MrReduction
{
	uint32 *weight;	   /* what is left of each; 0 if the vertex is gone */
	uint32 *set_aside; /* to be added, last first, where no neighbour is in the set */
	uint32 count;
} MrReduction;

extern MrReduction mr_reduce(const MrKernel *kernel, const uint32 *weight);

#endif
