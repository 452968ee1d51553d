/*
 * graph.c
 *	  Adjacency arrays.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/compat.h"
#include "core/graph/graph.h"

#define LOOK_AHEAD 16

static inline void
place_arc(MrGraph *graph, uint32 from, uint32 to, MrShortWeight weight)
{
	uint32 arc = --graph->first[from];

	graph->neighbor[arc] = to;
	if (graph->weight)
		graph->weight[arc] = weight;
}

MrGraph
mr_graph_build(MrBudget *budget, uint32 vertex_count, const MrEdges *edges)
{
	MrGraph graph = {.vertex_count = vertex_count};

	graph.first = mr_array0(budget, uint32, vertex_count + 1);
	graph.neighbor = mr_array(budget, uint32, 2 * edges->count);
	if (edges->weight)
		graph.weight = mr_array(budget, MrShortWeight, 2 * edges->count);

	for (int64 i = 0; i < edges->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		graph.first[mr_low(edges->edge[i])]++;
		graph.first[mr_high(edges->edge[i])]++;
	}
	for (uint32 v = 0; v < vertex_count; v++)
		graph.first[v + 1] += graph.first[v];

	/* Filling backwards leaves first[] at the starts and the neighbours ascending. */
	for (int64 i = edges->count - 1; i >= 0; i--)
	{
		MrEdge edge = edges->edge[i];
		MrShortWeight weight = edges->weight ? mr_shorten(edges->weight[i]) : 0;

		CHECK_FOR_INTERRUPTS();
		if (i >= LOOK_AHEAD)
		{
			uint32 later = graph.first[mr_high(edges->edge[i - LOOK_AHEAD])] - 1;

			mr_prefetch(&graph.neighbor[later]);
			if (graph.weight)
				mr_prefetch(&graph.weight[later]);
		}
		place_arc(&graph, mr_low(edge), mr_high(edge), weight);
		place_arc(&graph, mr_high(edge), mr_low(edge), weight);
	}
	return graph;
}

void
mr_graph_free(MrGraph *graph)
{
	mr_free(graph->first);
	mr_free(graph->neighbor);
	mr_free(graph->weight);
	*graph = (MrGraph){0};
}

uint32
mr_max_degree(const MrGraph *graph)
{
	uint32 most = 0;

	for (uint32 v = 0; v < graph->vertex_count; v++)
		most = Max(most, mr_degree(graph, v));
	return most;
}

uint32
mr_find_arc(const MrGraph *graph, uint32 from, uint32 to)
{
	uint32 low = graph->first[from];
	uint32 high = graph->first[from + 1];

	while (low < high)
	{
		uint32 middle = low + (high - low) / 2;

		if (graph->neighbor[middle] == to)
			return middle;
		if (graph->neighbor[middle] < to)
			low = middle + 1;
		else
			high = middle;
	}
	return MR_NONE;
}

/* Level by level: all of degree "level" or less go, with those that this brings down to it. */
void
mr_peel(MrBudget *budget, const MrGraph *graph, uint32 *order, uint32 *core)
{
	uint32 *waiting = mr_array(budget, uint32, graph->vertex_count);
	uint32 waiting_count = graph->vertex_count;
	uint32 queued = 0;
	uint32 removed = 0;

	for (uint32 v = 0; v < graph->vertex_count; v++)
	{
		waiting[v] = v;
		core[v] = mr_degree(graph, v);
	}
	for (uint32 level = 0; removed < graph->vertex_count; level++)
	{
		uint32 kept = 0;

		for (uint32 i = 0; i < waiting_count; i++)
		{
			if (core[waiting[i]] == level)
				order[queued++] = waiting[i];
			else if (core[waiting[i]] > level)
				waiting[kept++] = waiting[i];
		}
		waiting_count = kept;

		for (; removed < queued; removed++)
		{
			CHECK_FOR_INTERRUPTS();
			if (removed + 4 < queued)
				mr_prefetch(&graph->neighbor[graph->first[order[removed + 4]]]);
			mr_foreach_arc (arc, graph, order[removed])
			{
				uint32 u = graph->neighbor[arc];
				uint32 degree = core[u];

				core[u] = degree - (degree > level);
				if (degree == level + 1)
					order[queued++] = u;
			}
		}
	}
	mr_free(waiting);
}
