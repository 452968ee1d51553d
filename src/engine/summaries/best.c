/*
 * best.c
 *	  The summary that keeps the best few edges at each vertex.
 *
 * A short list is kept sorted.  A long one has spare places, is appended to,
 * and is settled when they run out, so that a hub costs no quadratic time.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"

#include "engine/summaries/best.h"
#include "engine/summaries/wire/sizing.h"

/* Up to this length, inserting in order is quicker than appending and sorting later. */
#define SHORT_LIST 32

/* An odd number and its inverse modulo 2^32. */
#define SCRAMBLE 0x9e3779b1U
#define UNSCRAMBLE 0x0e8b2f51U
#define NEIGHBOR_MASK 0x7fffffffU

typedef struct Entry
{
	uint32 score; /* orders as the score does, rounded up */
	uint32 tie;	  /* the scrambled neighbour, then a bit for "this vertex is the target" */
	double weight;
} Entry;

StaticAssertDecl(sizeof(Entry) == MR_BEST_EDGE_BYTES, "a best edge has the size that is expected");

typedef struct ListExtent
{
	uint32 first;
	uint32 count;
} ListExtent;

struct MrBest
{
	MrBudget *budget;
	MrRequest request; /* a copy, since the lists outlive their scan */
	uint32 vertex_count;
	uint32 *floor;		/* by vertex: a lower score cannot get in */
	ListExtent *extent; /* by vertex, and one more */
	Entry *entries;
};

static inline uint32
encode_score(double score)
{
	uint32 top = (uint32) (mr_double_bits(score) >> 32);

	return (top >> 31) ? ~top : (top | 1U << 31) + 1;
}

static double
decode_score(uint32 score)
{
	return mr_bits_double((uint64) ((score >> 31) ? score & ~(1U << 31) : ~score) << 32);
}

static inline uint32
tie_mask(const MrBest *best, uint32 vertex)
{
	return (uint32) (((vertex + best->request.header.tie_salt) * MR_GOLDEN) >> 33);
}

static inline uint32
neighbor_in(const MrBest *best, uint32 vertex, Entry entry)
{
	return (((entry.tie >> 1) * UNSCRAMBLE) ^ tie_mask(best, vertex)) & NEIGHBOR_MASK;
}

static inline uint64
rank_of(Entry entry)
{
	return (uint64) entry.score << 32 | entry.tie >> 1;
}

/* Between rows of one pair: the heavier, or else the one that mr_edges_normalize keeps. */
static inline bool
supersedes(const MrBest *best, uint32 vertex, Entry one, Entry other)
{
	if (one.weight != other.weight)
		return one.weight > other.weight;
	return one.tie != other.tie && (one.tie & 1) == (vertex > neighbor_in(best, vertex, one));
}

#define ST_SORT sort_by_neighbor
#define ST_ELEMENT_TYPE Entry
#define ST_COMPARE(a, b) (((a)->tie > (b)->tie) - ((a)->tie < (b)->tie))
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

#define ST_SORT sort_by_rank
#define ST_ELEMENT_TYPE Entry
#define ST_COMPARE(a, b) ((rank_of(*(a)) < rank_of(*(b))) - (rank_of(*(a)) > rank_of(*(b))))
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

static void *
create(MrBudget *budget, const MrRequest *request)
{
	MrBest *best;
	int64 places = 0;

	if (request->quota == NULL)
		return NULL;
	best = mr_array0(budget, MrBest, 1);
	best->budget = budget;
	best->request = *request;
	best->vertex_count = request->ids.count;
	best->floor = mr_array(budget, uint32, best->vertex_count);
	best->extent = mr_array0(budget, ListExtent, best->vertex_count + 1);
	for (uint32 v = 0; v < best->vertex_count; v++)
	{
		int64 quota = request->quota[v];

		places += quota <= SHORT_LIST ? quota : quota + quota / 4;
		best->floor[v] = quota == 0 ? PG_UINT32_MAX : 0;
		best->extent[v + 1].first = (uint32) places;
	}
	if (places > MR_MAX_VERTICES)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				errmsg("too many candidate edges for one round"),
				errhint("Pass effort => 0, or lower the capacities."));
	best->entries = mr_array(budget, Entry, places);
	return best;
}

