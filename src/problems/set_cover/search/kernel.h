/*
 * kernel.h
 *	  A set cover held in memory.
 */
#ifndef MR_COVER_KERNEL_H
#define MR_COVER_KERNEL_H

#include "core/graph/graph.h"
#include "core/steps.h"

/* What a kernel and the steps below take for each set and element. */
#define MR_COVER_KERNEL_VERTEX_BYTES 100

/* Some sets and their elements, numbered afresh with the sets first. */
typedef struct MrCoverKernel
{
	MrBudget *budget;
	MrGraph graph;
	uint32 set_count;
	double *cost;	/* as a fraction of the cover to beat, and at most 2 */
	uint32 *origin; /* each vertex's number outside */
} MrCoverKernel;

/* Frees the memberships.  A set costs weight[set] / unit. */
extern MrCoverKernel mr_cover_kernel_build(MrBudget *budget, MrEdges *memberships,
										   uint32 vertex_count, const double *weight, double unit);
extern void mr_cover_kernel_free(MrCoverKernel *kernel);
extern double mr_cover_cost(const MrCoverKernel *kernel, const bool *chosen);

/* Dearest first. */
extern void mr_drop_redundant(const MrCoverKernel *kernel, bool *chosen);

static inline double
mr_reduced_cost(const MrCoverKernel *kernel, const double *price, uint32 set)
{
	double cost = kernel->cost[set];

	mr_foreach_arc (arc, &kernel->graph, set)
		cost -= price[kernel->graph.neighbor[arc]];
	return cost;
}

/* covering[] counts the chosen sets of each element. */
static inline bool
mr_drop_if_redundant(uint32 *covering, const uint32 *elements, uint32 count)
{
	CHECK_FOR_INTERRUPTS();
	for (uint32 i = 0; i < count; i++)
	{
		if (covering[elements[i]] < 2)
			return false;
	}
	for (uint32 i = 0; i < count; i++)
		covering[elements[i]]--;
	return true;
}

#endif
