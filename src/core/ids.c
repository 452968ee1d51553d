/*
 * ids.c
 *	  The dictionary between keys and vertex numbers.
 *
 * Sorted hashes are nearly evenly spaced, so a directory with one entry a key
 * points within a step or two of any of them: 12 bytes a vertex, and no branch
 * to mispredict.
 */
#include "postgres.h"

#include "core/compat.h"
#include "core/hash.h"
#include "core/ids.h"

#define LABEL_BLOCK (64 * MR_KB)

static void *
add_block(MrBudget *budget, MrLabelPool *pool, Size bytes)
{
	void **block = mr_alloc(budget, sizeof(void *) + bytes);

	block[0] = pool->blocks;
	pool->blocks = block;
	pool->allocated += (int64) (sizeof(void *) + bytes);
	return block + 1;
}

void
mr_label_pool_close(MrBudget *budget, MrLabelPool *pool, uint32 label_count)
{
	if (pool->blocks == NULL)
		return;
	pool->surcharge = pool->total_length + 12 * (int64) label_count + LABEL_BLOCK - pool->allocated;
	mr_charge(budget, pool->surcharge);
}

void
mr_label_pool_free(MrBudget *budget, MrLabelPool *pool)
{
	mr_charge(budget, -pool->surcharge);
	while (pool->blocks)
	{
		void **block = pool->blocks;

		pool->blocks = block[0];
		mr_free(block);
	}
}

MrLabel *
mr_label_store(MrBudget *budget, MrLabelPool *pool, const char *bytes, uint32 length)
{
	Size size = INTALIGN(offsetof(MrLabel, bytes) + length);
	MrLabel *label;

	/* A long label would waste the end of a block. */
	if (size > LABEL_BLOCK / 128)
		label = add_block(budget, pool, size);
	else
	{
		if (size > pool->left)
		{
			pool->next = add_block(budget, pool, LABEL_BLOCK);
			pool->left = LABEL_BLOCK;
		}
		label = (MrLabel *) pool->next;
		pool->next += size;
		pool->left -= size;
	}
	label->length = length;
	memcpy(label->bytes, bytes, length);
	pool->total_length += length;
	return label;
}

static bool
index_side(MrBudget *budget, const uint64 *keys, MrIdSide *side)
{
	uint32 before = side->start;

	side->directory = mr_array0(budget, uint32, side->count + 2);
	for (uint32 v = side->start; v < side->start + side->count; v++)
	{
		if (v > side->start && keys[v] <= keys[v - 1])
			return false;
		side->directory[mr_scale(keys[v], side->count)]++;
	}
	for (uint32 bucket = 0; bucket < side->count + 2; bucket++)
	{
		uint32 size = side->directory[bucket];

		side->directory[bucket] = before;
		before += size;
	}
	return true;
}

bool
mr_ids_index(MrBudget *budget, MrIds *ids)
{
	ids->side[0].start = 0;
	ids->side[1].start = ids->side[0].count;
	ids->count = ids->side[0].count + ids->side[1].count;
	return index_side(budget, ids->keys, &ids->side[0]) &&
		   index_side(budget, ids->keys, &ids->side[1]);
}

void
mr_ids_free(MrBudget *budget, MrIds *ids)
{
	mr_free(ids->side[0].directory);
	mr_free(ids->side[1].directory);
	mr_free(ids->keys);
	mr_free(ids->labels);
	mr_label_pool_free(budget, &ids->pool);
	*ids = (MrIds){0};
}

uint32
mr_ids_add_guest(MrBudget *budget, MrIds *ids, uint64 key, const MrLabel *label)
{
	if (ids->guest_keys == NULL)
	{
		ids->guest_keys = mr_array(budget, uint64, ids->count);
		ids->guest_labels = mr_array(budget, MrLabel *, ids->count);
	}
	ids->guest_keys[ids->guest_count] = key;
	ids->guest_labels[ids->guest_count] =
		label ? mr_label_store(budget, &ids->pool, label->bytes, label->length) : NULL;
	return ids->count + ids->guest_count++;
}

static uint32
search_bucket(const uint64 *keys, const MrIdSide *side, uint64 key)
{
	uint32 bucket = mr_scale(key, side->count);
	uint32 low = side->directory[bucket];
	uint32 high = side->directory[bucket + 1];

	while (low < high)
	{
		uint32 middle = low + (high - low) / 2;

		if (keys[middle] == key)
			return middle;
		if (keys[middle] < key)
			low = middle + 1;
		else
			high = middle;
	}
	return MR_NONE;
}

bool
mr_ids_find(const MrIds *ids, int side_number, const uint64 *keys, int count, uint32 *vertices)
{
	const MrIdSide side = ids->side[side_number];
	const uint64 *known = ids->keys;
	bool found_all = true;

	for (int i = 0; i < count; i++)
	{
		vertices[i] = mr_scale(keys[i], side.count);
		mr_prefetch(&side.directory[vertices[i]]);
	}
	for (int i = 0; i < count; i++)
	{
		vertices[i] = side.directory[vertices[i]];
		mr_prefetch(&known[vertices[i]]);
		mr_prefetch(&known[vertices[i] + 3]);
	}
	for (int i = 0; i < count; i++)
	{
		uint32 v = vertices[i];
		uint64 key = keys[i];

		v += (known[v] < key) + (known[v + 1] < key) + (known[v + 2] < key);
		if (unlikely(known[v] != key || v >= side.start + side.count))
		{
			v = search_bucket(known, &side, key);
			found_all &= v != MR_NONE;
		}
		vertices[i] = v;
	}
	return found_all;
}