void
mr_best_free(MrBest *best)
{
	mr_free(best->floor);
	mr_free(best->extent);
	mr_free(best->entries);
	mr_free(best);
}

const uint32 *
mr_best_floors(const MrBest *best)
{
	return best->floor;
}

static inline uint32
places_at(const MrBest *best, uint32 vertex)
{
	return best->extent[vertex + 1].first - best->extent[vertex].first;
}

static void
settle(MrBest *best, uint32 vertex)
{
	ListExtent *extent = &best->extent[vertex];
	Entry *list = best->entries + extent->first;
	uint32 quota = best->request.quota[vertex];
	uint32 kept = 0;

	sort_by_neighbor(list, extent->count);
	for (uint32 i = 0; i < extent->count; i++)
	{
		if (kept == 0 || list[kept - 1].tie >> 1 != list[i].tie >> 1)
			list[kept++] = list[i];
		else if (supersedes(best, vertex, list[i], list[kept - 1]))
			list[kept - 1] = list[i];
	}
	sort_by_rank(list, kept);
	extent->count = Min(kept, quota);
	if (kept >= quota)
		best->floor[vertex] = list[quota - 1].score;
}

static inline void
insert(MrBest *best, uint32 vertex, Entry entry)
{
	ListExtent *extent = &best->extent[vertex];
	Entry *list = best->entries + extent->first;
	uint32 places = places_at(best, vertex);
	uint32 at = 0;

	if (unlikely(places > SHORT_LIST))
	{
		list[extent->count++] = entry;
		if (extent->count == places)
			settle(best, vertex);
		return;
	}

	/* Where scores tie, most rows get past the floor and stop here. */
	if (extent->count == places && (places == 0 || rank_of(entry) < rank_of(list[places - 1])))
		return;

	/* The entry takes the place of its own pair, or a free place, or the last one. */
	while (at < extent->count && list[at].tie >> 1 != entry.tie >> 1)
		at++;
	if (at < extent->count)
	{
		if (!supersedes(best, vertex, entry, list[at]))
			return;
	}
	else if (at < places)
		extent->count++;
	else
		at--;
	for (; at > 0 && rank_of(list[at - 1]) < rank_of(entry); at--)
		list[at] = list[at - 1];
	list[at] = entry;
	if (extent->count == places)
		best->floor[vertex] = list[places - 1].score;
}

static void
add_at_end(MrBest *best, const MrBatch *batch, const uint32 *score, int end)
{
	const uint32 *vertex = batch->vertex[end];
	uint16 chosen[MR_BATCH_ROWS] = {0};
	int count = 0;

	for (int i = 0; i < batch->count; i++)
	{
		chosen[count] = (uint16) i;
		count += score[i] >= best->floor[vertex[i]];
	}
	for (int k = 0; k < count; k++)
	{
		const Entry *list = best->entries + best->extent[vertex[chosen[k]]].first;

		mr_prefetch(list);
		mr_prefetch((const char *) list + 3 * sizeof(Entry));
	}
	for (int k = 0; k < count; k++)
	{
		int i = chosen[k];
		uint32 tie = (batch->vertex[1 - end][i] ^ tie_mask(best, vertex[i])) * SCRAMBLE;

		insert(best, vertex[i], (Entry){score[i], tie << 1 | end, batch->weight[i]});
	}
}

static void
score_by_blossoms(const MrRequest *request, const MrBatch *batch, uint32 *score)
{
	double violation[MR_BATCH_ROWS];

	mr_blossom_scores(request->blossom_duals, batch, request->header.tie_salt, violation);
	for (int i = 0; i < batch->count; i++)
		score[i] = encode_score(violation[i]);
}

/* Doubles settle most rows: those that no rounding could give another score, or a place. */
static void
score_exactly(const MrBest *best, const MrBatch *batch, uint32 *score)
{
	const MrExactPrices *exact = best->request.exact_prices;
	const double *price = best->request.price;
	double unit = exact->grid.unit;

	for (int i = 0; i < batch->count; i++)
	{
		uint32 u = batch->vertex[0][i];
		uint32 v = batch->vertex[1][i];
		double weight = batch->weight[i];
		double estimate = weight - price[u] - price[v];
		double error = 4 * DBL_EPSILON * (fabs(weight) + fabs(price[u]) + fabs(price[v])) + unit;

		score[i] = encode_score(estimate + error);
		if (score[i] >= Min(best->floor[u], best->floor[v]) &&
			score[i] != encode_score(estimate - error))
			score[i] = encode_score(mr_exact_violation(exact, u, v, weight));
	}
}

