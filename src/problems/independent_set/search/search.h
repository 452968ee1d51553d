/*
 * search.h
 *	  Chooses and runs the searches that suit a component.
 */
#ifndef MR_INDEPENDENT_SET_SEARCH_H
#define MR_INDEPENDENT_SET_SEARCH_H

#include "problems/independent_set/search/anneal.h"
#include "problems/independent_set/search/merge.h"

#define MR_SEARCH_BYTES (sizeof(uint32) + sizeof(bool) + Max(MR_ANNEAL_BYTES, MR_MERGE_BYTES))

/*
 * Leaves "in_set" no lighter, in about as many steps as that many passes over the graph.
 * Returns whether it has proven the set to be the best.
 */
extern bool mr_search_component(const MrSubgraph *component, double passes, MrRandom *random,
								bool *in_set);

#endif
