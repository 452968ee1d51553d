/*
 * sample.c
 *	  The summary that keeps the first edges in some order.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "engine/summaries/sample.h"

/* The first scan does not know how many edges to expect, and grows its sample from this. */
#define FIRST_CAPACITY 1024

typedef struct SampleHeader
{
	int64 count;
	int64 alive;
	int32 cutoff;
	int32 is_short;
} SampleHeader;

static int64
full_capacity(const MrSampler *sampler)
{
	return sampler->spec.limit + sampler->spec.limit / 4 + 1;
}

static void
resize(MrSampler *sampler, int64 capacity)
{
	mr_edges_resize(sampler->budget, &sampler->edges, capacity);
	sampler->level = mr_resize_array(sampler->budget, sampler->level, uint16, capacity);
	sampler->capacity = capacity;
}

static void *
create(MrBudget *budget, const MrRequest *request)
{
	MrSampler *sampler;

	if (request->header.sample.order == MR_NO_SAMPLE)
		return NULL;
	sampler = mr_array0(budget, MrSampler, 1);
	sampler->budget = budget;
	sampler->request = request;
	sampler->spec = request->header.sample;
	sampler->cutoff = MR_UNRANKED;
	sampler->capacity = Min(full_capacity(sampler), Max(request->header.edge_rows, FIRST_CAPACITY));
	sampler->edges = mr_edges_create(budget, sampler->capacity, sampler->spec.is_weighted);
	sampler->level = mr_array(budget, uint16, sampler->capacity);
	return sampler;
}

void
mr_sampler_free(MrSampler *sampler)
{
	mr_edges_free(&sampler->edges);
	mr_free(sampler->level);
	mr_free(sampler);
}

static inline uint16
level_of(const MrSampleSpec *spec, const uint16 *level, uint32 u, uint32 v, uint64 hash)
{
	uint16 first = level ? Min(level[u], level[v]) : 0;
	uint16 last = level ? Max(level[u], level[v]) : 0;

	if (spec->order <= MR_BY_KEY)
		return ((last == MR_DEAD) | (hash < spec->cursor)) ? MR_DEAD
														   : mr_level(hash - spec->cursor);
	return ((spec->order == MR_BY_LAST_END) | (last == MR_DEAD)) ? last : first;
}

static void
merge_duplicates(MrSampler *sampler)
{
	const MrRequest *request = sampler->request;

	mr_edges_normalize(sampler->budget, &sampler->edges);
	for (int64 i = 0; i < sampler->edges.count; i++)
	{
		uint32 u = mr_low(sampler->edges.edge[i]);
		uint32 v = mr_high(sampler->edges.edge[i]);
		uint64 hash = sampler->spec.order == MR_BY_KEY
						  ? request->ids.keys[u]
						  : mr_hash_pair(request->ids.keys[u], request->ids.keys[v]);

		CHECK_FOR_INTERRUPTS();
		sampler->level[i] = Min(level_of(&sampler->spec, request->level, u, v, hash), MR_UNRANKED);
	}
}

static void
drop_from_cutoff(MrSampler *sampler)
{
	MrEdges edges = sampler->edges;
	uint16 *level = sampler->level;
	uint16 cutoff = sampler->cutoff;
	int64 kept = 0;

	CHECK_FOR_INTERRUPTS();
	for (int64 i = 0; i < edges.count; i++)
	{
		bool stays = level[i] < cutoff;

		edges.edge[kept] = edges.edge[i];
		if (edges.weight)
			edges.weight[kept] = edges.weight[i];
		level[kept] = level[i];
		kept += stays;
	}
	sampler->edges.count = kept;
}

/* The first level at which the edges so far pass "limit", or else the cutoff. */
static pg_noinline uint16
level_beyond(const MrSampler *sampler, int64 limit)
{
	uint32 at_level[MR_UNRANKED + 1] = {0};
	int64 below = 0;
	uint16 level = 0;

	for (int64 i = 0; i < sampler->edges.count; i++)
		at_level[sampler->level[i]]++;
	while (level < sampler->cutoff && below + at_level[level] <= limit)
		below += at_level[level++];
	return level;
}

