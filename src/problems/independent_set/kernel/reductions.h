/*
 * reductions.h
 *	  Shrinks a weighted independent set problem without losing its optimum.
 */
#ifndef MR_INDEPENDENT_SET_REDUCTIONS_H
#define MR_INDEPENDENT_SET_REDUCTIONS_H

#include "problems/independent_set/bounds/bounds.h"
#include "problems/independent_set/kernel/subgraph.h"

typedef struct MrReduction
{
	double *weight; /* what is left of each; 0 if the vertex is gone */
	uint32 *set_aside;
	uint32 count;
	MrBounds settled; /* what the best set and cover weigh beyond those of what is left */
} MrReduction;

#define MR_REDUCTION_BYTES (sizeof(double) + sizeof(uint32))

extern MrReduction mr_reduce(const MrSubgraph *kernel);
extern void mr_reduction_free(MrReduction *reduction);

/* Turns an independent set of what is left into one of the kernel. */
extern void mr_undo_reduction(const MrReduction *reduction, const MrGraph *graph, bool *in_set);

#endif
