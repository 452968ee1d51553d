/*
 * subgraph.c
 *	  Greedy independent sets of a subgraph (Sakai, Togasaki and Yamazaki, 2003).
 */
#include "postgres.h"

#include <float.h>

#include "miscadmin.h"

#include "core/sort.h"
#include "problems/independent_set/kernel/subgraph.h"

uint64 *
mr_greedy_order(const MrSubgraph *subgraph)
{
	const MrGraph *graph = &subgraph->graph;
	uint64 *order = mr_array(subgraph->budget, uint64, graph->vertex_count);

	for (uint32 v = 0; v < graph->vertex_count; v++)
		order[v] = mr_sort_key(mr_greedy_key(mr_degree(graph, v), subgraph->weight[v]), v);
	mr_sort(subgraph->budget, order, NULL, graph->vertex_count);
	return order;
}

static inline void
block_neighbors(const MrGraph *graph, uint32 vertex, bool *is_blocked)
{
	CHECK_FOR_INTERRUPTS();
	mr_foreach_arc (arc, graph, vertex)
		is_blocked[graph->neighbor[arc]] = true;
}

void
mr_fill_set(const MrSubgraph *subgraph, const uint64 *order, bool *in_set)
{
	const MrGraph *graph = &subgraph->graph;
	bool *is_blocked = mr_array0(subgraph->budget, bool, graph->vertex_count);

	for (uint32 v = 0; v < graph->vertex_count; v++)
	{
		if (in_set[v])
			block_neighbors(graph, v, is_blocked);
	}
	for (uint32 place = 0; place < graph->vertex_count; place++)
	{
		uint32 v = order ? (uint32) order[place] : place;

		if (is_blocked[v] || in_set[v])
			continue;
		in_set[v] = true;
		block_neighbors(graph, v, is_blocked);
	}
	mr_free(is_blocked);
}

bool
mr_has_whole_weights(const MrSubgraph *subgraph)
{
	double total = 0;

	for (uint32 v = 0; v < subgraph->graph.vertex_count; v++)
	{
		total += subgraph->weight[v];
		if (total >= 1 / DBL_EPSILON || subgraph->weight[v] != (double) (int64) subgraph->weight[v])
			return false;
	}
	return true;
}