static void
score_by_prices(const double *price, const MrBatch *batch, uint32 *score)
{
	for (int i = 0; i < batch->count; i++)
	{
		double cost = price ? price[batch->vertex[0][i]] + price[batch->vertex[1][i]] : 0;

		score[i] = encode_score(batch->weight[i] - cost);
	}
}

static void
add(void *summary, MrBatch *batch)
{
	MrBest *best = summary;
	uint32 score[MR_BATCH_ROWS];

	if (best->request.blossom_duals)
		score_by_blossoms(&best->request, batch, score);
	else if (best->request.exact_prices)
		score_exactly(best, batch, score);
	else
		score_by_prices(best->request.price, batch, score);
	add_at_end(best, batch, score, 0);
	add_at_end(best, batch, score, 1);
}

static void
trim(void *summary)
{
	MrBest *best = summary;

	for (uint32 v = 0; v < best->vertex_count; v++)
	{
		if (places_at(best, v) > SHORT_LIST)
			settle(best, v);
	}
}

int64
mr_best_count(const MrBest *best)
{
	int64 count = 0;

	for (uint32 v = 0; v < best->vertex_count; v++)
		count += best->extent[v].count;
	return count;
}

static void
write_lists(const void *summary, MrWriter *writer)
{
	const MrBest *best = summary;
	uint32 *counts = mr_reserve(writer, best->vertex_count * sizeof(uint32));
	Entry *entries = mr_reserve(writer, mr_best_count(best) * sizeof(Entry));

	for (uint32 v = 0; counts && v < best->vertex_count; v++)
	{
		CHECK_FOR_INTERRUPTS();
		counts[v] = best->extent[v].count;
		for (uint32 i = 0; i < counts[v]; i++)
			*entries++ = best->entries[best->extent[v].first + i];
	}
}

static void
absorb(void *summary, MrCursor *cursor, MrNumbering *numbering)
{
	MrBest *best = summary;
	const uint32 *counts = mr_take_array(cursor, uint32, best->vertex_count);

	for (uint32 v = 0; v < best->vertex_count; v++)
	{
		const Entry *list = mr_take_array(cursor, Entry, counts[v]);

		CHECK_FOR_INTERRUPTS();
		for (uint32 i = 0; i < counts[v] && list[i].score >= best->floor[v]; i++)
		{
			uint32 u = neighbor_in(best, v, list[i]);
			bool is_target = list[i].tie & 1;

			mr_wire_check(mr_is_edge_of(&best->request.ids, is_target ? u : v, is_target ? v : u) &&
							  mr_is_edge_weight(&best->request.header.format, list[i].weight),
						  "best edges");
			insert(best, v, list[i]);
		}
	}
}

void
mr_best_append_to(const MrBest *best, MrEdges *edges)
{
	for (uint32 v = 0; v < best->vertex_count; v++)
	{
		CHECK_FOR_INTERRUPTS();
		for (uint32 i = 0; i < best->extent[v].count; i++)
		{
			Entry entry = best->entries[best->extent[v].first + i];
			uint32 u = neighbor_in(best, v, entry);

			mr_edges_append(edges, (entry.tie & 1) ? mr_edge(u, v) : mr_edge(v, u), entry.weight);
		}
	}
}

double
mr_best_threshold(const MrBest *best, uint32 vertex)
{
	uint32 floor = best->floor[vertex];

	if (floor == 0 || floor == PG_UINT32_MAX)
		return floor == 0 ? -INFINITY : INFINITY;
	return decode_score(floor);
}

int64
mr_sendable_best_edges(int64 vertices)
{
	/* A list's length, and one sampled edge. */
	int64 vertex_bytes = (int64) sizeof(uint32) + mr_sampled_edge_bytes(true);

	return Max(MR_REMOTE_BYTES - MR_MB - vertex_bytes * vertices, 0) / (int64) sizeof(Entry);
}

const MrSummaryMethods mr_best_summary = {create, add, trim, write_lists, absorb};
