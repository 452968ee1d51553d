/*
 * clique_cover.c
 *	  A weighted clique cover (Warren and Hicks, 2006).
 *
 * Each clique gets a price, which comes off the weight of all its members, until
 * no weight is left.  An independent set has at most one vertex of a clique, so
 * it weighs at most the sum of the prices.
 */
#include "postgres.h"

#include "core/steps.h"
#include "problems/independent_set/bounds/clique_cover.h"

/*
 * Splitting a weight among several cliques is tighter, but visits its vertex
 * again for each.  It stops after this many steps.
 */
#define SPLITTING_STEPS 40000000

/* A list that is this many times longer than the candidates is searched, not read through. */
#define LONG_LIST 16

/*
 * Looking for a third member takes most of the time, and is in vain where triangles are
 * rare.  After this many failures in a row, only one seed in RETRY_PERIOD looks.
 */
#define PATIENCE 200
#define RETRY_PERIOD 32

/* A seed's neighbours are prefetched this many seeds ahead, and their place twice as many. */
#define LOOK_AHEAD 8

typedef struct CliqueCover
{
	const MrGraph *graph;
	double *unpaid;
	uint32 *members;
	uint32 size;
	uint32 *candidates; /* adjacent to every member, ascending */
	uint32 candidate_count;
	uint32 pairs_in_a_row;
	MrSteps steps;
	MrBounds bounds;
} CliqueCover;

static void
keep_neighbors_of(CliqueCover *cover, uint32 member)
{
	const MrGraph *graph = cover->graph;
	uint32 arc = graph->first[member];
	uint32 end = graph->first[member + 1];
	bool is_long = (end - arc) / LONG_LIST > cover->candidate_count;
	uint32 kept = 0;

	(void) mr_spend(&cover->steps, Min(end - arc, LONG_LIST * (int64) cover->candidate_count));
	for (uint32 i = 0; i < cover->candidate_count; i++)
	{
		uint32 candidate = cover->candidates[i];

		while (!is_long && arc < end && graph->neighbor[arc] < candidate)
			arc++;
		cover->candidates[kept] = candidate;
		kept += is_long ? mr_find_arc(graph, member, candidate) != MR_NONE
						: arc < end && graph->neighbor[arc] == candidate;
	}
	cover->candidate_count = kept;
}

/* The one with the most to pay for its degree, as it has the fewest other chances. */
static uint32
neediest_candidate(const CliqueCover *cover)
{
	uint32 best = MR_NONE;
	double best_need = -1;

	for (uint32 i = 0; i < cover->candidate_count; i++)
	{
		uint32 v = cover->candidates[i];
		double need = cover->unpaid[v] / mr_degree(cover->graph, v);

		best = need > best_need ? v : best;
		best_need = Max(need, best_need);
	}
	return best;
}

static void
grow_clique(CliqueCover *cover, uint32 seed)
{
	const MrGraph *graph = cover->graph;
	uint32 count = 0;

	(void) mr_spend(&cover->steps, MR_VISIT_STEPS + mr_degree(graph, seed));
	mr_foreach_arc (arc, graph, seed)
	{
		cover->candidates[count] = graph->neighbor[arc];
		count += cover->unpaid[graph->neighbor[arc]] > 0;
	}
	cover->candidate_count = count;
	cover->members[0] = seed;
	for (cover->size = 1; cover->candidate_count > 0; cover->size++)
	{
		cover->members[cover->size] = neediest_candidate(cover);
		if (cover->pairs_in_a_row < PATIENCE || cover->pairs_in_a_row % RETRY_PERIOD == 0)
			keep_neighbors_of(cover, cover->members[cover->size]);
		else
			cover->candidate_count = 0;
	}
	cover->pairs_in_a_row = cover->size > 2 ? 0 : cover->pairs_in_a_row + (cover->size == 2);
}

/* A cover pays for all members but one, which at best is the one that pays the whole price. */
static void
pay_for_clique(CliqueCover *cover)
{
	bool splits = cover->steps.left > 0;
	double price = cover->unpaid[cover->members[0]];

	for (uint32 i = 1; i < cover->size; i++)
	{
		double unpaid = cover->unpaid[cover->members[i]];

		price = splits ? Min(price, unpaid) : Max(price, unpaid);
	}
	mr_sum_add(&cover->bounds.set, price);
	for (uint32 i = 0, spared = 0; i < cover->size; i++)
	{
		double paid = Min(price, cover->unpaid[cover->members[i]]);

		cover->unpaid[cover->members[i]] -= paid;
		if (paid < price || spared++ > 0)
			mr_sum_add(&cover->bounds.cover, paid);
	}
}

MrBounds
mr_cover_by_cliques(const MrSubgraph *subgraph, const uint64 *order)
{
	const MrGraph *graph = &subgraph->graph;
	uint32 count = graph->vertex_count;
	uint32 largest = mr_max_degree(graph) + 1;
	CliqueCover cover = {.graph = graph,
						 .unpaid = mr_array(subgraph->budget, double, count),
						 .members = mr_array(subgraph->budget, uint32, largest),
						 .candidates = mr_array(subgraph->budget, uint32, largest),
						 .steps = {Max(SPLITTING_STEPS, 2 * mr_pass_steps(graph))}};

	memcpy(cover.unpaid, subgraph->weight, count * sizeof(double));
	for (uint32 place = 0; place < count; place++)
	{
		if (place + 2 * LOOK_AHEAD < count)
		{
			mr_prefetch(&graph->first[(uint32) order[place + 2 * LOOK_AHEAD]]);
			if (cover.unpaid[(uint32) order[place + LOOK_AHEAD]] > 0)
				mr_prefetch_neighbors(graph, (uint32) order[place + LOOK_AHEAD]);
		}
		while (cover.unpaid[(uint32) order[place]] > 0)
		{
			grow_clique(&cover, (uint32) order[place]);
			pay_for_clique(&cover);
		}
	}
	mr_free(cover.candidates);
	mr_free(cover.members);
	mr_free(cover.unpaid);
	return cover.bounds;
}
