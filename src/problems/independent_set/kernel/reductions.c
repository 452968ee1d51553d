/*
 * reductions.c
 *	  Shrinks a weighted independent set problem without losing its optimum.
 *
 * A vertex can be set aside if it outweighs its neighbours together, or if they
 * are a clique.  Either way its weight is taken from each of them, and those
 * left with none are ruled out.  It joins the set at the end if none of them did
 * (Lamm, Schulz, Strash, Williger and Zhang, 2019).
 *
 * A vertex is also ruled out if a neighbour can always take its place: one that
 * outweighs it together with all else that it would displace (the single-edge
 * rule of Gu, Zheng, Cai and Peng, 2021).
 */
#include "postgres.h"

#include "core/steps.h"
#include "problems/independent_set/kernel/reductions.h"

/* Only a vertex with this few neighbours left is tested for a clique, or tested again at once. */
#define FEW_NEIGHBORS 12

/*
 * The single-edge rule is slow, and finds nothing in a graph without triangles.
 * It gets a trial, and earns more steps with each arc that it removes.
 */
#define TRIAL_STEPS 4000000
#define STEPS_EARNED_PER_ARC 50

/* Passes over the kernel go on while each removes at least this share of what is left. */
#define FRUITFUL_SHARE 0.01

typedef struct Reducer
{
	const MrGraph *graph;
	MrReduction result;
	uint32 left;
	uint32 *degree; /* counts the vertices that are left */
	uint32 *waiting;
	bool *is_waiting;
	uint32 waiting_count;
	bool *is_near; /* marks one vertex's neighbours */
	MrSteps steps;
} Reducer;

static void
remove_vertex(Reducer *reducer, uint32 vertex)
{
	reducer->result.weight[vertex] = 0;
	reducer->left--;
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
	double spare = reducer->result.weight[vertex];

	mr_foreach_arc (arc, reducer->graph, vertex)
	{
		spare -= reducer->result.weight[reducer->graph->neighbor[arc]];
		if (spare < 0)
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
	double *weight = reducer->result.weight;

	CHECK_FOR_INTERRUPTS();
	if (weight[vertex] == 0 ||
		!(outweighs_neighbors(reducer, vertex) || has_clique_of_neighbors(reducer, vertex)))
		return;
	mr_sum_add(&reducer->result.settled.set, weight[vertex]);
	mr_foreach_arc (arc, reducer->graph, vertex)
	{
		uint32 u = reducer->graph->neighbor[arc];

		mr_sum_add(&reducer->result.settled.cover, Min(weight[u], weight[vertex]));
		if (weight[u] > weight[vertex])
			weight[u] -= weight[vertex];
		else if (weight[u] > 0)
			remove_vertex(reducer, u);
	}
	remove_vertex(reducer, vertex);
	reducer->result.set_aside[reducer->result.count++] = vertex;
}

static void
try_waiting_vertices(Reducer *reducer)
{
	while (reducer->waiting_count > 0)
	{
		uint32 next = reducer->waiting[--reducer->waiting_count];

		reducer->is_waiting[next] = false;
		try_to_set_aside(reducer, next);
	}
}

/* Whether "rival" outweighs its neighbours that are not near, which include the one in question. */
static bool
can_replace(Reducer *reducer, uint32 rival)
{
	double spare = reducer->result.weight[rival];

	mr_foreach_arc (arc, reducer->graph, rival)
	{
		uint32 u = reducer->graph->neighbor[arc];

		reducer->steps.left--;
		spare -= reducer->is_near[u] ? 0 : reducer->result.weight[u];
		if (spare < 0)
			return false;
	}
	return true;
}

static void
try_to_rule_out(Reducer *reducer, uint32 vertex)
{
	const MrGraph *graph = reducer->graph;
	const double *weight = reducer->result.weight;
	bool is_replaceable = false;

	if (weight[vertex] == 0 || reducer->steps.left <= 0)
		return;
	(void) mr_spend(&reducer->steps, 2 * (int64) mr_degree(graph, vertex));
	mr_foreach_arc (arc, graph, vertex)
		reducer->is_near[graph->neighbor[arc]] = true;
	mr_foreach_arc (arc, graph, vertex)
	{
		uint32 rival = graph->neighbor[arc];

		is_replaceable = weight[rival] >= weight[vertex] && can_replace(reducer, rival);
		if (is_replaceable || reducer->steps.left <= 0)
			break;
	}
	mr_foreach_arc (arc, graph, vertex)
		reducer->is_near[graph->neighbor[arc]] = false;
	if (!is_replaceable)
		return;
	reducer->steps.left += STEPS_EARNED_PER_ARC * (int64) mr_degree(graph, vertex);
	mr_sum_add(&reducer->result.settled.cover, weight[vertex]);
	remove_vertex(reducer, vertex);
}

static void
try_every_vertex(Reducer *reducer, void (*rule)(Reducer *, uint32))
{
	for (uint32 v = 0; v < reducer->graph->vertex_count; v++)
	{
		rule(reducer, v);
		try_waiting_vertices(reducer);
	}
}

MrReduction
mr_reduce(const MrSubgraph *kernel)
{
	uint32 count = kernel->graph.vertex_count;
	Reducer reducer = {.graph = &kernel->graph,
					   .result = {mr_array(kernel->budget, double, count),
								  mr_array(kernel->budget, uint32, count)},
					   .left = count,
					   .degree = mr_array(kernel->budget, uint32, count),
					   .waiting = mr_array(kernel->budget, uint32, count),
					   .is_waiting = mr_array0(kernel->budget, bool, count),
					   .is_near = mr_array0(kernel->budget, bool, count),
					   .steps = {TRIAL_STEPS}};
	uint32 before;

	memcpy(reducer.result.weight, kernel->weight, count * sizeof(double));
	for (uint32 v = 0; v < count; v++)
		reducer.degree[v] = mr_degree(&kernel->graph, v);
	for (uint32 v = 0; v < count; v++)
	{
		CHECK_FOR_INTERRUPTS();
		if (kernel->weight[v] == 0)
			remove_vertex(&reducer, v);
	}
	do
	{
		before = reducer.left;
		try_every_vertex(&reducer, try_to_set_aside);
		try_every_vertex(&reducer, try_to_rule_out);
	} while (reducer.left > 0 && before - reducer.left >= FRUITFUL_SHARE * before);
	mr_free(reducer.is_near);
	mr_free(reducer.is_waiting);
	mr_free(reducer.waiting);
	mr_free(reducer.degree);
	return reducer.result;
}

void
mr_reduction_free(MrReduction *reduction)
{
	mr_free(reduction->set_aside);
	mr_free(reduction->weight);
}

void
mr_undo_reduction(const MrReduction *reduction, const MrGraph *graph, bool *in_set)
{
	for (uint32 i = reduction->count; i-- > 0;)
	{
		uint32 v = reduction->set_aside[i];
		bool is_blocked = false;

		CHECK_FOR_INTERRUPTS();
		mr_foreach_arc (arc, graph, v)
			is_blocked |= in_set[graph->neighbor[arc]];
		in_set[v] = !is_blocked;
	}
}
