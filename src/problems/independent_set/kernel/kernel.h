/*
 * kernel.h
 *	  Fetches the subgraph induced by as many of the first-ranked vertices as fit.
 */
#ifndef MR_INDEPENDENT_SET_KERNEL_H
#define MR_INDEPENDENT_SET_KERNEL_H

#include "engine/ranking.h"
#include "problems/independent_set/kernel/subgraph.h"
#include "problems/independent_set/problem.h"

/* What the caller will need for each vertex and each edge of a kernel, the kernel included. */
typedef struct MrKernelCost
{
	int64 vertex_bytes;
	int64 edge_bytes;
} MrKernelCost;

/* Ranks every vertex that is not barred, those that keep fewest out for their weight first. */
extern void mr_rank_greedily(const MrSetProblem *problem, MrRanking *ranking);

/*
 * The kernel is all that was ranked if it has ranking->count vertices.  "rows", unless
 * it is NULL, gets the kernel's edges in the direction that the input has them.
 */
extern MrSubgraph mr_fetch_kernel(const MrSetProblem *problem, MrRanking *ranking,
								  MrKernelCost cost, MrEdges *rows);
extern void mr_kernel_free(MrSubgraph *kernel);

#endif
