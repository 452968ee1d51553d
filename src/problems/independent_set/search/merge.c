/*
 * merge.c
 *	  The better parts of two independent sets.
 *
 * Where the sets differ they form a bipartite graph, and each of its connected
 * parts can be taken from either set.  Every search hands in its result this way
 * and is judged by the true weights, so none can make an answer worse.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/graph/disjoint_sets.h"
#include "problems/independent_set/search/merge.h"

/* Afterwards parent[] holds each vertex's root. */
static uint32 *
find_parts(const MrSubgraph *subgraph, const bool *offer, const bool *in_set)
{
	const MrGraph *graph = &subgraph->graph;
	uint32 *parent = mr_singletons(subgraph->budget, graph->vertex_count);

	for (uint32 v = 0; v < graph->vertex_count; v++)
	{
		if (!offer[v] || in_set[v])
			continue;
		CHECK_FOR_INTERRUPTS();
		mr_foreach_arc (arc, graph, v)
		{
			if (in_set[graph->neighbor[arc]])
				mr_unite(parent, v, graph->neighbor[arc]);
		}
	}
	for (uint32 v = 0; v < graph->vertex_count; v++)
		parent[v] = parent[parent[v]];
	return parent;
}

bool
mr_merge_sets(const MrSubgraph *subgraph, const bool *offer, bool *in_set)
{
	uint32 count = subgraph->graph.vertex_count;
	uint32 *part = find_parts(subgraph, offer, in_set);
	MrSum *gain = mr_array0(subgraph->budget, MrSum, count);
	bool has_gained = false;

	for (uint32 v = 0; v < count; v++)
	{
		if (offer[v] != in_set[v])
			mr_sum_add(&gain[part[v]], offer[v] ? subgraph->weight[v] : -subgraph->weight[v]);
	}
	for (uint32 v = 0; v < count; v++)
	{
		if (offer[v] != in_set[v] && mr_sum_value(gain[part[v]]) > 0)
		{
			in_set[v] = offer[v];
			has_gained = true;
		}
	}
	mr_free(gain);
	mr_free(part);
	return has_gained;
}