static void
lower_cutoff(MrSampler *sampler, uint16 cutoff, bool is_short)
{
	sampler->cutoff = cutoff;
	sampler->is_short = is_short;
	drop_from_cutoff(sampler);
}

/* The level that passes the share stays, so that all shares together pass the limit. */
void
mr_sampler_keep_share(MrSampler *sampler, int64 share)
{
	uint16 cutoff = level_beyond(sampler, share) + 1;

	/* A cutoff above the last edge would save nothing, and might cost a scan. */
	if (cutoff <= level_beyond(sampler, sampler->edges.count - 1) && sampler->edges.count > share)
		lower_cutoff(sampler, cutoff, true);
}

void
mr_sampler_trim(MrSampler *sampler)
{
	if (sampler->spec.is_distinct)
		merge_duplicates(sampler);
	if (sampler->edges.count > sampler->spec.limit)
		lower_cutoff(sampler, level_beyond(sampler, sampler->spec.limit), false);
}

/* A buffer shrinks by a little more than it must, so that it need not shrink again at once. */
void
mr_sampler_set_limit(MrSampler *sampler, int64 limit)
{
	sampler->spec.limit = limit;
	if (sampler->capacity > Max(full_capacity(sampler), FIRST_CAPACITY))
	{
		mr_sampler_trim(sampler);
		resize(sampler, full_capacity(sampler) - limit / 16);
	}
}

void
mr_sampler_shrink(MrSampler *sampler)
{
	if (sampler->capacity > FIRST_CAPACITY)
		resize(sampler, sampler->edges.count + 1);
}

/* A buffer that is nearly full size is not worth copying to make it so. */
static void
make_room(MrSampler *sampler)
{
	if (sampler->capacity <= sampler->spec.limit + sampler->spec.limit / 8)
		resize(sampler, Min(4 * sampler->capacity, full_capacity(sampler)));
	else
		mr_sampler_trim(sampler);
}

static inline void
keep(MrSampler *sampler, MrEdge edge, double weight, uint16 level)
{
	if (unlikely(sampler->edges.count == sampler->capacity))
		make_room(sampler);
	if (level < sampler->cutoff)
	{
		sampler->level[sampler->edges.count] = level;
		mr_edges_append(&sampler->edges, edge, weight);
	}
}

/* Lists the rows that live, and returns how many.  No branch: whether one does cannot be predicted.
 */
static int
list_live_rows(const MrSampler *sampler, const MrBatch *batch, uint16 *rows)
{
	const double *price = sampler->request->price;
	const uint16 *level = sampler->request->level;
	double factor = sampler->spec.price_factor;
	int count = 0;

	for (int i = 0; i < batch->count; i++)
	{
		uint32 u = batch->vertex[0][i];
		uint32 v = batch->vertex[1][i];
		bool lives = true;

		if (factor != 0)
			lives = batch->weight[i] > factor * (price[u] + price[v]);
		if (level)
			lives &= Max(level[u], level[v]) != MR_DEAD;
		rows[count] = (uint16) i;
		count += lives;
	}
	return count;
}

/* The last position whose level is below the cutoff. */
static uint64
last_position(uint16 cutoff)
{
	return cutoff > mr_level(PG_UINT64_MAX) ? PG_UINT64_MAX : mr_level_start(cutoff) - (cutoff > 0);
}

static inline uint64
position_of(const MrSampleSpec *spec, const MrBatch *batch, int row)
{
	return spec->order == MR_BY_KEY ? Min(batch->key[0][row], batch->key[1][row])
									: batch->hash[row];
}

