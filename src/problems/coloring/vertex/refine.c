/*
 * refine.c
 *	  DSATUR, then Culberson's iterated greedy, then tabu search.
 *
 * The first two read one vertex's neighbours at a time, so they work as well
 * when those are on a tape.
 */
#include "postgres.h"

#include "core/compat.h"
#include "core/heap.h"
#include "core/sort.h"
#include "problems/clique/clique.h"
#include "problems/coloring/vertex/refine.h"
#include "problems/coloring/vertex/tabu.h"

/* What fetching one vertex's neighbours counts as. */
#define TAPE_READ_STEPS 512
#define MEMORY_READ_STEPS 80

typedef struct Saturation
{
	uint64 *seen; /* by vertex: a bit for each colour beside it, wrapping round if need be */
	Size words;
	MrHeap heap; /* by saturation, then degree */
} Saturation;

static int64
steps_of_pass(const MrNeighbors *neighbors)
{
	return neighbors->arc_count +
		   neighbors->vertex_count *
			   (int64) (neighbors->tape ? TAPE_READ_STEPS : MEMORY_READ_STEPS);
}

static void
saturate(Saturation *state, const uint32 *neighbors, uint32 count, uint32 color)
{
	Size word = color / 64 % state->words;
	uint64 bit = UINT64CONST(1) << (color % 64);

	for (uint32 i = 0; i < count; i++)
	{
		uint64 *seen = &state->seen[neighbors[i] * state->words + word];

		if (*seen & bit)
			continue;
		*seen |= bit;
		mr_heap_set(&state->heap, neighbors[i],
					mr_heap_key(&state->heap, neighbors[i]) + mr_sort_key(1, 0));
	}
}

/* Its first vertices are a clique for as long as each needs a new colour; returns how many. */
static uint32
dsatur(MrBudget *budget, MrNeighbors *neighbors, uint32 expected_colors, MrRandom *noise,
	   MrColoring *coloring)
{
	uint32 count = neighbors->vertex_count;
	MrPalette palette = mr_palette_create(budget, count);
	Saturation state = {.heap = mr_heap_create(budget, count)};
	uint32 clique = 0;

	state.words = Max(Min(expected_colors / 64 + 1, mr_room(budget) / count / 8), 1);
	state.seen = mr_array0(budget, uint64, count * state.words);
	for (uint32 v = 0; v < count; v++)
		mr_heap_set(
			&state.heap, v,
			mr_neighbor_count(neighbors, v) +
				(noise ? mr_random_below(noise, 2 + mr_neighbor_count(neighbors, v) / 4) : 0));
	for (uint32 done = 0; done < count; done++)
	{
		uint32 v = mr_heap_pop(&state.heap);
		const uint32 *list = mr_neighbors_of(neighbors, v);

		for (uint32 i = 0; i < mr_neighbor_count(neighbors, v); i++)
			mr_prefetch(&state.seen[list[i] * state.words]);
		coloring->color[v] =
			mr_first_fit(&palette, coloring->color, list, mr_neighbor_count(neighbors, v));
		coloring->count = Max(coloring->count, coloring->color[v]);
		clique += clique == done && coloring->color[v] == done + 1;
		memset(&state.seen[v * state.words], 0xff, state.words * sizeof(uint64));
		saturate(&state, list, mr_neighbor_count(neighbors, v), coloring->color[v]);
	}
	mr_free(state.seen);
	mr_heap_free(&state.heap);
	mr_free(palette.seen_by);
	return clique;
}

