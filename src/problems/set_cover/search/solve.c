/*
 * solve.c
 *	  Solves a set cover held in memory, after Caprara, Fischetti and Toth: price
 *	  the elements, then search among the sets of least reduced cost.
 */
#include "postgres.h"

#include "core/sort.h"
#include "problems/set_cover/search/lagrangian.h"
#include "problems/set_cover/search/row_weighting.h"
#include "problems/set_cover/search/solve.h"

/* The search keeps about this many of the best sets of each element. */
#define SETS_PER_ELEMENT 6
#define LEAST_SEARCHED_SETS 1000

static void
keep_cheapest_of(const MrCoverKernel *kernel, const double *merit, uint32 element, uint32 quota,
				 double *scratch, bool *is_kept)
{
	const MrGraph *graph = &kernel->graph;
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
choose_promising_sets(const MrCoverKernel *kernel, const double *price, int effort,
					  MrRandom *random, const bool *chosen)
{
	bool *is_kept = mr_array(kernel->budget, bool, kernel->set_count);
	double *merit = mr_array(kernel->budget, double, kernel->set_count);
	double *scratch = mr_array(kernel->budget, double, kernel->set_count);
	double threshold;

	/* The noise breaks ties. */
	for (uint32 set = 0; set < kernel->set_count; set++)
		scratch[set] = merit[set] = kernel->cost[set] * 1e-18 * (uint32) mr_random(random) -
									mr_reduced_cost(kernel, price, set);
	threshold = mr_select(scratch, kernel->set_count,
						  Min(LEAST_SEARCHED_SETS * (uint32) effort, kernel->set_count) - 1);
	for (uint32 set = 0; set < kernel->set_count; set++)
		is_kept[set] = chosen[set] || merit[set] >= threshold;
	for (uint32 element = kernel->set_count; element < kernel->graph.vertex_count; element++)
		keep_cheapest_of(kernel, merit, element, SETS_PER_ELEMENT + effort, scratch, is_kept);
	mr_free(scratch);
	mr_free(merit);
	return is_kept;
}

static MrSteps
allow(MrKernelEffort effort, int64 items, int64 passes, int64 ceiling, int64 per_item)
{
	return mr_allowance(effort.level, items, passes, ceiling / effort.kernels, per_item);
}

static void
search(const MrCoverKernel *kernel, const double *price, double bound, MrKernelEffort effort,
	   bool *chosen)
{
	int64 size = 100 + mr_arc_count(&kernel->graph);

	mr_cover_by_prices(kernel, price, allow(effort, size, 100, 40000000, 2), effort.random, chosen);
	mr_cover_by_row_weighting(kernel, bound * (1 + 1e-4), allow(effort, size, 5000, 400000000, 20),
							  effort.random, chosen);
}

static void
search_among(const MrCoverKernel *kernel, const bool *is_kept, int64 size, const double *price,
			 double bound, MrKernelEffort effort, bool *chosen)
{
	MrEdges memberships = mr_edges_create(kernel->budget, size, false);
	MrCoverKernel part;
	double *part_price;
	bool *part_chosen;

	for (uint32 set = 0; set < kernel->set_count; set++)
	{
		CHECK_FOR_INTERRUPTS();
		for (uint32 arc = kernel->graph.first[set];
			 is_kept[set] && arc < kernel->graph.first[set + 1]; arc++)
			mr_edges_append(&memberships, mr_edge(set, kernel->graph.neighbor[arc]), 0);
	}
	part = mr_cover_kernel_build(kernel->budget, &memberships, kernel->graph.vertex_count,
								 kernel->cost, 1);
	part_price = mr_array(kernel->budget, double, part.graph.vertex_count);
	part_chosen = mr_array(kernel->budget, bool, part.set_count);
	for (uint32 v = 0; v < part.graph.vertex_count; v++)
		part_price[v] = price[part.origin[v]];
	for (uint32 set = 0; set < part.set_count; set++)
		part_chosen[set] = chosen[part.origin[set]];
	search(&part, part_price, bound, effort, part_chosen);
	for (uint32 set = 0; set < part.set_count; set++)
		chosen[part.origin[set]] = part_chosen[set];
	mr_free(part_chosen);
	mr_free(part_price);
	mr_cover_kernel_free(&part);
}

void
mr_solve_cover_kernel(const MrCoverKernel *kernel, MrKernelEffort effort, bool *chosen,
					  double *price)
{
	int64 memberships = mr_arc_count(&kernel->graph) / 2;
	double bound = mr_price_elements(
		kernel, allow(effort, memberships + kernel->graph.vertex_count, 1000, 400000000, 40),
		price);
	bool *is_kept = choose_promising_sets(kernel, price, effort.level, effort.random, chosen);
	int64 kept = 0;

	for (uint32 set = 0; set < kernel->set_count; set++)
		kept += is_kept[set] ? mr_degree(&kernel->graph, set) : 0;
	if (kept <= memberships * 3 / 4)
		search_among(kernel, is_kept, kept, price, bound, effort, chosen);
	else
		search(kernel, price, bound, effort, chosen);
	mr_free(is_kept);
	mr_drop_redundant(kernel, chosen);
}
