/*
 * tiny.h
 *	  A graph whose sets of vertices fit in a word.
 */
#ifndef MR_TINY_H
#define MR_TINY_H

#include "port/pg_bitutils.h"

#include "core/edges.h"

#define MR_TINY_VERTICES 32

/* A bit for each vertex. */
typedef uint32 MrTinySet;

typedef struct MrTinyGraph
{
	uint32 count;
	const double *weight; /* NULL where the vertices carry none */
	MrTinySet neighbors[MR_TINY_VERTICES];
} MrTinyGraph;

#define mr_foreach_member(vertex, set)                                                             \
	for (MrTinySet vertex##_rest = (set), vertex;                                                  \
		 vertex##_rest != 0 && ((vertex) = pg_rightmost_one_pos32(vertex##_rest), true);           \
		 vertex##_rest &= vertex##_rest - 1)

static inline MrTinySet
mr_tiny_bit(uint32 vertex)
{
	return (MrTinySet) 1 << vertex;
}

static inline MrTinySet
mr_all_vertices(const MrTinyGraph *graph)
{
	return (MrTinySet) ((UINT64CONST(1) << graph->count) - 1);
}

static inline void
mr_add_tiny_edges(MrTinyGraph *graph, const MrEdges *edges)
{
	for (int64 i = 0; i < edges->count; i++)
	{
		graph->neighbors[mr_low(edges->edge[i])] |= mr_tiny_bit(mr_high(edges->edge[i]));
		graph->neighbors[mr_high(edges->edge[i])] |= mr_tiny_bit(mr_low(edges->edge[i]));
	}
}

#endif
