/*
 * swaps.h
 *	  Tabu search for a large clique in a sparse graph.
 */
#ifndef MR_CLIQUE_SWAPS_H
#define MR_CLIQUE_SWAPS_H

#include "problems/clique/search/best.h"

/* A local search among "starts", for graphs too hard to search through. */
extern void mr_swap_into_clique(MrBudget *budget, const MrGraph *graph, const uint32 *starts,
								uint32 start_count, MrSteps steps, MrRandom *random,
								MrClique *best);

#endif
