/*
 * selection.c
 *	  What a pricing scan brings, chosen from a list in memory.
 *
 * The list has no repeats and is in order, so it takes only ranks, not edges, to find
 * each vertex's threshold, and the edges that pass it need no sorting.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "problems/matching/answer.h"
#include "problems/matching/pricing/selection.h"

/* A rank differs from its reduced weight by less than this share. */
#define RANK_ERROR 0x1p-19

/* Up to this length, passing a rank down a sorted list without branches beats a heap. */
#define SHORT_LIST 12

typedef struct Ranks
{
	uint32 *first; /* by vertex, and one more */
	double *rank;  /* a vertex's highest, one more than its quota, with the lowest first */
} Ranks;

/* The reduced weight, with a hash in place of its low bits to break ties. */
static inline double
rank_of(const MrEdges *all, int64 i, const MrSelection *wanted)
{
	uint64 bits = mr_double_bits(mr_reduced_weight(all, i, wanted->price));

	return mr_bits_double(bits >> 32 << 32 | mr_mix(all->edge[i] + wanted->salt) >> 32);
}

static inline void
add_to_heap(double *heap, uint32 length, double rank)
{
	uint32 at = 0;

	for (uint32 child = 1; child < length; at = child, child = 2 * at + 1)
	{
		child += child + 1 < length && heap[child + 1] < heap[child];
		if (heap[child] >= rank)
			break;
		heap[at] = heap[child];
	}
	heap[at] = rank;
}

static inline void
add_rank(const Ranks *ranks, uint32 vertex, double rank)
{
	double *list = ranks->rank + ranks->first[vertex];
	uint32 length = ranks->first[vertex + 1] - ranks->first[vertex];

	if (unlikely(length > SHORT_LIST))
	{
		if (rank > list[0])
			add_to_heap(list, length, rank);
		return;
	}
	for (uint32 i = 0; i < length - 1; i++)
	{
		double raised = Max(list[i], rank);

		list[i] = Min(raised, list[i + 1]);
	}
	list[length - 1] = Max(list[length - 1], rank);
}

/* Leaves the highest rank that each vertex leaves out.  Returns how many edges are undervalued. */
static int64
find_thresholds(MrBudget *budget, uint32 vertex_count, const MrEdges *all,
				const MrSelection *wanted, double *threshold)
{
	Ranks ranks = {mr_array0(budget, uint32, vertex_count + 1)};
	int64 undervalued = 0;

	for (uint32 v = 0; v < vertex_count; v++)
		ranks.first[v + 1] = ranks.first[v] + wanted->quota[v] + 1;
	ranks.rank = mr_array(budget, double, ranks.first[vertex_count]);
	for (uint32 i = 0; i < ranks.first[vertex_count]; i++)
		ranks.rank[i] = -INFINITY;
	for (int64 i = 0; i < all->count; i++)
	{
		double rank = rank_of(all, i, wanted);

		CHECK_FOR_INTERRUPTS();
		add_rank(&ranks, mr_low(all->edge[i]), rank);
		add_rank(&ranks, mr_high(all->edge[i]), rank);
		undervalued += rank > 0;
	}
	for (uint32 v = 0; v < vertex_count; v++)
		threshold[v] = ranks.rank[ranks.first[v]];
	mr_free(ranks.rank);
	mr_free(ranks.first);
	return undervalued;
}

MrEdges
mr_select_edges(MrBudget *budget, uint32 vertex_count, const MrEdges *all,
				const MrSelection *wanted, double *threshold)
{
	int64 undervalued = find_thresholds(budget, vertex_count, all, wanted, threshold);
	uint64 chance = ((uint64) wanted->random_edges << 32) / Max(undervalued, 1);
	int64 random_left = wanted->random_edges;
	int64 places = random_left;
	MrEdges chosen;

	for (uint32 v = 0; v < vertex_count; v++)
		places += wanted->quota[v];
	chosen = mr_edges_create(budget, Min(places, all->count) + 1, true);
	for (int64 i = 0; i < all->count; i++)
	{
		MrEdge edge = all->edge[i];
		double rank = rank_of(all, i, wanted);
		bool is_listed = rank > Min(threshold[mr_low(edge)], threshold[mr_high(edge)]);
		bool is_drawn = (rank > 0) & ((uint32) mr_double_bits(rank) < chance) & (random_left > 0);

		CHECK_FOR_INTERRUPTS();
		chosen.edge[chosen.count] = edge;
		chosen.weight[chosen.count] = all->weight[i];
		chosen.count += is_listed | is_drawn;
		random_left -= is_drawn;
	}
	for (uint32 v = 0; v < vertex_count; v++)
		threshold[v] *= threshold[v] > 0 ? 1 + RANK_ERROR : 1 - RANK_ERROR;
	return chosen;
}
