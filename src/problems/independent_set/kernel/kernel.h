/*
 * kernel.h
 *	  The part of the graph that the backend holds.
 */
#ifndef MR_INDEPENDENT_SET_KERNEL_H
#define MR_INDEPENDENT_SET_KERNEL_H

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

#endif
