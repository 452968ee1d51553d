/*
 * solver.c
 *	  Improves and bounds an independent set of one kernel.
 *
 * What the reductions leave falls into components.  Each has its own bound, its
 * own random numbers and a share of the steps by its size, so that no weight in
 * one can spoil another.
 */
#include "postgres.h"

#include <math.h>

#include "problems/independent_set/bounds/clique_cover.h"
#include "problems/independent_set/bounds/edge_prices.h"
#include "problems/independent_set/kernel/solver.h"
#include "problems/independent_set/search/exhaustive.h"
#include "problems/independent_set/search/search.h"

/*
 * Level 1 searches for this many passes, up to the ceiling in steps, but for no
 * fewer than MIN_PASSES.  More find slightly heavier sets, in proportion more slowly.
 */
#define SEARCH_PASSES 1500
#define SEARCH_CEILING 60000000
#define MIN_PASSES 2

/* A component of fewer vertices has its best set sooner, and gets fewer passes in proportion. */
#define SMALL_COMPONENT 200.0

#define OWN_BYTES (sizeof(double) + 3 * sizeof(bool))
#define BOUND_BYTES (sizeof(uint64) + Max(MR_CLIQUE_COVER_BYTES, sizeof(uint64)))

/* The kernel and one component are subgraphs. */
const int64 mr_solver_vertex_bytes = 2 * MR_SUBGRAPH_BYTES + MR_REDUCTION_BYTES +
									 MR_COMPONENTS_BYTES + OWN_BYTES +
									 Max(MR_SEARCH_BYTES, BOUND_BYTES);
const int64 mr_solver_edge_bytes = 4 * sizeof(uint32);

/* The weights of a set and of the cover that it leaves. */
static MrBounds
weigh(const MrSubgraph *component, const bool *in_set)
{
	MrBounds weights = {0};

	for (uint32 v = 0; v < component->graph.vertex_count; v++)
		mr_sum_add(in_set[v] ? &weights.set : &weights.cover, component->weight[v]);
	return weights;
}

static void
solve_outright(const MrSubgraph *component, bool *in_set)
{
	const MrGraph *graph = &component->graph;
	MrTinyGraph tiny = {.weight = component->weight};
	MrTinySet all = 0;
	MrTinySet best;

	for (uint32 v = 0; v < graph->vertex_count; v++)
	{
		all |= mr_tiny_bit(v);
		mr_foreach_arc (arc, graph, v)
			tiny.neighbors[v] |= mr_tiny_bit(graph->neighbor[arc]);
	}
	best = mr_search_exhaustively(&tiny, all);
	for (uint32 v = 0; v < graph->vertex_count; v++)
		in_set[v] = (best & mr_tiny_bit(v)) != 0;
}

/* Edge prices never prove more than half of the weight, but on a bipartite graph they are exact. */
static MrBounds
bound_component(const MrSubgraph *component, const uint64 *order, const bool *in_set,
				MrBoundPlan plan)
{
	MrBounds bounds = mr_cover_by_cliques(component, order);
	double by_cliques = mr_sum_value(bounds.cover);
	double greatest_gain = (mr_sum_value(bounds.set) - by_cliques) / 2;
	double gap = mr_sum_value(weigh(component, in_set).cover) - by_cliques;
	double by_edges;

	if (greatest_gain <= plan.worthwhile_share * Max(gap, 0))
		return bounds;
	by_edges = mr_total_edge_price(
		component, order, mr_pricing_allowance(plan.effort, mr_pass_steps(&component->graph)));
	if (by_edges > by_cliques)
	{
		mr_sum_add(&bounds.set, by_cliques);
		mr_sum_add(&bounds.set, -by_edges);
		bounds.cover = (MrSum){by_edges};
	}
	return bounds;
}

/* Keeps a component's set, and frees it. */
static void
keep_set(MrKernelSolver *solver, uint32 c, const MrSubgraph *component, bool *in_set)
{
	for (uint32 v = 0; v < component->graph.vertex_count; v++)
		solver->best[component->vertex[v]] = in_set[v];
	solver->is_solved[c] = mr_sum_value(weigh(component, in_set).set) >= solver->ceiling[c];
	solver->unsolved -= solver->is_solved[c];
	mr_free(in_set);
}

