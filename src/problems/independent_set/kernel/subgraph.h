/*
 * subgraph.h
 *	  An induced subgraph with weighted vertices, numbered afresh from 0.
 */
#ifndef MR_INDEPENDENT_SET_SUBGRAPH_H
#define MR_INDEPENDENT_SET_SUBGRAPH_H

#include "core/compat.h"
#include "core/graph/graph.h"

typedef struct MrSubgraph
{
	MrBudget *budget;
	MrGraph graph;
	double *weight;
	uint32 *vertex; /* each one's number in the graph that this is part of */
} MrSubgraph;

#define MR_SUBGRAPH_BYTES (sizeof(double) + 2 * sizeof(uint32))

/* What it costs to turn to a vertex, in steps of one arc. */
#define MR_VISIT_STEPS 8

/* What one pass over a graph costs. */
static inline int64
mr_pass_steps(const MrGraph *graph)
{
	return MR_VISIT_STEPS * (int64) graph->vertex_count + mr_arc_count(graph);
}

/* Both ends of the list, which is all of a short one. */
static inline void
mr_prefetch_neighbors(const MrGraph *graph, uint32 vertex)
{
	mr_prefetch(&graph->neighbor[graph->first[vertex]]);
	mr_prefetch(&graph->neighbor[graph->first[vertex + 1]]);
}

/* Lower for a vertex that keeps fewer others out for its weight. */
static inline uint32
mr_greedy_key(uint32 degree, double weight)
{
	return weight > 0 ? mr_shorten((degree + 1.0) / (weight * MR_WEIGHT_SCALE)) : PG_UINT32_MAX;
}

/* The vertices by mr_greedy_key, as sort keys. */
extern uint64 *mr_greedy_order(const MrSubgraph *subgraph);

/* Adds every vertex that has no neighbour in the set: in "order", or by number if that is NULL. */
extern void mr_fill_set(const MrSubgraph *subgraph, const uint64 *order, bool *in_set);

/* Whether the weights are whole numbers whose sums are exact. */
extern bool mr_has_whole_weights(const MrSubgraph *subgraph);

#endif