/* Ties decide its result, so a small graph gets many tries.  Returns a clique's size. */
static uint32
try_dsatur(MrBudget *budget, MrNeighbors *neighbors, MrSteps steps, MrRandom *random,
		   MrColoring *coloring)
{
	uint32 count = neighbors->vertex_count;
	uint32 least = 0;

	for (int tries = 0;
		 coloring->count > least && (mr_spend(&steps, 2 * steps_of_pass(neighbors)) || tries == 0);
		 tries++)
	{
		MrColoring fresh = {mr_array0(budget, uint32, count), 0};
		uint32 clique = dsatur(budget, neighbors, Min(coloring->count, neighbors->max_degree + 1),
							   tries > 0 ? random : NULL, &fresh);

		least = Max(least, clique);
		if (fresh.count < coloring->count)
		{
			memcpy(coloring->color, fresh.color, count * sizeof(uint32));
			coloring->count = fresh.count;
		}
		mr_free(fresh.color);
	}
	return least;
}

/* Colouring greedily a class at a time never needs more colours, whatever the order of classes. */
static void
recolor_by_classes(MrBudget *budget, MrNeighbors *neighbors, MrRandom *random, MrColoring *coloring)
{
	uint32 count = neighbors->vertex_count;
	MrPalette palette = mr_palette_create(budget, count);
	uint64 *order = mr_array(budget, uint64, count);
	uint64 salt = mr_random(random);

	for (uint32 v = 0; v < count; v++)
	{
		uint32 color = coloring->color[v];

		order[v] =
			mr_sort_key(salt % 4 > 0 ? ~color : (uint32) ((color + (salt >> 32)) * (salt | 1)), v);
		coloring->color[v] = 0;
	}
	mr_sort(budget, order, NULL, count);
	coloring->count = 0;
	for (uint32 i = 0; i < count; i++)
	{
		uint32 v = (uint32) order[i];

		coloring->color[v] = mr_first_fit(&palette, coloring->color, mr_neighbors_of(neighbors, v),
										  mr_neighbor_count(neighbors, v));
		coloring->count = Max(coloring->count, coloring->color[v]);
	}
	mr_free(order);
	mr_free(palette.seen_by);
}

static void
iterate_greedily(MrBudget *budget, MrNeighbors *neighbors, uint32 least, MrSteps steps,
				 MrRandom *random, MrColoring *coloring)
{
	while (coloring->count > least && mr_spend(&steps, steps_of_pass(neighbors)))
		recolor_by_classes(budget, neighbors, random, coloring);
}

static uint32
search_in_memory(MrBudget *budget, MrNeighbors *neighbors, int effort, uint32 least,
				 MrRandom *random, MrColoring *coloring)
{
	uint32 count = neighbors->vertex_count;
	MrGraph graph = {count, mr_array(budget, uint32, count + 1), neighbors->held, NULL};
	MrClique clique = {least, mr_array(budget, uint32, count)};
	int64 size = count + neighbors->arc_count;

	for (uint32 v = 0; v <= count; v++)
		graph.first[v] = (uint32) neighbors->first[v];
	if (MR_CLIQUE_VERTEX_BYTES * (int64) count + MR_CLIQUE_EDGE_BYTES * neighbors->arc_count / 2 <=
		mr_room(budget))
		(void) mr_search_clique(budget, &graph, mr_allowance(effort, size, 200, 6000000, 0), random,
								&clique);
	mr_free(clique.members);
	mr_recolor_by_tabu(budget, &graph, clique.size, mr_allowance(effort, size, 5000, 60000000, 0),
					   random, coloring);
	mr_free(graph.first);
	return clique.size;
}

uint32
mr_refine_coloring(MrBudget *budget, MrNeighbors *neighbors, int effort, MrRandom *random,
				   MrColoring *coloring)
{
	int64 size = neighbors->vertex_count + neighbors->arc_count;
	uint32 least = try_dsatur(budget, neighbors, mr_allowance(effort, size, 200, 30000000, 0),
							  random, coloring);

	iterate_greedily(budget, neighbors, least, mr_allowance(effort, size, 500, 25000000, 0), random,
					 coloring);

	/* On a large graph the searches would use up their steps in getting ready. */
	if (coloring->count > least && neighbors->tape == NULL &&
		size <= (int64) 4000000 << (effort - 1))
		least = search_in_memory(budget, neighbors, effort, least, random, coloring);
	return least;
}
