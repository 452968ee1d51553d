/*
 * id_table.c
 *	  The census's hash table of ids.
 *
 * It is our own, not simplehash, so that it grows by halves inside the budget
 * and a batch can prefetch its slots.  Once the ids outgrow mrapprox.max_memory,
 * it only estimates how many there are, with a HyperLogLog sketch.
 */
#include "postgres.h"

#include <math.h>

#include "common/pg_prng.h"
#include "miscadmin.h"

#include "engine/summaries/census/id_table.h"
#include "engine/summaries/wire/sizing.h"

/* A larger table at the start saves growing it, but slows a small call. */
#define FIRST_CAPACITY 128

/* Below this, wasted slots cost less than rehashing often. */
#define SMALL_CAPACITY 2048

/* Five standard errors, so that the memory which an error asks for is all but sure to suffice. */
#define SKETCH_MARGIN 1.04

/* How many vertices a table of this capacity takes. */
static uint32
fill_limit(uint32 capacity)
{
	return capacity / 4 * 3;
}

/*
 * Homes keep their order as the table grows, so going backwards nearly every slot
 * moves to a place already dealt with.  The few others wait until the end.
 */
static void
rehash_in_place(MrCensus *census, uint32 old_capacity)
{
	const Slot *end = census->slots + census->capacity;
	Slot *waiting = NULL;
	uint32 waiting_count = 0;

	for (uint32 i = old_capacity; i-- > 0;)
	{
		Slot *slot = &census->slots[i];
		Slot moved = *slot;
		Slot *place = home_of(census, moved.key);

		CHECK_FOR_INTERRUPTS();
		if (moved.tag == 0)
			continue;
		slot->tag = 0;
		while (place > slot && place < end && place->tag != 0)
			place++;
		if (place >= slot && place < end)
			*place = moved;
		else
		{
			waiting = mr_resize_array(census->budget, waiting, Slot, waiting_count + 1);
			waiting[waiting_count++] = moved;
		}
	}
	for (uint32 i = 0; i < waiting_count; i++)
		*probe(census, waiting[i].key, side_in(waiting[i].tag)) = waiting[i];
	mr_free(waiting);
}

static void
grow(MrCensus *census)
{
	uint32 old_capacity = census->capacity;
	uint32 limit;

	if (census->before_growth)
		census->before_growth(census->growth_argument);
	census->capacity += old_capacity < SMALL_CAPACITY ? 3 * old_capacity : old_capacity / 2;
	census->slots = mr_resize_array(census->budget, census->slots, Slot, census->capacity);
	memset(census->slots + old_capacity, 0, (census->capacity - old_capacity) * sizeof(Slot));
	rehash_in_place(census, old_capacity);
	limit = fill_limit(census->capacity);
	if (census->labels)
		census->labels = mr_resize_array(census->budget, census->labels, MrLabel *, limit);
	if (census->values)
		census->values = mr_resize_array(census->budget, census->values, double, limit);
	if (census->minimums)
		census->minimums = mr_resize_array(census->budget, census->minimums, double, limit);
}

void
mr_census_reserve(MrCensus *census, uint32 count)
{
	while (census->count + count > fill_limit(census->capacity))
		grow(census);
}

void
mr_census_before_growth(MrCensus *census, void (*callback)(void *argument), void *argument)
{
	census->before_growth = callback;
	census->growth_argument = argument;
}

void
mr_census_overflow(MrCensus *census)
{
	MemoryContext caller = MemoryContextSwitchTo(census->budget->context);

	initHyperLogLog(&census->sketch, SKETCH_BITS);
	MemoryContextSwitchTo(caller);
	census->overflowed = true;
	for (uint32 i = 0; i < census->capacity; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (census->slots[i].tag != 0)
			addHyperLogLog(&census->sketch, (uint32) census->slots[i].key);
	}
}

void
mr_census_check_floor(MrCensus *census)
{
	const MrSizing *sizing = &census->header->sizing;

	if (census->count >= MR_MAX_VERTICES - 2 * MR_BATCH_ROWS)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED), errmsg("too many vertices"),
				errhint("Solve parts of the input separately, through views."));
	if (!census->overflowed &&
		mr_floor(sizing, census->count, census->pool.total_length) > sizing->max_memory)
		mr_census_overflow(census);
}

Slot *
mr_census_add_vertex(MrCensus *census, uint64 key, int side, const MrLabel *label)
{
	Slot *slot;

	mr_census_reserve(census, 1);
	if (census->labels)
		census->labels[census->count] =
			label ? mr_label_store(census->budget, &census->pool, label->bytes, label->length)
				  : NULL;
	if (census->values)
		census->values[census->count] = NAN;
	if (census->minimums)
		census->minimums[census->count] = NAN;
	slot = probe(census, key, side);
	*slot = (Slot){key, ++census->count | (side ? TAG_SIDE : 0), 0};
	return slot;
}

void
mr_census_set_value(MrCensus *census, double **values, uint32 number, uint64 key, int side,
					double value)
{
	const MrRowFormat *format = &census->header->format;
	double known;

	if (*values == NULL)
	{
		*values = mr_array(census->budget, double, fill_limit(census->capacity));
		for (uint32 v = 0; v < census->count; v++)
			(*values)[v] = NAN;
	}
	known = (*values)[number];
	if (!isnan(known) && known != value && !census->collided)
		ereport(
			ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("id %s is given two different values, %g and %g",
				   mr_id_to_cstring(format->id_class[side], mr_key_integer(key, format->salt[side]),
									census->labels ? census->labels[number] : NULL),
				   Min(value, known) / census->value_scale,
				   Max(value, known) / census->value_scale),
			errhint("Give each id one weight or capacity, or pass a view that picks one."));
	(*values)[number] = value;
}

void
mr_census_free(MrCensus *census)
{
	mr_free(census->slots);
	mr_free(census->labels);
	mr_free(census->values);
	mr_free(census->minimums);
	mr_label_pool_free(census->budget, &census->pool);
	mr_free(census);
}

bool
mr_census_has_overflowed(const MrCensus *census)
{
	return census->overflowed;
}

MrCensusCounts
mr_census_counts(const MrCensus *census)
{
	MrCensusCounts counts = {census->count, census->pool.total_length, census->overflowed,
							 census->collided, census->lacks_labels};

	if (census->overflowed)
	{
		hyperLogLogState sketch = census->sketch;
		double estimate = Max(estimateHyperLogLog(&sketch), census->count) * SKETCH_MARGIN;

		/* The estimator saturates as it nears 2^32. */
		counts.vertices = (int64) (estimate < PG_UINT32_MAX ? estimate : PG_UINT32_MAX);
		counts.text_bytes =
			(int64) ((double) counts.text_bytes / Max(census->count, 1) * (double) counts.vertices);
	}
	return counts;
}

void *
mr_census_create(MrBudget *budget, const MrRequest *request)
{
	const MrRequestHeader *header = &request->header;
	MrCensus *census;

	if (!header->is_census)
		return NULL;
	census = mr_array0(budget, MrCensus, 1);
	census->budget = budget;
	census->header = header;
	census->value_scale = header->format.weight_scale;
	census->capacity = FIRST_CAPACITY;
	census->slots = mr_array0(budget, Slot, FIRST_CAPACITY);
	census->multiplier = pg_prng_uint64(&pg_global_prng_state) | 1;
	if (has_label(census, 0) || has_label(census, 1))
		census->labels = mr_array(budget, MrLabel *, fill_limit(FIRST_CAPACITY));
	return census;
}
