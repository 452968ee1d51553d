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
	return batch->kind[row] >= MR_ROW_BOTH_IDS || (batch->kind[row] & (1 << column));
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

static void
add_column(MrCensus *census, MrBatch *batch, int column)
{
	int side = census->header->format.bipartite ? column : 0;
	bool is_labelled = has_label(census, side);
	const uint64 *key = batch->key[column];

	for (int i = 0; i < batch->count; i++)
		mr_prefetch(home_of(census, key[i]));
	for (int i = 0; i < batch->count; i++)
	{
		Slot *slot;

		if (unlikely(!has_id(batch, column, i)))
			continue;
		slot = find_or_add(census, key[i], side,
						   is_labelled ? mr_batch_label(batch, column, i) : NULL);
		if (likely(batch->kind[i] == MR_ROW_EDGE))
			slot->degree += slot->degree != PG_UINT32_MAX;
		else if (batch->kind[i] == MR_ROW_LOOP)
			slot->tag |= TAG_LOOP;
		batch->vertex[column][i] = number_in(slot->tag);
	}
	if (is_labelled)
		compare_labels(census, batch, column);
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
		else if (mr_is_listed(header, column))
			add_column(census, batch, column);
	}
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
