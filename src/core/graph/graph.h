/*
 * graph.h
 *	  Adjacency arrays for the edges that the backend holds.
 */
#ifndef MR_GRAPH_H
#define MR_GRAPH_H

#include "core/edges.h"
#include "core/hash.h"

/* Arcs are counted in 32 bits, two to an edge. */
#define MR_MAX_GRAPH_EDGES ((int64) 1 << 29)

/* The top 32 bits of a positive double: its whole range, to six digits. */
typedef uint32 MrShortWeight;

static inline MrShortWeight
mr_shorten(double weight)
{
	return (MrShortWeight) (mr_double_bits(weight) >> 31);
}

/* Never 0, however small the weight was. */
static inline double
mr_lengthen(MrShortWeight weight)
{
	return mr_bits_double((uint64) weight << 31 | 1);
}

typedef struct MrGraph
{
	uint32 vertex_count;
	uint32 *first;		   /* a vertex's arcs run from first[v] to first[v + 1] */
	uint32 *neighbor;	   /* ascending at each vertex */
	MrShortWeight *weight; /* NULL where the edges carry none */
} MrGraph;

#define mr_foreach_arc(arc, graph, vertex)                                                         \
	for (uint32 arc = (graph)->first[vertex], arc##_end = (graph)->first[(vertex) + 1];            \
		 (arc) < arc##_end; (arc)++)

static inline uint32
mr_degree(const MrGraph *graph, uint32 vertex)
{
	return graph->first[vertex + 1] - graph->first[vertex];
}

static inline uint32
mr_arc_count(const MrGraph *graph)
{
	return graph->first[graph->vertex_count];
}

/* "edges" must be normalized. */
extern MrGraph mr_graph_build(MrBudget *budget, uint32 vertex_count, const MrEdges *edges);
extern void mr_graph_free(MrGraph *graph);
extern uint32 mr_max_degree(const MrGraph *graph);

/* The arc from one vertex to the other, or MR_NONE. */
extern uint32 mr_find_arc(const MrGraph *graph, uint32 from, uint32 to);

/*
 * Removes a vertex of least degree again and again.  order[] gets the vertices
 * as they went, core[] the core number of each.
 */
extern void mr_peel(MrBudget *budget, const MrGraph *graph, uint32 *order, uint32 *core);

#endif