/* Rounding could hide a light vertex, so only sums that are exact can meet a bound. */
static void
start_component(MrKernelSolver *solver, uint32 c, MrBoundPlan plan)
{
	MrSubgraph component = mr_open_component(&solver->components, c);
	bool *in_set = mr_array0(component.budget, bool, component.graph.vertex_count);

	if (component.graph.vertex_count <= MR_TINY_VERTICES)
	{
		solve_outright(&component, in_set);
		mr_add_bounds(&solver->bounds, weigh(&component, in_set));
		solver->ceiling[c] = 0;
	}
	else
	{
		uint64 *order = mr_greedy_order(&component);

		mr_fill_set(&component, order, in_set);
		solver->pass_steps += mr_pass_steps(&component.graph);
		solver->ceiling[c] = INFINITY;
		if (plan.effort > 0)
		{
			MrBounds bounds = bound_component(&component, order, in_set, plan);

			mr_add_bounds(&solver->bounds, bounds);
			if (mr_has_whole_weights(&component))
				solver->ceiling[c] = mr_sum_value(bounds.set);
		}
		mr_free(order);
	}
	keep_set(solver, c, &component, in_set);
	mr_close_component(&solver->components, &component);
}

MrKernelSolver
mr_solver_create(const MrSubgraph *kernel, MrBoundPlan plan)
{
	MrKernelSolver solver = {.kernel = kernel, .reduction = mr_reduce(kernel)};

	solver.components = mr_find_components(kernel, solver.reduction.weight);
	solver.best = mr_array0(kernel->budget, bool, kernel->graph.vertex_count);
	solver.ceiling = mr_array(kernel->budget, double, solver.components.count);
	solver.is_solved = mr_array(kernel->budget, bool, solver.components.count);
	solver.unsolved = solver.components.count;
	solver.bounds = solver.reduction.settled;
	for (uint32 c = 0; c < solver.components.count; c++)
		start_component(&solver, c, plan);
	return solver;
}

void
mr_solver_free(MrKernelSolver *solver)
{
	mr_free(solver->is_solved);
	mr_free(solver->ceiling);
	mr_free(solver->best);
	mr_components_free(&solver->components);
	mr_reduction_free(&solver->reduction);
}

/* Each level after the first takes as many steps as all before it. */
static double
passes_for(const MrKernelSolver *solver, uint32 vertex_count, int level)
{
	int64 most = (int64) (SEARCH_PASSES * Min(vertex_count / SMALL_COMPONENT, 1));
	MrSteps all =
		mr_allowance(Max(level - 1, 1), solver->pass_steps, most, SEARCH_CEILING, MIN_PASSES);

	return (double) all.left / (double) solver->pass_steps;
}

static void
search_component(MrKernelSolver *solver, uint32 c, int level, uint64 seed)
{
	MrSubgraph component = mr_open_component(&solver->components, c);
	bool *in_set = mr_array(component.budget, bool, component.graph.vertex_count);
	double passes = passes_for(solver, component.graph.vertex_count, level);
	MrRandom random = {mr_mix(seed + c)};

	for (uint32 v = 0; v < component.graph.vertex_count; v++)
		in_set[v] = solver->best[component.vertex[v]];
	if (mr_search_component(&component, passes, &random, in_set))
		solver->ceiling[c] = 0;
	keep_set(solver, c, &component, in_set);
	mr_close_component(&solver->components, &component);
}

/* Returns whether the set changed. */
static bool
hand_in(const MrKernelSolver *solver, bool *in_set)
{
	const MrSubgraph *kernel = solver->kernel;
	uint32 count = kernel->graph.vertex_count;
	bool *offer = mr_array(kernel->budget, bool, count);
	bool *merged = mr_array(kernel->budget, bool, count);
	bool has_changed = false;

	memcpy(offer, solver->best, count * sizeof(bool));
	mr_undo_reduction(&solver->reduction, &kernel->graph, offer);
	mr_fill_set(kernel, NULL, offer);
	for (uint32 v = 0; v < count; v++)
		merged[v] = in_set[kernel->vertex[v]];
	(void) mr_merge_sets(kernel, offer, merged);
	mr_fill_set(kernel, NULL, merged);
	for (uint32 v = 0; v < count; v++)
	{
		has_changed |= in_set[kernel->vertex[v]] != merged[v];
		in_set[kernel->vertex[v]] = merged[v];
	}
	mr_free(merged);
	mr_free(offer);
	return has_changed;
}

bool
mr_solver_improve(MrKernelSolver *solver, int level, uint64 seed, bool *in_set)
{
	for (uint32 c = 0; c < solver->components.count; c++)
	{
		if (!solver->is_solved[c])
			search_component(solver, c, level, seed);
	}
	return hand_in(solver, in_set);
}
