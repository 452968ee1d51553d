/*
 * neighbors.h
 *	  Each vertex's neighbours, in memory if they fit and on a tape if not.
 */
#ifndef MR_NEIGHBORS_H
#define MR_NEIGHBORS_H

#include "core/files/tape.h"
#include "core/graph/graph.h"

typedef struct MrNeighbors
{
	uint32 vertex_count;
	int64 arc_count;
	uint32 max_degree;
	int64 *first; /* a vertex's arcs run from first[v] to first[v + 1] */
	MrTape *tape; /* NULL if they are in memory */
	uint32 *held; /* all the arcs, or room for one vertex's */
} MrNeighbors;

static inline uint32
mr_neighbor_count(const MrNeighbors *neighbors, uint32 vertex)
{
	return (uint32) (neighbors->first[vertex + 1] - neighbors->first[vertex]);
}

/* On a tape, an arc is as short as the number of vertices allows. */
static inline Size
mr_taped_arc_bytes(uint32 vertex_count)
{
	return vertex_count <= PG_UINT16_MAX + 1 ? sizeof(uint16) : sizeof(uint32);
}

extern void mr_read_arcs(const MrNeighbors *neighbors, int64 first, int64 count, uint32 *arcs);

/* Ascending.  Valid until the next call. */
static inline const uint32 *
mr_neighbors_of(MrNeighbors *neighbors, uint32 vertex)
{
	if (neighbors->tape == NULL)
		return neighbors->held + neighbors->first[vertex];
	mr_read_arcs(neighbors, neighbors->first[vertex], mr_neighbor_count(neighbors, vertex),
				 neighbors->held);
	return neighbors->held;
}

static inline void
mr_neighbors_free(MrNeighbors *neighbors)
{
	mr_free(neighbors->first);
	mr_free(neighbors->held);
	mr_tape_free(neighbors->tape);
}

#endif
