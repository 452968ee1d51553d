/*
 * search.c
 *	  Finds a large clique in a graph held in memory, and bounds the largest.
 *
 * Local search finds large cliques but proves nothing.  Branch and bound proves,
 * and is the quicker the larger a clique it starts from.  So they take turns.
 */
#include "postgres.h"

#include "problems/clique/search/branch_and_bound.h"
#include "problems/clique/search/penalties.h"
#include "problems/clique/search/search.h"
#include "problems/clique/search/swaps.h"

/* A first turn with one part in this many of the steps settles most easy graphs. */
#define FIRST_TURN_SHARE 16

/* With more vertices than this for each neighbour, lists are quicker to go over than bits. */
#define SPARSEST_MATRIX 64

struct MrCliqueSearch
{
	MrBudget *budget;
	const MrGraph *graph;
	MrRandom *random;
	MrClique *best;
	uint32 *order;
	uint32 *core;
	MrBranching *branching;
	MrPhasedSearch phased; /* once it has vertices */
	uint32 bound;
};

MrCliqueSearch *
mr_clique_search_create(MrBudget *budget, const MrGraph *graph, MrRandom *random, MrClique *best)
{
	MrCliqueSearch *search = mr_array(budget, MrCliqueSearch, 1);

	*search = (MrCliqueSearch){.budget = budget,
							   .graph = graph,
							   .random = random,
							   .best = best,
							   .order = mr_array(budget, uint32, graph->vertex_count),
							   .core = mr_array(budget, uint32, graph->vertex_count)};
	mr_peel(budget, graph, search->order, search->core);
	search->branching = mr_branching_create(budget, graph, search->order, best);
	return search;
}

void
mr_clique_search_free(MrCliqueSearch *search)
{
	mr_phased_search_free(&search->phased);
	mr_branching_free(search->branching);
	mr_free(search->core);
	mr_free(search->order);
	mr_free(search);
}

/* Among the inner cores.  A vertex of a lower core than the best's size is in no larger clique. */
static void
search_locally(MrCliqueSearch *search, MrSteps steps)
{
	const uint32 *end = search->order + search->graph->vertex_count;
	const uint32 *inner = search->order;
	uint32 highest = search->core[end[-1]];
	uint32 count;

	while (inner < end - 1 && search->core[*inner] < Max(highest / 2, search->best->size))
		inner++;
	count = (uint32) (end - inner);
	if (search->phased.vertices == NULL && count <= (uint64) highest * SPARSEST_MATRIX &&
		mr_phased_search_bytes(count) <=
			mr_room(search->budget) - search->graph->vertex_count * (int64) (2 * sizeof(uint32)))
		search->phased =
			mr_phased_search_in_graph(search->budget, search->graph, inner, count, search->random);
	if (search->phased.vertices)
		mr_search_in_phases(&search->phased, steps, search->bound, search->best);
	else
		mr_swap_into_clique(search->budget, search->graph, inner, count, steps, search->random,
							search->best);
}

/* A search that was cut short may have left room for more members. */
static void
extend_greedily(MrBudget *budget, const MrGraph *graph, MrClique *clique)
{
	uint32 *hits = mr_array0(budget, uint32, graph->vertex_count);

	for (uint32 i = 0; i < clique->size; i++)
	{
		uint32 common = MR_NONE;

		CHECK_FOR_INTERRUPTS();
		mr_foreach_arc (arc, graph, clique->members[i])
		{
			if (++hits[graph->neighbor[arc]] == clique->size)
				common = graph->neighbor[arc];
		}
		if (common != MR_NONE)
			clique->members[clique->size++] = common;
	}
	mr_free(hits);
}

static void
take_turn(MrCliqueSearch *search, MrSteps steps, MrSteps local_steps)
{
	uint32 bound;

	if (search->best->size >= search->bound)
		return;

	/* One descent from each root often settles a sparse graph, and otherwise helps to prune. */
	bound = mr_descend_from_roots(search->branching, &steps);
	search->bound = Min(search->bound, bound);
	if (search->best->size < search->bound)
		search_locally(search, local_steps);
	if (search->best->size < search->bound)
		bound = mr_exhaust_roots(search->branching, &steps);
	search->bound = Min(search->bound, bound);
}

uint32
mr_search_clique(MrCliqueSearch *search, MrSteps steps, MrSteps local_steps, uint32 known_bound)
{
	uint32 given = search->best->size;

	search->bound = known_bound;
	take_turn(search, (MrSteps){steps.left / FIRST_TURN_SHARE},
			  (MrSteps){local_steps.left / FIRST_TURN_SHARE});
	take_turn(search, steps, local_steps);
	if (search->best->size > given)
		extend_greedily(search->budget, search->graph, search->best);
	return search->bound;
}
