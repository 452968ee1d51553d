/*
 * cover_core.c
 *	  Solves a set cover held in memory, after Caprara, Fischetti and Toth: price
 *	  the elements, then search among the sets of least reduced cost.
 */
#include "postgres.h"

#include "core/sort.h"
#include "problems/set_cover/search/kernel.h"

/* The search keeps about this many of the best sets of each element. */
#define SETS_PER_ELEMENT 6
#define LEAST_SEARCHED_SETS 1000

MrCore
mr_core_build(MrBudget *budget, MrEdges *memberships, uint32 vertex_count, const double *weight,
			  double unit)
{
	uint32 *number = mr_array0(budget, uint32, vertex_count);
	MrCore core = {.budget = budget, .origin = mr_array(budget, uint32, vertex_count)};
	uint32 count = 0;

	for (int64 i = 0; i < memberships->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		core.set_count += number[mr_low(memberships->edge[i])] == 0;
		number[mr_low(memberships->edge[i])] = number[mr_high(memberships->edge[i])] = 1;
	}
	for (uint32 v = 0; v < vertex_count; v++)
	{
		if (number[v] != 0)
		{
			core.origin[count] = v;
			number[v] = count++;
		}
	}
	for (int64 i = 0; i < memberships->count; i++)
		memberships->edge[i] =
			mr_edge(number[mr_low(memberships->edge[i])], number[mr_high(memberships->edge[i])]);
	mr_free(number);
	core.graph = mr_graph_build(budget, count, memberships);
	mr_edges_free(memberships);
	core.cost = mr_array(budget, double, core.set_count);
	for (uint32 set = 0; set < core.set_count; set++)
		core.cost[set] = Min(weight[core.origin[set]], 2 * unit) / unit;
	return core;
}

void
mr_core_free(MrCore *core)
{
	mr_graph_free(&core->graph);
	mr_free(core->cost);
	mr_free(core->origin);
}

double
mr_cover_cost(const MrCore *core, const bool *chosen)
{
	double cost = 0;

	for (uint32 set = 0; set < core->set_count; set++)
		cost += chosen[set] ? core->cost[set] : 0;
	return cost;
}

void
mr_drop_redundant(const MrCore *core, bool *chosen)
{
	const MrGraph *graph = &core->graph;
	uint32 *covering = mr_array0(core->budget, uint32, graph->vertex_count);
	uint64 *order = mr_array(core->budget, uint64, core->set_count);
	uint32 count = 0;

	for (uint32 set = 0; set < core->set_count; set++)
	{
		CHECK_FOR_INTERRUPTS();
		if (!chosen[set])
			continue;
		order[count++] = mr_sort_key(~mr_shorten(core->cost[set]), set);
		mr_foreach_arc (arc, graph, set)
			covering[graph->neighbor[arc]]++;
	}
	mr_sort(core->budget, order, NULL, count);
	for (uint32 i = 0; i < count; i++)
		chosen[(uint32) order[i]] =
			!mr_drop_if_redundant(covering, graph->neighbor + graph->first[(uint32) order[i]],
								  mr_degree(graph, (uint32) order[i]));
	mr_free(order);
	mr_free(covering);
}

static void
keep_cheapest_of(const MrCore *core, const double *merit, uint32 element, uint32 quota,
				 double *scratch, bool *is_kept)
{
	const MrGraph *graph = &core->graph;
	uint32 count = 0;
	double threshold;

	mr_foreach_arc (arc, graph, element)
		scratch[count++] = merit[graph->neighbor[arc]];
	threshold = mr_select(scratch, count, Min(quota, count) - 1);
	mr_foreach_arc (arc, graph, element)
		is_kept[graph->neighbor[arc]] |= merit[graph->neighbor[arc]] >= threshold;
}

