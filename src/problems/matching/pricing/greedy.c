/*
 * greedy.c
 *	  Improves a b-matching in too little memory for an auction.
 *
 * In each scan, every vertex with capacity to spare lists its heaviest edges to others
 * that have some, and those edges are taken heaviest first.  That includes the locally
 * dominant ones of Preis, "Linear Time 1/2-Approximation Algorithm for Maximum Weighted
 * Matching in General Graphs" (1999), so every scan makes progress.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/sort.h"
#include "problems/matching/pricing/greedy.h"
#include "problems/matching/pricing/kernel.h"

/* Each scan adds less than the one before it.  They end when that is below this share. */
#define WORTHWHILE_SHARE 0.005
#define MOST_SCANS 8

/* Beyond its capacity.  More edges a vertex save scans. */
#define MOST_EXTRA_EDGES 2

typedef struct Greedy
{
	MrRun *run;
	const uint32 *capacity;
	uint32 extra_edges;
	uint32 *spare;
	MrEdges chosen; /* normalized between scans */
} Greedy;

/* A list may name the vertex's mates again, so it is as long as at first. */
static MrEdges
scan_for_candidates(const Greedy *greedy)
{
	MrRun *run = greedy->run;
	uint32 *quota = mr_array(run->budget, uint32, run->ids.count);
	double *price = mr_array(run->budget, double, run->ids.count);
	MrBest *lists;
	MrEdges candidates;

	for (uint32 v = 0; v < run->ids.count; v++)
	{
		bool is_open = greedy->spare[v] > 0;

		quota[v] =
			is_open ? Min(greedy->capacity[v] + greedy->extra_edges, mr_most_neighbors(run, v)) : 0;
		price[v] = is_open ? 0 : run->totals.heaviest;
	}
	lists = mr_scan(run, &(MrScan){.stage = MR_REFINE, .price = price, .quota = quota}).best;
	candidates = mr_edges_create(run->budget, mr_best_count(lists), true);
	mr_best_append_to(lists, &candidates);
	mr_best_free(lists);
	mr_free(price);
	mr_free(quota);
	mr_edges_normalize(run->budget, &candidates);
	return candidates;
}

/* Fills order[] with the candidates that are not chosen yet, and returns how many. */
static int64
order_by_weight(const Greedy *greedy, const MrEdges *candidates, uint64 *order)
{
	const MrEdges *chosen = &greedy->chosen;
	int64 count = 0;

	for (int64 i = 0, k = 0; i < candidates->count; i++)
	{
		while (k < chosen->count && mr_pair(chosen->edge[k]) < mr_pair(candidates->edge[i]))
			k++;
		if (k == chosen->count || mr_pair(chosen->edge[k]) != mr_pair(candidates->edge[i]))
			order[count++] = mr_sort_key(~mr_shorten(candidates->weight[i]), (uint32) i);
	}
	mr_sort(greedy->run->budget, order, NULL, count);
	return count;
}

/* Returns how many edges it added. */
static int64
add_heaviest_edges(Greedy *greedy)
{
	MrEdges candidates = scan_for_candidates(greedy);
	uint64 *order = mr_array(greedy->run->budget, uint64, candidates.count);
	int64 count = order_by_weight(greedy, &candidates, order);
	int64 before = greedy->chosen.count;

	for (int64 k = 0; k < count; k++)
	{
		MrEdge edge = candidates.edge[(uint32) order[k]];

		CHECK_FOR_INTERRUPTS();
		if (greedy->spare[mr_low(edge)] == 0 || greedy->spare[mr_high(edge)] == 0)
			continue;
		greedy->spare[mr_low(edge)]--;
		greedy->spare[mr_high(edge)]--;
		mr_edges_append(&greedy->chosen, edge, candidates.weight[(uint32) order[k]]);
	}
	mr_free(order);
	mr_edges_free(&candidates);
	mr_edges_normalize(greedy->run->budget, &greedy->chosen);
	return greedy->chosen.count - before;
}

static bool
has_room(const MrRun *run, const MrMatching *matching, uint32 extra_edges)
{
	int64 count = run->ids.count;
	int64 state = count * (int64) (sizeof(uint32) + sizeof(double)) +
				  matching->units * MR_LISTED_EDGE_BYTES / 2;
	uint32 largest = 0;

	for (uint32 v = 0; v < count; v++)
		largest = Max(largest, matching->capacity[v]);
	return state + mr_listing_bytes(count, matching->units + extra_edges * count,
									largest + extra_edges) <=
		   mr_room(run->budget);
}

void
mr_improve_greedily(MrRun *run, MrMatching *matching)
{
	Greedy greedy = {.run = run, .capacity = matching->capacity};

	if (!has_room(run, matching, 0))
		return;
	while (greedy.extra_edges < MOST_EXTRA_EDGES && has_room(run, matching, greedy.extra_edges + 1))
		greedy.extra_edges++;
	greedy.spare = mr_array(run->budget, uint32, run->ids.count);
	greedy.chosen = mr_edges_create(run->budget, matching->units / 2, true);
	memcpy(greedy.spare, matching->capacity, run->ids.count * sizeof(uint32));
	for (int scan = 0; scan < MOST_SCANS; scan++)
	{
		double added = (double) add_heaviest_edges(&greedy);

		if (added <= WORTHWHILE_SHARE * (double) greedy.chosen.count)
			break;
	}
	mr_free(greedy.spare);
	mr_edges_normalize(run->budget, &matching->edges);
	mr_keep_heavier(run->budget, run->ids.count, &matching->edges, &greedy.chosen);
}
