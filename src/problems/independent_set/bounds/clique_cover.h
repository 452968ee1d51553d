/*
 * clique_cover.h
 *	  Bounds from cliques that share out the weights.
 */
#ifndef MR_INDEPENDENT_SET_CLIQUE_COVER_H
#define MR_INDEPENDENT_SET_CLIQUE_COVER_H

#include "problems/independent_set/bounds/bounds.h"
#include "problems/independent_set/kernel/subgraph.h"

#define MR_CLIQUE_COVER_BYTES (sizeof(double) + 2 * sizeof(uint32))

/* Grows cliques from the vertices in "order", which holds sort keys. */
extern MrBounds mr_cover_by_cliques(const MrSubgraph *subgraph, const uint64 *order);

#endif