/* The cover's own sets, each element's best, and the best overall. */
static bool *
choose_promising_sets(const MrCore *core, const double *price, int effort, MrRandom *random,
					  const bool *chosen)
{
	bool *is_kept = mr_array(core->budget, bool, core->set_count);
	double *merit = mr_array(core->budget, double, core->set_count);
	double *scratch = mr_array(core->budget, double, core->set_count);
	double threshold;

	/* The noise breaks ties. */
	for (uint32 set = 0; set < core->set_count; set++)
		scratch[set] = merit[set] = core->cost[set] * 1e-18 * (uint32) mr_random(random) -
									mr_reduced_cost(core, price, set);
	threshold = mr_select(scratch, core->set_count,
						  Min(LEAST_SEARCHED_SETS * (uint32) effort, core->set_count) - 1);
	for (uint32 set = 0; set < core->set_count; set++)
		is_kept[set] = chosen[set] || merit[set] >= threshold;
	for (uint32 element = core->set_count; element < core->graph.vertex_count; element++)
		keep_cheapest_of(core, merit, element, SETS_PER_ELEMENT + effort, scratch, is_kept);
	mr_free(scratch);
	mr_free(merit);
	return is_kept;
}

static MrSteps
allow(MrCoreEffort effort, int64 items, int64 passes, int64 ceiling, int64 per_item)
{
	return mr_allowance(effort.level, items, passes, ceiling / effort.cores, per_item);
}

static void
search(const MrCore *core, const double *price, double bound, MrCoreEffort effort, bool *chosen)
{
	int64 size = 100 + mr_arc_count(&core->graph);

	mr_cover_by_prices(core, price, allow(effort, size, 100, 40000000, 2), effort.random, chosen);
	mr_cover_by_row_weighting(core, bound * (1 + 1e-4), allow(effort, size, 5000, 400000000, 20),
							  effort.random, chosen);
}

static void
search_among(const MrCore *core, const bool *is_kept, int64 size, const double *price, double bound,
			 MrCoreEffort effort, bool *chosen)
{
	MrEdges memberships = mr_edges_create(core->budget, size, false);
	MrCore part;
	double *part_price;
	bool *part_chosen;

	for (uint32 set = 0; set < core->set_count; set++)
	{
		CHECK_FOR_INTERRUPTS();
		for (uint32 arc = core->graph.first[set]; is_kept[set] && arc < core->graph.first[set + 1];
			 arc++)
			mr_edges_append(&memberships, mr_edge(set, core->graph.neighbor[arc]), 0);
	}
	part = mr_core_build(core->budget, &memberships, core->graph.vertex_count, core->cost, 1);
	part_price = mr_array(core->budget, double, part.graph.vertex_count);
	part_chosen = mr_array(core->budget, bool, part.set_count);
	for (uint32 v = 0; v < part.graph.vertex_count; v++)
		part_price[v] = price[part.origin[v]];
	for (uint32 set = 0; set < part.set_count; set++)
		part_chosen[set] = chosen[part.origin[set]];
	search(&part, part_price, bound, effort, part_chosen);
	for (uint32 set = 0; set < part.set_count; set++)
		chosen[part.origin[set]] = part_chosen[set];
	mr_free(part_chosen);
	mr_free(part_price);
	mr_core_free(&part);
}

void
mr_solve_core(const MrCore *core, MrCoreEffort effort, bool *chosen, double *price)
{
	int64 memberships = mr_arc_count(&core->graph) / 2;
	double bound = mr_price_elements(
		core, allow(effort, memberships + core->graph.vertex_count, 1000, 400000000, 40), price);
	bool *is_kept = choose_promising_sets(core, price, effort.level, effort.random, chosen);
	int64 kept = 0;

	for (uint32 set = 0; set < core->set_count; set++)
		kept += is_kept[set] ? mr_degree(&core->graph, set) : 0;
	if (kept <= memberships * 3 / 4)
		search_among(core, is_kept, kept, price, bound, effort, chosen);
	else
		search(core, price, bound, effort, chosen);
	mr_free(is_kept);
	mr_drop_redundant(core, chosen);
}
