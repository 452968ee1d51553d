/*
 * edges.h
 *	  Edges between numbered vertices, and lists of them.
 */
#ifndef MR_EDGES_H
#define MR_EDGES_H

#include "core/budget.h"

#define MR_NONE PG_UINT32_MAX
#define MR_MAX_VERTICES ((uint32) 1 << 29)
#define MR_MAX_WEIGHT 1e250

/*
 * Times this power of two, no weight is subnormal, nor any share of one that we
 * take, and the sum of all that a call can hold is still finite.
 */
#define MR_WEIGHT_SCALE 0x1p128
#define MR_MAX_SCALED_WEIGHT (MR_MAX_WEIGHT * MR_WEIGHT_SCALE)

/*
 * From the top: the lower vertex (32 bits), the higher vertex (31 bits), and
 * whether the row had them the other way round.  Sorting therefore brings the
 * rows of a pair together.  Use the functions below, not the bits.
 */
typedef uint64 MrEdge;

static inline MrEdge
mr_edge(uint32 source, uint32 target)
{
	return (uint64) Min(source, target) << 32 | (uint64) Max(source, target) << 1 |
		   (source > target);
}

static inline uint32
mr_low(MrEdge edge)
{
	return (uint32) (edge >> 32);
}

static inline uint32
mr_high(MrEdge edge)
{
	return (uint32) edge >> 1;
}

static inline uint32
mr_source(MrEdge edge)
{
	return (edge & 1) ? mr_high(edge) : mr_low(edge);
}

static inline uint32
mr_target(MrEdge edge)
{
	return (edge & 1) ? mr_low(edge) : mr_high(edge);
}

/* Equal for both directions, and ordered as the edges are. */
static inline uint64
mr_pair(MrEdge edge)
{
	return edge >> 1;
}

typedef struct MrEdges
{
	MrEdge *edge;
	double *weight; /* NULL where the edges carry none */
	int64 count;
} MrEdges;

static inline void
mr_edges_append(MrEdges *edges, MrEdge edge, double weight)
{
	if (edges->weight)
		edges->weight[edges->count] = weight;
	edges->edge[edges->count++] = edge;
}

extern MrEdges mr_edges_create(MrBudget *budget, int64 capacity, bool weighted);
extern void mr_edges_resize(MrBudget *budget, MrEdges *edges, int64 capacity);
extern void mr_edges_free(MrEdges *edges);

/* Sorts, and keeps one row of each pair: the heaviest. */
extern void mr_edges_normalize(MrBudget *budget, MrEdges *edges);

/* Where the edges that share the lower end of edge "start" end, in a sorted list. */
extern int64 mr_edges_run_end(const MrEdges *edges, int64 start);

#endif
