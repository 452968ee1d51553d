/*
 * branch_and_bound.h
 *	  Branch and bound for a maximum clique.
 */
#ifndef MR_BRANCH_AND_BOUND_H
#define MR_BRANCH_AND_BOUND_H

#include "problems/clique/search/best.h"

/* What the search takes beside the graph. */
#define MR_CLIQUE_VERTEX_BYTES 32
#define MR_CLIQUE_EDGE_BYTES 9

/* A new best is maximal in the graph.  Returns a size that no clique there exceeds. */
extern uint32 mr_search_clique(MrBudget *budget, const MrGraph *graph, MrSteps steps,
							   MrRandom *random, MrClique *best);

#endif
