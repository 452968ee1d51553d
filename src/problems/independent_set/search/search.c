/*
 * search.c
 *	  Chooses and runs the searches that suit a component.
 *
 * The searches add whole numbers, so that their sums are exact.  Where those
 * cannot tell the light vertices apart, the component is searched scale by
 * scale: each time the heavier vertices stay as the search before left them.
 */
#include "postgres.h"

#include <math.h>

#include "problems/independent_set/search/bipartite.h"
#include "problems/independent_set/search/search.h"
#include "problems/independent_set/search/tabu.h"

/* The heaviest vertex of a scale weighs this many units. */
#define TOP_UNITS 0x1p31

/* A vertex of fewer units is too coarse, and calls for a lower scale. */
#define COARSE_UNITS 0x1p7

/* That scale starts here, so that its vertices can still trade with rather heavier ones. */
#define NEXT_TOP_UNITS 0x1p17

/*
 * No temperature gets from one side of a dense bipartite part to the other, but a new
 * start may, and in a clustered graph each start wins in a few clusters.  So a search
 * of enough passes adds short ones, until PATIENCE in a row have gained nothing.
 */
#define MOST_RESTARTS 48
#define PATIENCE 24
#define RESTART_SHARE 0.025
#define PASSES_FOR_RESTARTS 200

/* Where tabu search suits, annealing gets only this share of the steps, to give it a start. */
#define ANNEALING_SHARE 0.05

typedef void (*Method)(const MrSubgraph *subgraph, const uint32 *weight, double passes,
					   MrRandom *random, bool *in_set);

typedef struct Search
{
	const MrSubgraph *component;
	double passes;
	MrRandom *random;
	bool *in_set;
	uint32 *units; /* 0 for a vertex that takes no part */
	bool *offer;
} Search;

/* Sets the units of the free vertices up to "limit".  Returns the next limit, or 0. */
static double
choose_scale(Search *search, double limit)
{
	const MrGraph *graph = &search->component->graph;
	const double *weight = search->component->weight;
	double top = 0;
	bool is_coarse = false;

	for (uint32 v = 0; v < graph->vertex_count; v++)
		search->units[v] = weight[v] <= limit;
	for (uint32 v = 0; v < graph->vertex_count; v++)
	{
		if (weight[v] <= limit || !search->in_set[v])
			continue;
		CHECK_FOR_INTERRUPTS();
		mr_foreach_arc (arc, graph, v)
			search->units[graph->neighbor[arc]] = 0;
	}
	for (uint32 v = 0; v < graph->vertex_count; v++)
		top = search->units[v] ? Max(top, weight[v]) : top;
	for (uint32 v = 0; v < graph->vertex_count; v++)
	{
		if (search->units[v] == 0)
			continue;
		search->units[v] = (uint32) (weight[v] / top * TOP_UNITS);
		is_coarse |= search->units[v] < COARSE_UNITS;
	}
	return is_coarse ? top * (NEXT_TOP_UNITS / TOP_UNITS) : 0;
}

/* Returns whether the set gained. */
static bool
try_method(Search *search, Method method, double share, bool starts_afresh)
{
	for (uint32 v = 0; v < search->component->graph.vertex_count; v++)
		search->offer[v] = !starts_afresh && search->in_set[v] && search->units[v] > 0;
	method(search->component, search->units, share * search->passes, search->random, search->offer);
	return mr_merge_sets(search->component, search->offer, search->in_set);
}

static void
restart_while_it_pays(Search *search)
{
	for (int i = 0, fruitless = 0; i < MOST_RESTARTS && fruitless < PATIENCE; i++)
		fruitless = try_method(search, mr_anneal, RESTART_SHARE, true) ? 0 : fruitless + 1;
}

static void
search_scale(Search *search)
{
	bool is_dense = mr_suits_tabu_search(search->component);

	(void) try_method(search, mr_anneal, is_dense ? ANNEALING_SHARE : 1, false);
	if (is_dense)
		(void) try_method(search, mr_tabu_search, 1, false);
	else if (search->passes > PASSES_FOR_RESTARTS)
		restart_while_it_pays(search);
}

bool
mr_search_component(const MrSubgraph *component, double passes, MrRandom *random, bool *in_set)
{
	uint32 count = component->graph.vertex_count;
	Search search = {component,
					 passes,
					 random,
					 in_set,
					 mr_array(component->budget, uint32, count),
					 mr_array(component->budget, bool, count)};
	bool is_solved = mr_solve_bipartite(component, passes, search.offer);

	if (is_solved)
		(void) mr_merge_sets(component, search.offer, in_set);
	for (double limit = INFINITY; !is_solved && limit > 0;)
	{
		limit = choose_scale(&search, limit);
		search_scale(&search);
	}
	mr_free(search.offer);
	mr_free(search.units);
	return is_solved;
}
