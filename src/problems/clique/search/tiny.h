/*
 * tiny.h
 *	  A maximum clique of a graph whose sets of vertices fit in a word.
 */
#ifndef MR_CLIQUE_TINY_H
#define MR_CLIQUE_TINY_H

#include "core/graph/neighbors.h"

#define MR_TINY_VERTICES 32

typedef struct MrTinyGraph
{
	uint32 count;
	uint32 adjacent[MR_TINY_VERTICES];
} MrTinyGraph;

static inline uint32
mr_all_vertices(const MrTinyGraph *graph)
{
	return (uint32) ((UINT64CONST(1) << graph->count) - 1);
}

extern MrTinyGraph mr_tiny_graph(MrNeighbors *neighbors);

/* Returns the set of its members. */
extern uint32 mr_maximum_tiny_clique(const MrTinyGraph *graph);

#endif
