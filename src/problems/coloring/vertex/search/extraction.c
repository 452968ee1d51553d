/*
 * extraction.c
 *	  Colours a dense graph by taking out one large independent set after another,
 *	  as XRLF does (Johnson, Aragon, McGeoch and Schevon, 1991).
 *
 * Where colour classes are small, finding large ones beats moving vertices among
 * them.  The last vertices would make poor classes, so tabu search colours those.
 */
#include "postgres.h"

#include "problems/clique/clique.h"
#include "problems/coloring/vertex/greedy.h"
#include "problems/coloring/vertex/search/extraction.h"
#include "problems/coloring/vertex/search/tabu.h"

/* About as many vertices as tabu search colours well in a short time. */
#define REMAINDER 200

/* The remainder gets one part in this many of the steps. */
#define REMAINDER_SHARE 4

/* With more vertices than this for each neighbour, the classes are too large to search for. */
#define SPARSEST 16

/* With colours within this many percent of a clique, the cliques decide and large classes do not.
 */
#define CLIQUE_MARGIN_PERCENT 50

typedef struct Extraction
{
	MrWalk walk;
	uint32 *degree; /* among the vertices left */
	uint32 *left;
	uint32 left_count;
	MrClique best;
} Extraction;

bool
mr_extraction_suits(const MrBudget *budget, const MrNeighbors *neighbors, uint32 colors,
					uint32 clique)
{
	int64 count = neighbors->vertex_count;
	int64 remainder_bytes = REMAINDER * (REMAINDER * (int64) sizeof(uint32) + MR_CORE_VERTEX_BYTES);

	return count > 3 * REMAINDER / 2 && neighbors->arc_count >= count * count / SPARSEST &&
		   colors * (int64) 100 > clique * (int64) (100 + CLIQUE_MARGIN_PERCENT) &&
		   Max(mr_walk_bytes(count), remainder_bytes) + count * (int64) (4 * sizeof(uint32)) <=
			   mr_room(budget);
}

/* Of equally large sets, the one that takes the most edges with it leaves the easiest graph. */
static void
find_class(Extraction *state, int64 steps)
{
	MrWalk *walk = &state->walk;
	uint64 most_edges = 0;

	state->best.size = 0;
	walk->steps.left = steps;
	mr_walk_clear(walk);
	do
	{
		uint64 edges = 0;

		mr_walk_force(walk, state->left[mr_random_below(walk->random, state->left_count)]);
		mr_walk_climb(walk, NULL);
		if (walk->size < state->best.size)
			continue;
		for (uint32 i = 0; i < walk->size; i++)
			edges += state->degree[walk->members[i]];
		if (walk->size == state->best.size && edges <= most_edges)
			continue;
		most_edges = edges;
		state->best.size = walk->size;
		memcpy(state->best.members, walk->members, walk->size * sizeof(uint32));
	} while (walk->steps.left > 0);
}

static void
take_class(Extraction *state, MrNeighbors *neighbors, MrColoring *coloring)
{
	uint32 kept = 0;

	coloring->count++;
	for (uint32 i = 0; i < state->best.size; i++)
	{
		uint32 v = state->best.members[i];
		const uint32 *list = mr_neighbors_of(neighbors, v);

		coloring->color[v] = coloring->count;
		mr_clear_bit(state->walk.allowed, v);
		for (uint32 j = 0; j < mr_neighbor_count(neighbors, v); j++)
			state->degree[list[j]]--;
	}
	for (uint32 i = 0; i < state->left_count; i++)
	{
		state->left[kept] = state->left[i];
		kept += coloring->color[state->left[i]] == 0;
	}
	state->left_count = kept;
}

static void
extract_classes(MrBudget *budget, MrNeighbors *neighbors, int64 steps_per_class, MrRandom *random,
				MrColoring *coloring)
{
	uint32 count = neighbors->vertex_count;
	Extraction state = {.walk = mr_walk_create(budget, count, random),
						.degree = mr_array(budget, uint32, count),
						.left = mr_array(budget, uint32, count),
						.left_count = count,
						.best = {0, mr_array(budget, uint32, count)}};

	for (uint32 v = 0; v < count; v++)
	{
		const uint32 *list = mr_neighbors_of(neighbors, v);

		CHECK_FOR_INTERRUPTS();
		state.left[v] = v;
		state.degree[v] = mr_neighbor_count(neighbors, v);
		for (uint32 i = 0; i < state.degree[v]; i++)
			mr_set_bit(mr_conflicts_of(&state.walk, v), list[i]);
	}
	while (state.left_count > REMAINDER)
	{
		/* The more vertices are left, the more there is to find. */
		find_class(&state, 2 * steps_per_class * state.left_count / count);
		take_class(&state, neighbors, coloring);
	}
	mr_free(state.best.members);
	mr_free(state.left);
	mr_free(state.degree);
	mr_walk_free(&state.walk);
}

static void
color_by_search(MrBudget *budget, MrNeighbors *neighbors, MrSteps steps, MrRandom *random,
				MrColoring *coloring)
{
	MrCores cores;
	uint32 clique;

	for (uint32 v = 0; v < neighbors->vertex_count; v++)
		coloring->color[v] = ++coloring->count;
	clique = mr_try_dsatur(budget, neighbors, 1, (MrSteps){0}, random, coloring);
	cores = mr_cores_create(budget, neighbors);
	mr_take_colors_away(&cores, mr_color_by_tabu, clique, steps, random, coloring);
	mr_cores_free(&cores);
}

static void
color_remainder(MrBudget *budget, MrNeighbors *neighbors, MrSteps steps, MrRandom *random,
				MrColoring *coloring)
{
	uint32 *number = mr_array(budget, uint32, neighbors->vertex_count);
	MrColoring of_part = {mr_array(budget, uint32, REMAINDER), 0};
	uint32 count = 0;

	for (uint32 v = 0; v < neighbors->vertex_count; v++)
		number[v] = coloring->color[v] == 0 ? count++ : MR_NONE;
	if (count > 0)
	{
		MrNeighbors part = mr_induce(budget, neighbors, number);

		color_by_search(budget, &part, steps, random, &of_part);
		mr_neighbors_free(&part);
	}
	for (uint32 v = 0; v < neighbors->vertex_count; v++)
	{
		if (number[v] != MR_NONE)
			coloring->color[v] = coloring->count + of_part.color[number[v]];
	}
	coloring->count += of_part.count;
	mr_free(of_part.color);
	mr_free(number);
}

void
mr_color_by_extraction(MrBudget *budget, MrNeighbors *neighbors, MrSteps steps, MrRandom *random,
					   MrColoring *coloring)
{
	MrColoring fresh = {mr_array0(budget, uint32, neighbors->vertex_count), 0};
	MrSteps for_remainder = {steps.left / REMAINDER_SHARE};

	extract_classes(budget, neighbors, (steps.left - for_remainder.left) / coloring->count, random,
					&fresh);
	color_remainder(budget, neighbors, for_remainder, random, &fresh);
	mr_keep_better(coloring, fresh, neighbors->vertex_count);
}
