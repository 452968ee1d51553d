/*
 * bound.c
 *	  Bounds a colouring by a clique.
 *
 * A graph too large to search has its clique sought among the vertices of highest degree.
 */
#include "postgres.h"

#include "problems/clique/clique.h"
#include "problems/coloring/vertex/search/bound.h"
#include "problems/coloring/vertex/search/core.h"

/* Getting ready costs about this many steps an arc, so the steps decide how many it can take. */
#define SETUP_STEPS_PER_ARC 4

/* Beside the search's own: the part's two first[] and the clique's members. */
#define PART_VERTEX_BYTES ((int64) (sizeof(int64) + 2 * sizeof(uint32)) + MR_CLIQUE_VERTEX_BYTES)
#define SEARCH_ARC_BYTES ((MR_CLIQUE_EDGE_BYTES + 1) / 2)

static uint32
search_neighbors(MrBudget *budget, const MrNeighbors *neighbors, uint32 known, uint32 colors,
				 MrSteps steps, MrRandom *random)
{
	MrGraph graph = mr_graph_of(budget, neighbors);
	MrClique clique = {known, mr_array(budget, uint32, graph.vertex_count)};
	MrCliqueSearch *search = mr_clique_search_create(budget, &graph, random, &clique);

	(void) mr_search_clique(search, steps, steps, colors);
	mr_clique_search_free(search);
	mr_free(clique.members);
	mr_free(graph.first);
	return clique.size;
}

/* Numbers the vertices of highest degree, as many as have "most_arcs" and fit.  Returns how many.
 */
static uint32
number_highest_degrees(MrBudget *budget, const MrNeighbors *neighbors, int64 most_arcs,
					   uint32 *number)
{
	uint32 *with_degree = mr_array0(budget, uint32, neighbors->max_degree + 1);
	int64 room = mr_room(budget);
	uint32 count = 0;

	for (uint32 v = 0; v < neighbors->vertex_count; v++)
		with_degree[mr_neighbor_count(neighbors, v)]++;
	for (int64 degree = neighbors->max_degree; degree > 0; degree--)
	{
		int64 bytes = PART_VERTEX_BYTES + degree * (int64) (sizeof(uint32) + SEARCH_ARC_BYTES);

		with_degree[degree] =
			(uint32) Min(with_degree[degree], Min(most_arcs / degree, room / bytes));
		most_arcs -= with_degree[degree] * degree;
		room -= with_degree[degree] * bytes;
	}
	with_degree[0] = 0;
	for (uint32 v = 0; v < neighbors->vertex_count; v++)
	{
		uint32 *places = &with_degree[mr_neighbor_count(neighbors, v)];

		number[v] = *places > 0 ? count++ : MR_NONE;
		*places -= *places > 0;
	}
	mr_free(with_degree);
	return count;
}

uint32
mr_find_clique_bound(MrBudget *budget, MrNeighbors *neighbors, uint32 known, uint32 colors,
					 MrSteps steps, MrRandom *random)
{
	int64 count = neighbors->vertex_count;
	int64 most_arcs = Min(steps.left / SETUP_STEPS_PER_ARC, MR_MAX_GRAPH_EDGES);
	uint32 *number;

	if (neighbors->tape == NULL && neighbors->arc_count <= most_arcs &&
		count * PART_VERTEX_BYTES + neighbors->arc_count * SEARCH_ARC_BYTES <= mr_room(budget))
		return search_neighbors(budget, neighbors, known, colors, steps, random);
	if (count * (int64) (2 * sizeof(uint32)) > mr_room(budget))
		return known;
	number = mr_array(budget, uint32, count);
	if (number_highest_degrees(budget, neighbors, most_arcs, number) > known)
	{
		MrNeighbors part = mr_induce(budget, neighbors, number);

		known = search_neighbors(budget, &part, known, colors, steps, random);
		mr_neighbors_free(&part);
	}
	mr_free(number);
	return known;
}
