/*
 * refine.h
 *	  Improves a weighted independent set, and so also a vertex cover.
 */
#ifndef MR_REFINE_INDEPENDENT_SET_H
#define MR_REFINE_INDEPENDENT_SET_H

#include "core/steps.h"
#include "engine/ranking.h"

/* The subgraph induced by the held vertices of a ranking. */
typedef struct MrKernel
{
	MrBudget *budget;
	const MrRanking *ranking;
	MrEdges edges;
	MrGraph graph;
} MrKernel;

typedef void (*MrKernelHook)(const MrKernel *kernel, void *argument);

/*
 * Leaves "in_set" maximal and no lighter.  A vertex of weight 0 is barred from
 * it.  The hook sees the first kernel, to prove a bound from.
 */
extern void mr_refine_independent_set(MrRun *run, const uint32 *weight, bool *in_set,
									  MrKernelHook hook, void *argument);

typedef struct MrReduction
{
	uint32 *weight;	   /* what is left of each; 0 if the vertex is gone */
	uint32 *set_aside; /* to be added, last first, where no neighbour is in the set */
	uint32 count;
} MrReduction;

/* reductions.c */
extern MrReduction mr_reduce(const MrKernel *kernel, const uint32 *weight);

/* anneal.c.  Leaves "in_set" maximal in the kernel and no lighter. */
extern void mr_anneal(const MrKernel *kernel, const uint32 *weight, int effort, MrRandom *random,
					  bool *in_set);

/* kernel_bounds.c */
extern uint32 mr_count_covering_cliques(const MrKernel *kernel);

/* Edge prices that no vertex's weight is exceeded by, as high as the steps allow; or none. */
extern MrEdges mr_pack_edges(const MrKernel *kernel, const double *weight, MrSteps steps);

#endif
