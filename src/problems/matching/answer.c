/*
 * answer.c
 *	  Weighs b-matchings, and combines two into one that is as heavy as either.
 *
 * Comparing totals would let one heavy edge decide for all the light ones.  The
 * parts in which two b-matchings differ share no vertex, so each can be chosen alone.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "problems/matching/answer.h"
#include "core/graph/disjoint_sets.h"

typedef enum Holder
{
	KEPT,
	RIVAL,
	BOTH,
} Holder;

/* Goes over the union of two normalized lists, in order. */
typedef struct Walk
{
	const MrEdges *list[2];
	int64 next[2];
	MrEdge edge;
	double weight;
	Holder holder;
} Walk;

static inline uint64
next_pair(const Walk *walk, Holder holder)
{
	return walk->next[holder] < walk->list[holder]->count
			   ? mr_pair(walk->list[holder]->edge[walk->next[holder]])
			   : PG_UINT64_MAX;
}

static inline bool
step(Walk *walk)
{
	uint64 kept = next_pair(walk, KEPT);
	uint64 rival = next_pair(walk, RIVAL);
	Holder first = rival < kept ? RIVAL : KEPT;

	CHECK_FOR_INTERRUPTS();
	if (Min(kept, rival) == PG_UINT64_MAX)
		return false;
	walk->edge = walk->list[first]->edge[walk->next[first]];
	walk->weight = walk->list[first]->weight[walk->next[first]];
	walk->holder = kept == rival ? BOTH : first;
	walk->next[KEPT] += kept <= rival;
	walk->next[RIVAL] += rival <= kept;
	return true;
}

static uint32 *
find_parts(MrBudget *budget, uint32 vertex_count, Walk walk)
{
	uint32 *part = mr_singletons(budget, vertex_count);

	while (step(&walk))
	{
		if (walk.holder != BOTH)
			mr_unite_ends(part, walk.edge);
	}
	mr_flatten(part, vertex_count);
	return part;
}

/* By part: how much heavier the rival is there. */
static MrSum *
weigh_parts(MrBudget *budget, uint32 vertex_count, Walk walk, const uint32 *part)
{
	MrSum *gain = mr_array0(budget, MrSum, vertex_count);

	while (step(&walk))
	{
		if (walk.holder != BOTH)
			mr_sum_add(&gain[part[mr_low(walk.edge)]],
					   walk.holder == RIVAL ? walk.weight : -walk.weight);
	}
	return gain;
}

static inline bool
stays(const Walk *walk, const uint32 *part, const MrSum *gain)
{
	return walk->holder == BOTH ||
		   (walk->holder == RIVAL) == (mr_sum_value(gain[part[mr_low(walk->edge)]]) >= 0);
}

void
mr_keep_heavier(MrBudget *budget, uint32 vertex_count, MrEdges *kept, MrEdges *rival)
{
	const Walk start = {.list = {kept, rival}};
	uint32 *part = find_parts(budget, vertex_count, start);
	MrSum *gain = weigh_parts(budget, vertex_count, start, part);
	MrEdges heavier;
	int64 count = 0;

	for (Walk walk = start; step(&walk);)
		count += stays(&walk, part, gain);
	heavier = mr_edges_create(budget, count, true);
	for (Walk walk = start; step(&walk);)
	{
		if (stays(&walk, part, gain))
			mr_edges_append(&heavier, walk.edge, walk.weight);
	}
	mr_free(gain);
	mr_free(part);
	mr_edges_free(rival);
	mr_edges_free(kept);
	*kept = heavier;
}

int64
mr_keep_heavier_bytes(int64 vertices, int64 units)
{
	return vertices * (int64) (sizeof(uint32) + sizeof(MrSum)) + units * MR_LISTED_EDGE_BYTES;
}

double
mr_matching_weight(const MrEdges *edges)
{
	MrSum sum = {0};

	for (int64 i = 0; i < edges->count; i++)
		mr_sum_add(&sum, edges->weight[i]);
	return mr_sum_value(sum);
}

void
mr_drop_closed_edges(const uint32 *capacity, MrEdges *edges)
{
	MrEdges kept = {edges->edge, edges->weight, 0};

	for (int64 i = 0; i < edges->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (capacity[mr_low(edges->edge[i])] > 0 && capacity[mr_high(edges->edge[i])] > 0)
			mr_edges_append(&kept, edges->edge[i], edges->weight[i]);
	}
	edges->count = kept.count;
}

void
mr_note_matching(MrRun *run, const MrMatching *matching)
{
	mr_note_progress(run, mr_matching_weight(&matching->edges) / MR_WEIGHT_SCALE,
					 matching->bound.known / MR_WEIGHT_SCALE);
}
