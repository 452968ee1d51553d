/*
 * penalties.c
 *	  Phased local search, after Pullan, "Phased local search for the maximum
 *	  clique problem" (2006).
 *
 * No one way of choosing among equal moves suits all graphs, so it takes turns:
 * at random; by highest degree; and by lowest penalty, which a vertex earns by
 * being in the cliques found.  Penalties lead it to cliques of low degree.
 */
#include "postgres.h"

#include "problems/clique/search/penalties.h"

/* Climbs in each phase. */
#define RANDOM_CLIMBS 50
#define PENALTY_CLIMBS 50
#define DEGREE_CLIMBS 100

/* The delay adapts so that this many percent of the vertices have a penalty.  More roam further. */
#define PENALIZED_PERCENT 75

int64
mr_phased_search_bytes(uint32 count)
{
	return mr_walk_bytes(count) + count * (int64) (2 * sizeof(uint32));
}

/* With no edges yet, so every two vertices conflict. */
static MrPhasedSearch
create_search(MrBudget *budget, const uint32 *vertices, uint32 count, MrRandom *random)
{
	MrPhasedSearch search = {.walk = mr_walk_create(budget, count, random),
							 .vertices = vertices,
							 .missing = mr_array(budget, uint32, count),
							 .penalty = mr_array0(budget, uint32, count),
							 .delay = 2};

	for (uint32 i = 0; i < count; i++)
	{
		uint64 *row = mr_conflicts_of(&search.walk, i);

		CHECK_FOR_INTERRUPTS();
		memcpy(row, search.walk.allowed, search.walk.words * sizeof(uint64));
		mr_clear_bit(row, i);
		search.missing[i] = count - 1;
	}
	return search;
}

static inline void
add_arc(MrPhasedSearch *search, uint32 from, uint32 to)
{
	uint64 *row = mr_conflicts_of(&search->walk, from);

	search->missing[from] -= mr_has_bit(row, to);
	mr_clear_bit(row, to);
}

MrPhasedSearch
mr_phased_search_in_graph(MrBudget *budget, const MrGraph *graph, const uint32 *vertices,
						  uint32 count, MrRandom *random)
{
	MrPhasedSearch search = create_search(budget, vertices, count, random);
	uint32 *number = mr_array(budget, uint32, graph->vertex_count);

	memset(number, 0xff, graph->vertex_count * sizeof(uint32));
	for (uint32 i = 0; i < count; i++)
		number[vertices[i]] = i;
	for (uint32 i = 0; i < count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		mr_foreach_arc (arc, graph, vertices[i])
		{
			if (number[graph->neighbor[arc]] != MR_NONE)
				add_arc(&search, i, number[graph->neighbor[arc]]);
		}
	}
	mr_free(number);
	return search;
}

MrPhasedSearch
mr_phased_search_in_matrix(MrBudget *budget, const MrBitMatrix *matrix, MrRandom *random)
{
	MrPhasedSearch search = create_search(budget, NULL, matrix->row_count, random);

	for (uint32 u = 0; u < matrix->row_count; u++)
	{
		CHECK_FOR_INTERRUPTS();
		for (uint32 v = 0; v < matrix->row_count; v++)
		{
			if (!mr_bit_matrix_has(matrix, u, v))
				continue;
			add_arc(&search, u, v);
			add_arc(&search, v, u);
		}
	}
	return search;
}

void
mr_phased_search_free(MrPhasedSearch *search)
{
	mr_walk_free(&search->walk);
	mr_free(search->missing);
	mr_free(search->penalty);
}

static void
penalize_members(MrPhasedSearch *search)
{
	MrWalk *walk = &search->walk;
	uint64 penalized = 0;

	for (uint32 i = 0; i < walk->size; i++)
		search->penalty[walk->members[i]]++;
	if (++search->climbs_since_fall < search->delay)
		return;
	for (uint32 v = 0; v < walk->count; v++)
	{
		search->penalty[v] -= search->penalty[v] > 0;
		penalized += search->penalty[v] > 0;
	}
	walk->steps.left -= walk->count / 2;
	search->climbs_since_fall = 0;
	if (penalized * 100 < (uint64) walk->count * PENALIZED_PERCENT)
		search->delay++;
	else if (search->delay > 1)
		search->delay--;
}

static void
climb_once(MrPhasedSearch *search)
{
	MrWalk *walk = &search->walk;
	uint64 turn = search->climbs++ % (RANDOM_CLIMBS + PENALTY_CLIMBS + DEGREE_CLIMBS);
	const uint32 *cost = NULL;

	if (turn >= RANDOM_CLIMBS + PENALTY_CLIMBS)
		cost = search->missing;
	else if (turn >= RANDOM_CLIMBS)
	{
		cost = search->penalty;
		mr_walk_clear(walk);
	}
	mr_walk_force(walk, mr_random_below(walk->random, walk->count));
	mr_walk_climb(walk, cost);
	penalize_members(search);
}

void
mr_search_in_phases(MrPhasedSearch *search, MrSteps steps, uint32 enough, MrClique *best)
{
	MrWalk *walk = &search->walk;

	for (walk->steps = steps; walk->steps.left > 0 && best->size < enough;)
	{
		climb_once(search);
		if (walk->size <= best->size)
			continue;
		best->size = walk->size;
		for (uint32 i = 0; i < walk->size; i++)
			best->members[i] =
				search->vertices ? search->vertices[walk->members[i]] : walk->members[i];
	}
}
