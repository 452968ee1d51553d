/*
 * tabu.h
 *	  A heavy independent set of a dense graph by tabu search.
 */
#ifndef MR_INDEPENDENT_SET_TABU_H
#define MR_INDEPENDENT_SET_TABU_H

#include "problems/independent_set/kernel/subgraph.h"

/* Whether the graph is dense enough, and the budget has room. */
extern bool mr_suits_tabu_search(const MrSubgraph *subgraph);

/*
 * Starts from "in_set", and leaves there the best set that it saw.  It goes by
 * "weight", and passes over the vertices that have none.
 */
extern void mr_tabu_search(const MrSubgraph *subgraph, const uint32 *weight, double passes,
						   MrRandom *random, bool *in_set);

#endif
