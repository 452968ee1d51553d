/*
 * exact.c
 *	  The fewest colours for a tiny graph.
 *
 * Branch and bound in DSATUR's order (Brelaz, 1979) from a maximum clique, with
 * backjumping.  It is slow to see that many alike vertices cannot share few
 * colours, which the fractional chromatic number shows at once.
 */
#include "postgres.h"

#include "port/pg_bitutils.h"

#include "problems/coloring/vertex/search/exact.h"

/* Weights fall by one part in 2^SHIFT a round.  Finer comes closer, but needs more rounds. */
#define DISCOUNT_SHIFT 8
#define FRACTIONAL_ROUNDS 50000
#define FRACTIONAL_STEPS 10000000
#define FULL_WEIGHT (UINT64CONST(1) << 40)

typedef struct Search
{
	const MrTinySet *adjacent;
	uint32 degree[MR_TINY_VERTICES];
	uint32 colors;
	MrTinySet blocked[MR_TINY_VERTICES]; /* by colour from 0: the vertices beside it */
	uint32 color[MR_TINY_VERTICES];
	MrSteps steps;
} Search;

typedef struct Packing
{
	const MrTinySet *adjacent;
	uint64 weight[MR_TINY_VERTICES];
	uint64 heaviest;
	MrTinySet members;
	MrSteps steps;
} Packing;

/* Counts the colours beside all vertices at once, a binary digit to a word. */
static uint32
most_saturated(const Search *search, MrTinySet left, uint32 used)
{
	MrTinySet digits[6] = {0};
	uint32 chosen;

	for (uint32 c = 0; c < used; c++)
	{
		for (MrTinySet carry = search->blocked[c], *digit = digits; carry != 0; digit++)
		{
			*digit ^= carry;
			carry &= ~*digit;
		}
	}
	for (int i = lengthof(digits); i-- > 0;)
		left = (left & digits[i]) != 0 ? left & digits[i] : left;
	chosen = pg_rightmost_one_pos32(left);
	mr_foreach_member (v, left)
		chosen = search->degree[v] > search->degree[chosen] ? v : chosen;
	return chosen;
}

/* Returns 0 once all are coloured, and otherwise some of "left" that cannot all be. */
static MrTinySet
extend(Search *search, MrTinySet left, uint32 used)
{
	uint32 v;
	MrTinySet culprits;

	if (left == 0 || !mr_spend(&search->steps, 1))
		return left;
	v = most_saturated(search, left, used);
	culprits = 1U << v;
	for (uint32 c = 0; c < Min(used + 1, search->colors); c++)
	{
		MrTinySet blocked = search->blocked[c];
		MrTinySet failed;

		if (blocked >> v & 1)
			continue;
		search->color[v] = c + 1;
		search->blocked[c] |= search->adjacent[v];
		failed = extend(search, left & ~(1U << v), Max(used, c + 1));
		search->blocked[c] = blocked;

		/* If this colour took nothing from those that failed, they fail with any other. */
		if ((failed & search->adjacent[v] & ~blocked) == 0)
			return failed;
		culprits |= failed;
	}
	return culprits;
}

uint32
mr_color_exactly(const MrTinyGraph *graph, uint32 bound, MrSteps steps, MrColoring *coloring)
{
	Search search = {.adjacent = graph->neighbors, .steps = steps};
	MrTinySet clique = mr_maximum_tiny_clique(graph);
	uint32 used = 0;

	for (uint32 v = 0; v < graph->count; v++)
		search.degree[v] = pg_popcount32(graph->neighbors[v]);
	mr_foreach_member (v, clique)
	{
		search.blocked[used] = graph->neighbors[v];
		search.color[v] = ++used;
	}
	bound = Max(bound, used);
	while (coloring->count > bound)
	{
		search.colors = coloring->count - 1;
		if (extend(&search, mr_all_vertices(graph) & ~clique, used) != 0)
			return search.steps.left > 0 ? coloring->count : bound;
		coloring->count = 0;
		for (uint32 v = 0; v < graph->count; v++)
		{
			coloring->color[v] = search.color[v];
			coloring->count = Max(coloring->count, search.color[v]);
		}
	}
	return bound;
}

static uint64
weight_of(const Packing *packing, MrTinySet set)
{
	uint64 total = 0;

	mr_foreach_member (v, set)
		total += packing->weight[v];
	return total;
}

static void
find_heaviest_class(Packing *packing, MrTinySet members, uint64 weight, MrTinySet candidates)
{
	uint64 reach = weight + weight_of(packing, candidates);

	(void) mr_spend(&packing->steps, 1);
	if (weight > packing->heaviest)
	{
		packing->heaviest = weight;
		packing->members = members;
	}
	while (candidates != 0 && reach > packing->heaviest)
	{
		int v = pg_rightmost_one_pos32(candidates);

		candidates &= candidates - 1;
		find_heaviest_class(packing, members | 1U << v, weight + packing->weight[v],
							candidates & ~packing->adjacent[v]);
		reach -= packing->weight[v];
	}
}

/*
 * Under any weights, the colours are at least the total over the heaviest possible
 * class.  Making that class lighter again and again leads to nearly the best weights.
 */
uint32
mr_fractional_bound(const MrTinyGraph *graph)
{
	Packing packing = {.adjacent = graph->neighbors, .steps = {FRACTIONAL_STEPS}};
	MrTinySet all = mr_all_vertices(graph);
	uint64 bound = 0;

	for (uint32 v = 0; v < graph->count; v++)
		packing.weight[v] = FULL_WEIGHT;
	for (int round = 0; round < FRACTIONAL_ROUNDS && packing.steps.left > 0; round++)
	{
		uint64 total = weight_of(&packing, all);

		packing.heaviest = 0;
		find_heaviest_class(&packing, 0, 0, all);
		if (packing.heaviest > 0)
			bound = Max(bound, (total + packing.heaviest - 1) / packing.heaviest);
		mr_foreach_member (v, packing.members)
			packing.weight[v] -= packing.weight[v] >> DISCOUNT_SHIFT;
		mr_foreach_member (v, total < FULL_WEIGHT ? all : 0)
			packing.weight[v] *= 2;
	}
	return (uint32) bound;
}
