/*
 * kernel.c
 *	  Fetches the subgraph induced by as many of the first-ranked vertices as fit.
 *
 * The kernel numbers its vertices afresh, so that a search needs room only for
 * those: near the memory floor there is none for all.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "problems/independent_set/kernel/kernel.h"

/* The share of the room that the vertices may take.  The edges have the rest. */
#define VERTEX_SHARE 0.6

void
mr_rank_greedily(const MrSetProblem *problem, MrRanking *ranking)
{
	const MrRun *run = problem->run;

	mr_ranking_reset(ranking, MR_DEAD);
	for (uint32 v = 0; v < run->ids.count; v++)
	{
		if (!mr_is_barred(problem, v))
			mr_rank(ranking, v, mr_greedy_key(run->vertices.degree[v], problem->weight[v]));
	}
}

static MrEdges
fetch_edges(MrRanking *ranking, MrKernelCost cost)
{
	MrRun *run = ranking->run;
	int64 room = mr_room(run->budget);
	uint32 ranked = ranking->count;
	int64 fitting = Max((int64) (VERTEX_SHARE * (double) room) / cost.vertex_bytes, 1);
	int64 limit = Min(mr_kernel_limit(run, 0, false), MR_MAX_GRAPH_EDGES);
	MrEdges edges;

	if (ranked > fitting)
	{
		mr_sort(run->budget, ranking->order, NULL, ranked);
		ranking->count = (uint32) fitting;
	}
	limit = Min(limit, (room - ranking->count * cost.vertex_bytes) / cost.edge_bytes);
	edges = mr_fetch_ranked(ranking, MR_REFINE, MR_BY_LAST_END, Max(limit, 1), NULL).sample.edges;
	ranking->count = ranked;
	return edges;
}

/* The new numbers are in the order of the old, so the edges stay sorted. */
static void
renumber(const MrSubgraph *kernel, uint32 count, uint32 total, MrEdges *edges)
{
	uint32 *number = mr_array(kernel->budget, uint32, total);

	for (uint32 i = 0; i < count; i++)
		number[kernel->vertex[i]] = i;
	for (int64 i = 0; i < edges->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		edges->edge[i] =
			mr_edge(number[mr_source(edges->edge[i])], number[mr_target(edges->edge[i])]);
	}
	mr_free(number);
}

MrSubgraph
mr_fetch_kernel(const MrSetProblem *problem, MrRanking *ranking, MrKernelCost cost, MrEdges *rows)
{
	MrRun *run = problem->run;
	MrEdges edges = fetch_edges(ranking, cost);
	MrSubgraph kernel = {.budget = run->budget,
						 .weight = mr_array(run->budget, double, ranking->held),
						 .vertex = mr_array(run->budget, uint32, ranking->held)};
	uint32 count = 0;

	for (uint32 v = 0; v < run->ids.count; v++)
	{
		if (!mr_is_held(ranking, v))
			continue;
		kernel.weight[count] = problem->weight[v];
		kernel.vertex[count++] = v;
	}
	if (count < run->ids.count)
		renumber(&kernel, count, run->ids.count, &edges);
	kernel.graph = mr_graph_build(run->budget, count, &edges);
	if (rows)
		*rows = edges;
	else
		mr_edges_free(&edges);
	return kernel;
}

void
mr_kernel_free(MrSubgraph *kernel)
{
	mr_graph_free(&kernel->graph);
	mr_free(kernel->vertex);
	mr_free(kernel->weight);
}
