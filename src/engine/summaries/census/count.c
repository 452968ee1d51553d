/*
 * count.c
 *	  The summary of the first scan: the ids, with their degrees and values.
 */
#include "postgres.h"

#include <math.h>

#include "engine/summaries/census/id_table.h"

static inline bool
has_id(const MrBatch *batch, int column, int row)
{
	return (batch->kind[row] >= MR_ROW_BOTH_IDS) | (batch->kind[row] >> column & 1);
}

static void
compare_labels(MrCensus *census, const MrBatch *batch, int column)
{
	for (int i = 0; i < batch->count; i++)
	{
		if (has_id(batch, column, i))
			mr_prefetch(census->labels[batch->vertex[column][i]]);
	}
	for (int i = 0; i < batch->count; i++)
	{
		if (has_id(batch, column, i))
			compare_label(census, batch->vertex[column][i], mr_batch_label(batch, column, i));
	}
}

void
mr_census_prefetch(const MrCensus *census, uint64 source_key, uint64 target_key)
{
	mr_prefetch(home_of(census, source_key));
	mr_prefetch(home_of(census, source_key) + 2);
	mr_prefetch(home_of(census, target_key));
	mr_prefetch(home_of(census, target_key) + 2);
}

/*
 * Probes for all the rows together, a slot further on each pass: there is no branch
 * to mispredict, and their cache misses overlap.  Returns each row's slot in place[].
 */
static void
find_slots(MrCensus *census, const MrBatch *batch, int column, uint32 *place)
{
	int side = census->header->format.bipartite ? column : 0;
	uint32 side_tag = side ? TAG_SIDE : 0;
	const uint64 *key = batch->key[column];
	const Slot *slots = census->slots;
	uint32 capacity = census->capacity;
	uint16 open[MR_BATCH_ROWS];
	int open_count = 0;

	for (int i = 0; i < batch->count; i++)
	{
		open[open_count] = (uint16) i;
		open_count += has_id(batch, column, i);
	}
	while (open_count > 0)
	{
		int count = open_count;

		open_count = 0;
		for (int k = 0; k < count; k++)
		{
			int i = open[k];
			const Slot *slot = &slots[place[i]];
			bool is_other;

			if (unlikely(slot->tag == 0))
				slot = mr_census_add_vertex(
					census, key[i], side,
					has_label(census, side) ? mr_batch_label(batch, column, i) : NULL);
			is_other = (slot->key != key[i]) | ((slot->tag & TAG_SIDE) != side_tag);
			place[i] += is_other;
			place[i] = place[i] == capacity ? 0 : place[i];
			open[open_count] = (uint16) i;
			open_count += is_other;
		}
	}
}

static void
add_column(MrCensus *census, MrBatch *batch, int column, uint32 *place)
{
	find_slots(census, batch, column, place);
	for (int i = 0; i < batch->count; i++)
	{
		Slot *slot = &census->slots[place[i]];

		if (likely(batch->kind[i] == MR_ROW_EDGE))
			slot->degree += slot->degree != PG_UINT32_MAX;
		else if (batch->kind[i] == MR_ROW_LOOP)
			slot->tag |= TAG_LOOP;
		batch->vertex[column][i] = number_in(slot->tag);
	}
	if (has_label(census, census->header->format.bipartite ? column : 0))
		compare_labels(census, batch, column);
}

MR_VECTORIZED static void
find_homes(const uint64 *restrict key, int count, uint64 multiplier, uint32 capacity,
		   uint32 *restrict place)
{
	for (int i = 0; i < count; i++)
		place[i] = mr_scale(key[i] * multiplier, capacity);
}

static void
add_columns(MrCensus *census, MrBatch *batch)
{
	uint32 place[2][MR_BATCH_ROWS];

	mr_census_reserve(census, 2 * batch->count);
	for (int column = 0; column < 2; column++)
	{
		find_homes(batch->key[column], batch->count, census->multiplier, census->capacity,
				   place[column]);
		for (int i = 0; i < batch->count; i++)
			mr_prefetch(&census->slots[place[column][i]]);
	}
	for (int column = 0; column < 2; column++)
	{
		if (mr_is_listed(census->header, column))
			add_column(census, batch, column, place[column]);
	}
}

static void
sketch_column(MrCensus *census, const MrBatch *batch, int column)
{
	for (int i = 0; i < batch->count; i++)
	{
		if (has_id(batch, column, i))
			addHyperLogLog(&census->sketch, (uint32) batch->key[column][i]);
	}
}

/* Fills batch->vertex with numbers that hold until mr_census_finish, unless it overflows. */
static void
add(void *summary, MrBatch *batch)
{
	MrCensus *census = summary;
	const MrRequestHeader *header = census->header;

	for (int column = 0; column < 2; column++)
	{
		if (mr_is_listed(header, column) && census->overflowed)
			sketch_column(census, batch, column);
	}
	if (!census->overflowed)
		add_columns(census, batch);
	if (header->format.weight_role == MR_VERTEX_WEIGHT && mr_is_listed(header, 0) &&
		!census->overflowed)
	{
		for (int i = 0; i < batch->count; i++)
		{
			if (has_id(batch, 0, i))
				mr_census_set_value(census, &census->values, batch->vertex[0][i], batch->key[0][i],
									0, batch->weight[i]);
		}
	}
	mr_census_check_floor(census);
}

void
mr_census_add_list(MrCensus *census, const MrBatch *batch, const MrRowFormat *format, int side,
				   bool adds_ids)
{
	census->value_scale = format->weight_scale;
	if (census->overflowed)
	{
		if (adds_ids)
			sketch_column(census, batch, 0);
		return;
	}
	for (int i = 0; i < batch->count; i++)
		mr_prefetch(home_of(census, batch->key[0][i]));
	for (int i = 0; i < batch->count; i++)
	{
		uint64 key = batch->key[0][i];
		const MrLabel *label = has_label(census, side) ? mr_batch_label(batch, 0, i) : NULL;
		Slot *slot = adds_ids ? find_or_add(census, key, side, label) : probe(census, key, side);

		if (slot->tag == 0)
			continue;
		if (label)
			compare_label(census, number_in(slot->tag), label);
		if (format->weight_role != MR_NO_WEIGHT && !isnan(batch->weight[i]))
			mr_census_set_value(census, &census->values, number_in(slot->tag), key, side,
								batch->weight[i]);
		if (format->weight_role == MR_LIMITS && !isnan(batch->minimum[i]))
			mr_census_set_value(census, &census->minimums, number_in(slot->tag), key, side,
								batch->minimum[i]);
	}
	mr_census_check_floor(census);
}

const MrSummaryMethods mr_census_summary = {mr_census_create, add, NULL, mr_census_write,
											mr_census_absorb};