static void
add(void *summary, MrBatch *batch)
{
	MrSampler *sampler = summary;
	const MrSampleSpec spec = sampler->spec;
	const uint16 *level = sampler->request->level;
	uint16 cutoff = sampler->cutoff;
	uint64 last = last_position(cutoff);
	uint16 rows[MR_BATCH_ROWS];
	int alive = list_live_rows(sampler, batch, rows);
	int sampled_before = 0;
	int chosen = 0;

	for (int k = 0; spec.order <= MR_BY_KEY && k < alive; k++)
	{
		uint64 position = position_of(&spec, batch, rows[k]);

		rows[chosen] = rows[k];
		chosen += (position >= spec.cursor) & (position - spec.cursor <= last);
		sampled_before += position < spec.cursor;
	}
	for (int k = 0; spec.order > MR_BY_KEY && k < alive; k++)
	{
		int i = rows[k];

		rows[chosen] = (uint16) i;
		chosen += level_of(&spec, level, batch->vertex[0][i], batch->vertex[1][i], 0) < cutoff;
	}
	sampler->alive += alive - sampled_before;
	for (int k = 0; k < chosen; k++)
	{
		uint32 u = batch->vertex[0][rows[k]];
		uint32 v = batch->vertex[1][rows[k]];

		keep(sampler, mr_edge(u, v), batch->weight[rows[k]],
			 level_of(&spec, level, u, v, position_of(&spec, batch, rows[k])));
	}
}

static void
write_sample(const void *summary, MrWriter *writer)
{
	const MrSampler *sampler = summary;
	SampleHeader header = {sampler->edges.count, sampler->alive, sampler->cutoff,
						   sampler->is_short};

	mr_put(writer, &header, sizeof(header));
	mr_put(writer, sampler->edges.edge, header.count * sizeof(MrEdge));
	mr_put(writer, sampler->level, header.count * sizeof(uint16));
	if (sampler->spec.is_weighted)
		mr_put(writer, sampler->edges.weight, header.count * sizeof(double));
}

static inline MrEdge
renumbered(MrEdge edge, const uint32 *numbers)
{
	return mr_edge(numbers[mr_source(edge)], numbers[mr_target(edge)]);
}

static void
absorb(void *summary, MrCursor *cursor, MrNumbering *numbering)
{
	MrSampler *sampler = summary;
	const uint32 *numbers = numbering->ours;
	const SampleHeader *header = mr_take_array(cursor, SampleHeader, 1);
	const MrEdge *edge = mr_take_array(cursor, MrEdge, header->count);
	const uint16 *level = mr_take_array(cursor, uint16, header->count);
	const double *weight =
		sampler->spec.is_weighted ? mr_take_array(cursor, double, header->count) : NULL;

	mr_wire_check(header->cutoff >= 0 && header->cutoff <= MR_UNRANKED && header->alive >= 0 &&
					  header->alive <= PG_INT64_MAX / 2 - sampler->alive,
				  "sample");
	sampler->alive += header->alive;
	if (header->cutoff < sampler->cutoff)
		lower_cutoff(sampler, (uint16) header->cutoff, header->is_short != 0);
	else if (header->cutoff == sampler->cutoff)
		sampler->is_short &= header->is_short != 0;
	for (int64 i = 0; i < header->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		mr_wire_check(
			mr_low(edge[i]) < mr_high(edge[i]) && mr_high(edge[i]) < numbering->count &&
				(!weight || mr_is_edge_weight(&sampler->request->header.format, weight[i])),
			"sampled edges");
		if (level[i] < sampler->cutoff)
			keep(sampler, numbers ? renumbered(edge[i], numbers) : edge[i], weight ? weight[i] : 0,
				 level[i]);
	}
}

void
mr_sampler_renumber(MrSampler *sampler, const uint32 *numbers)
{
	for (int64 i = 0; i < sampler->edges.count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		sampler->edges.edge[i] = renumbered(sampler->edges.edge[i], numbers);
	}
}

MrEdges
mr_sampler_finish(MrSampler *sampler)
{
	const MrRequest *request = sampler->request;
	MrEdges edges = sampler->edges;

	mr_free(sampler->level);
	mr_edges_normalize(sampler->budget, &edges);
	for (int64 i = 0; i < edges.count; i++)
		mr_wire_check(
			mr_is_edge_of(&request->ids, mr_source(edges.edge[i]), mr_target(edges.edge[i])),
			"sampled edges");
	mr_free(sampler);
	return edges;
}

static void
trim(void *summary)
{
	mr_sampler_trim(summary);
}

const MrSummaryMethods mr_sample_summary = {create, add, trim, write_sample, absorb};
