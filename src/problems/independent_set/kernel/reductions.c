/*
 * reductions.c
 *	  Shrinks a weighted independent set problem without losing its optimum.
 *
 * A vertex can be set aside if it outweighs its neighbours together, or if they
 * are a clique.  Either way its weight is taken from each of them, and those
 * left with none are ruled out.  It joins the set at the end if none of them did.
 */
#include "postgres.h"

#include "problems/independent_set/kernel/reductions.h"

/* Only a vertex with this few neighbours left is tested for a clique, or tested again. */
#define FEW_NEIGHBORS 12

typedef struct Reducer
{
	const MrGraph *graph;
	MrReduction result;
	uint32 *degree; /* counts the vertices that are left */
	uint32 *waiting;
	bool *is_waiting;
	uint32 waiting_count;
} Reducer;

static void
remove_vertex(Reducer *reducer, uint32 vertex)
{
	reducer->result.weight[vertex] = 0;
	mr_foreach_arc (arc, reducer->graph, vertex)
	{
		uint32 u = reducer->graph->neighbor[arc];

		if (--reducer->degree[u] <= FEW_NEIGHBORS && !reducer->is_waiting[u])
		{
			reducer->is_waiting[u] = true;
			reducer->waiting[reducer->waiting_count++] = u;
		}
	}
}

static bool
outweighs_neighbors(const Reducer *reducer, uint32 vertex)
{
	int64 left = reducer->result.weight[vertex];

	mr_foreach_arc (arc, reducer->graph, vertex)
	{
		left -= reducer->result.weight[reducer->graph->neighbor[arc]];
		if (left < 0)
			return false;
	}
	return true;
}

static bool
has_clique_of_neighbors(const Reducer *reducer, uint32 vertex)
{
	uint32 members[FEW_NEIGHBORS];
	uint32 count = 0;

	if (reducer->degree[vertex] > FEW_NEIGHBORS)
		return false;
	mr_foreach_arc (arc, reducer->graph, vertex)
	{
		uint32 u = reducer->graph->neighbor[arc];

		if (reducer->result.weight[u] == 0)
			continue;
		for (uint32 i = 0; i < count; i++)
		{
			if (mr_find_arc(reducer->graph, members[i], u) == MR_NONE)
				return false;
		}
		members[count++] = u;
	}
	return true;
}

static void
try_to_set_aside(Reducer *reducer, uint32 vertex)
{
	uint32 *weight = reducer->result.weight;

	CHECK_FOR_INTERRUPTS();
	if (weight[vertex] == 0 ||
		!(outweighs_neighbors(reducer, vertex) || has_clique_of_neighbors(reducer, vertex)))
		return;
	mr_foreach_arc (arc, reducer->graph, vertex)
	{
		uint32 u = reducer->graph->neighbor[arc];

		if (weight[u] > weight[vertex])
			weight[u] -= weight[vertex];
		else if (weight[u] > 0)
			remove_vertex(reducer, u);
	}
	remove_vertex(reducer, vertex);
	reducer->result.set_aside[reducer->result.count++] = vertex;
}

MrReduction
mr_reduce(const MrKernel *kernel, const uint32 *weight)
{
	uint32 count = kernel->graph.vertex_count;
	Reducer reducer = {.graph = &kernel->graph,
					   .result = {mr_array(kernel->budget, uint32, count),
								  mr_array(kernel->budget, uint32, count), 0},
					   .degree = mr_array(kernel->budget, uint32, count),
					   .waiting = mr_array(kernel->budget, uint32, count),
					   .is_waiting = mr_array0(kernel->budget, bool, count)};

	for (uint32 v = 0; v < count; v++)
	{
		reducer.result.weight[v] = mr_is_held(kernel->ranking, v) ? weight[v] : 0;
		reducer.degree[v] = mr_degree(&kernel->graph, v);
	}
	for (uint32 v = 0; v < count; v++)
	{
		try_to_set_aside(&reducer, v);
		while (reducer.waiting_count > 0)
		{
			uint32 next = reducer.waiting[--reducer.waiting_count];

			reducer.is_waiting[next] = false;
			try_to_set_aside(&reducer, next);
		}
	}
	mr_free(reducer.is_waiting);
	mr_free(reducer.waiting);
	mr_free(reducer.degree);
	return reducer.result;
}
