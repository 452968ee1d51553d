/*
 * clique.h
 *	  Finds a large clique in a graph held in memory.
 */
#ifndef MR_CLIQUE_H
#define MR_CLIQUE_H

#include "core/graph/graph.h"
#include "core/steps.h"
#include "engine/run.h"

/* What the search takes beside the graph. */
#define MR_CLIQUE_VERTEX_BYTES 32
#define MR_CLIQUE_EDGE_BYTES 9

typedef struct MrClique
{
	uint32 size;	 /* to beat; members[] is written only when it is beaten */
	uint32 *members; /* room for every vertex */
} MrClique;

extern void mr_solve_clique(MrRun *run);

/* A new best is maximal in the graph.  Returns a size that no clique there exceeds. */
extern uint32 mr_search_clique(MrBudget *budget, const MrGraph *graph, MrSteps steps,
							   MrRandom *random, MrClique *best);

/* clique_swaps.c.  A local search among "starts", for graphs too hard to search through. */
extern void mr_swap_into_clique(MrBudget *budget, const MrGraph *graph, const uint32 *starts,
								uint32 start_count, MrSteps steps, MrRandom *random,
								MrClique *best);

#endif
