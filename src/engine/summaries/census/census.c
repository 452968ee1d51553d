/*
 * census.c
 *	  The summary of the first scan: the ids, with their degrees and values.
 *
 * The table is our own, not simplehash, so that it grows by halves inside the
 * budget and a batch can prefetch its slots.  Once the ids outgrow
 * mrapprox.max_memory, it only estimates how many there are.
 */
#include "postgres.h"

#include <math.h>

#include "common/pg_prng.h"
#include "lib/hyperloglog.h"
#include "miscadmin.h"

#include "core/sort.h"
#include "engine/summaries/census/census.h"
#include "engine/summaries/wire/sizing.h"

#define FIRST_CAPACITY 1024
#define LOOK_AHEAD 16

/* The standard error is 0.8%, so an estimate with the margin is all but sure to suffice. */
#define SKETCH_BITS 14
#define SKETCH_MARGIN 1.04

typedef struct Slot
{
	uint64 key;
	uint32 tag; /* 0 if empty; else the vertex's number plus 1, and the flags below */
	uint32 degree;
} Slot;

#define TAG_LOOP (1U << 31)
#define TAG_SIDE (1U << 30)

typedef struct CensusHeader
{
	uint32 count;
	uint16 has_values;
	uint8 overflowed;
	uint8 collided;
	int64 text_bytes;
} CensusHeader;

struct MrCensus
{
	MrBudget *budget;
	const MrRequestHeader *header;
	Slot *slots;
	uint32 capacity;
	uint32 count;
	uint64 multiplier; /* random, so that nobody can choose ids that crowd together */
	MrLabel **labels;  /* by number, or NULL */
	double *values;	   /* by number, or NULL */
	MrLabelPool pool;
	bool collided;
	bool overflowed;
	hyperLogLogState sketch;
};

static inline uint32
number_in(uint32 tag)
{
	return (tag & (TAG_SIDE - 1)) - 1;
}

static inline int
side_in(uint32 tag)
{
	return (tag & TAG_SIDE) != 0;
}

static bool
has_label(const MrCensus *census, int side)
{
	return census->header->format.id_class[side] != MR_ID_INTEGER;
}

/* How many vertices a table of this capacity takes. */
static uint32
fill_limit(uint32 capacity)
{
	return capacity / 4 * 3;
}

static inline Slot *
home_of(const MrCensus *census, uint64 key)
{
	return &census->slots[mr_scale(key * census->multiplier, census->capacity)];
}

/* The key's slot, or the empty one where it belongs. */
static inline Slot *
probe(const MrCensus *census, uint64 key, int side)
{
	Slot *slot = home_of(census, key);

	while (slot->tag != 0 && (slot->key != key || side_in(slot->tag) != side))
	{
		if (++slot == census->slots + census->capacity)
			slot = census->slots;
	}
	return slot;
}

MrCensus *
mr_census_create(MrBudget *budget, const MrRequestHeader *header)
{
	MrCensus *census = mr_array0(budget, MrCensus, 1);

	census->budget = budget;
	census->header = header;
	census->capacity = FIRST_CAPACITY;
	census->slots = mr_array0(budget, Slot, FIRST_CAPACITY);
	census->multiplier = pg_prng_uint64(&pg_global_prng_state) | 1;
	if (has_label(census, 0) || has_label(census, 1))
		census->labels = mr_array(budget, MrLabel *, fill_limit(FIRST_CAPACITY));
	return census;
}

void
mr_census_free(MrCensus *census)
{
	mr_free(census->slots);
	mr_free(census->labels);
	mr_free(census->values);
	mr_label_pool_free(census->budget, &census->pool);
	mr_free(census);
}

static void
grow(MrCensus *census)
{
	Slot *old = census->slots;
	uint32 old_capacity = census->capacity;
	uint32 limit;

	census->capacity += census->capacity / 2;
	census->slots = mr_array0(census->budget, Slot, census->capacity);
	for (uint32 i = 0; i < old_capacity; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (old[i].tag != 0)
			*probe(census, old[i].key, side_in(old[i].tag)) = old[i];
	}
	mr_free(old);
	limit = fill_limit(census->capacity);
	if (census->labels)
		census->labels = mr_resize_array(census->budget, census->labels, MrLabel *, limit);
	if (census->values)
		census->values = mr_resize_array(census->budget, census->values, double, limit);
}

static void
overflow(MrCensus *census)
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

static void
check_floor(MrCensus *census)
{
	const MrSizing *sizing = &census->header->sizing;

	if (census->count >= MR_MAX_VERTICES - 2 * MR_BATCH_ROWS)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED), errmsg("too many vertices"),
				errhint("Solve parts of the input separately, through views."));
	if (!census->overflowed &&
		mr_floor(sizing, census->count, census->pool.total_length) > sizing->max_memory)
		overflow(census);
}

static pg_noinline Slot *
add_vertex(MrCensus *census, uint64 key, int side, const MrLabel *label)
{
	Slot *slot;

	if (census->count == fill_limit(census->capacity))
		grow(census);
	if (census->labels)
		census->labels[census->count] =
			label ? mr_label_store(census->budget, &census->pool, label->bytes, label->length)
				  : NULL;
	if (census->values)
		census->values[census->count] = NAN;
	slot = probe(census, key, side);
	*slot = (Slot){key, ++census->count | (side ? TAG_SIDE : 0), 0};
	return slot;
}

static inline Slot *
find_or_add(MrCensus *census, uint64 key, int side, const MrLabel *label)
{
	Slot *slot = probe(census, key, side);

	return slot->tag != 0 ? slot : add_vertex(census, key, side, label);
}

static inline void
compare_label(MrCensus *census, uint32 number, const MrLabel *label)
{
	const MrLabel *known = census->labels[number];

	if (known->length != label->length || memcmp(known->bytes, label->bytes, label->length) != 0)
		census->collided = true;
}

static void
set_value(MrCensus *census, uint32 number, uint64 key, int side, double value)
{
	const MrRowFormat *format = &census->header->format;

	if (census->values == NULL)
	{
		census->values = mr_array(census->budget, double, fill_limit(census->capacity));
		for (uint32 v = 0; v < census->count; v++)
			census->values[v] = NAN;
	}
	if (!isnan(census->values[number]) && census->values[number] != value && !census->collided)
		ereport(
			ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("id %s is given two different values, %g and %g",
				   mr_id_to_cstring(format->id_class[side], mr_key_integer(key, format->salt[side]),
									census->labels ? census->labels[number] : NULL),
				   Min(value, census->values[number]), Max(value, census->values[number])),
			errhint("Give each id one weight or capacity, or pass a view that picks one."));
	census->values[number] = value;
}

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

void
mr_census_add(MrCensus *census, MrBatch *batch)
{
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
				set_value(census, batch->vertex[0][i], batch->key[0][i], 0, batch->weight[i]);
		}
	}
	check_floor(census);
}

void
mr_census_add_list(MrCensus *census, const MrBatch *batch, int side, bool has_values, bool adds_ids)
{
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

		if (slot->tag != 0 && label)
			compare_label(census, number_in(slot->tag), label);
		if (slot->tag != 0 && has_values)
			set_value(census, number_in(slot->tag), key, side, batch->weight[i]);
	}
	check_floor(census);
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
							 census->collided};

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

static void
write_labels(const MrCensus *census, MrWriter *writer)
{
	for (uint32 i = 0; i < census->capacity; i++)
	{
		uint32 tag = census->slots[i].tag;
		const MrLabel *label = tag ? census->labels[number_in(tag)] : NULL;

		if (label)
			mr_put(writer, label, offsetof(MrLabel, bytes) + label->length);
	}
}

void
mr_census_write(const MrCensus *census, MrWriter *writer)
{
	CensusHeader header = {census->count, census->values != NULL, census->overflowed,
						   census->collided, census->pool.total_length};
	Slot *slots;

	mr_put(writer, &header, sizeof(header));
	if (census->overflowed)
		mr_put(writer, census->sketch.hashesArr, 1 << SKETCH_BITS);
	slots = mr_reserve(writer, census->count * sizeof(Slot));
	for (uint32 i = 0, written = 0; slots && written < census->count; i++)
	{
		slots[written] = census->slots[i];
		written += census->slots[i].tag != 0;
	}
	if (census->values)
		mr_put(writer, census->values, census->count * sizeof(double));
	if (census->labels)
		write_labels(census, writer);
}

int64
mr_census_text_in(MrCursor summary)
{
	int64 bytes = mr_take_array(&summary, CensusHeader, 1)->text_bytes;

	mr_wire_check(bytes >= 0 && (Size) bytes <= summary.left, "length");
	return bytes;
}

static const MrLabel *
take_label(MrCursor *cursor)
{
	MrCursor ahead = *cursor;
	int64 length = *mr_take_array(&ahead, uint32, 1);

	return mr_take(cursor, (int64) offsetof(MrLabel, bytes) + length, 1);
}

static void
absorb_sketch(MrCensus *census, const uint8 *registers)
{
	if (!census->overflowed)
		overflow(census);
	for (int i = 0; i < 1 << SKETCH_BITS; i++)
		census->sketch.hashesArr[i] = Max(census->sketch.hashesArr[i], registers[i]);
}

static uint32
absorb_vertex(MrCensus *census, Slot theirs, const MrLabel *label, double value)
{
	int side = side_in(theirs.tag);
	Slot *slot = find_or_add(census, theirs.key, side, label);

	slot->degree = (uint32) Min((uint64) slot->degree + theirs.degree, PG_UINT32_MAX);
	slot->tag |= theirs.tag & TAG_LOOP;
	if (label)
		compare_label(census, number_in(slot->tag), label);
	mr_wire_check(isnan(value) || (value >= 0 && value <= MR_MAX_WEIGHT), "values");
	if (!isnan(value))
		set_value(census, number_in(slot->tag), theirs.key, side, value);
	return number_in(slot->tag);
}

uint32 *
mr_census_absorb(MrCensus *census, MrCursor *cursor, uint32 *count)
{
	const CensusHeader *header = mr_take_array(cursor, CensusHeader, 1);
	const uint8 *sketch =
		header->overflowed ? mr_take_array(cursor, uint8, 1 << SKETCH_BITS) : NULL;
	const Slot *slots = mr_take_array(cursor, Slot, header->count);
	const double *values = header->has_values ? mr_take_array(cursor, double, header->count) : NULL;
	uint32 *numbers = mr_array(census->budget, uint32, header->count);

	memset(numbers, 0xff, header->count * sizeof(uint32));
	census->collided |= header->collided != 0;
	for (uint32 i = 0; i < header->count; i++)
	{
		uint32 theirs = number_in(slots[i].tag);
		int side = side_in(slots[i].tag);
		const MrLabel *label = has_label(census, side) ? take_label(cursor) : NULL;

		CHECK_FOR_INTERRUPTS();
		mr_wire_check(theirs < header->count && numbers[theirs] == MR_NONE &&
						  side <= (int) census->header->format.bipartite,
					  "vertices");
		if (i + LOOK_AHEAD < header->count)
			mr_prefetch(home_of(census, slots[i + LOOK_AHEAD].key));
		if (census->overflowed)
			addHyperLogLog(&census->sketch, (uint32) slots[i].key);
		else
			numbers[theirs] = absorb_vertex(census, slots[i], label, values ? values[theirs] : NAN);
		check_floor(census);
	}
	if (sketch)
		absorb_sketch(census, sketch);
	*count = header->count;
	if (!census->overflowed)
		return numbers;
	mr_free(numbers);
	return NULL;
}

/* Leaves the keys sorted within each side, and returns each one's tag and degree. */
static uint64 *
sort_slots(MrCensus *census, MrIds *ids)
{
	uint64 *facts = mr_array(census->budget, uint64, census->count);
	uint32 front = 0;
	uint32 back = census->count;

	ids->keys = mr_array0(census->budget, uint64, census->count + MR_KEY_PADDING);
	for (uint32 i = 0; i < census->capacity; i++)
	{
		Slot slot = census->slots[i];
		uint32 place;

		if (slot.tag == 0)
			continue;
		place = side_in(slot.tag) ? --back : front++;
		ids->keys[place] = slot.key;
		facts[place] = mr_sort_key(slot.degree, slot.tag);
	}
	mr_free(census->slots);
	census->slots = NULL;
	ids->side[0].count = front;
	ids->side[1].count = census->count - front;
	mr_sort(census->budget, ids->keys, facts, front);
	mr_sort(census->budget, ids->keys + front, facts + front, census->count - front);
	return facts;
}

uint32 *
mr_census_finish(MrCensus *census, MrIds *ids, MrVertices *vertices)
{
	MrBudget *budget = census->budget;
	uint64 *facts = sort_slots(census, ids);
	uint32 *numbers = mr_array(budget, uint32, census->count);

	(void) mr_ids_index(budget, ids);
	ids->labels = census->labels ? mr_array(budget, MrLabel *, ids->count) : NULL;
	vertices->degree = mr_array(budget, uint32, ids->count);
	vertices->has_loop = mr_array(budget, bool, ids->count);
	vertices->value = census->values ? mr_array(budget, double, ids->count) : NULL;
	for (uint32 v = 0; v < ids->count; v++)
	{
		uint32 number = number_in((uint32) facts[v]);

		CHECK_FOR_INTERRUPTS();
		numbers[number] = v;
		vertices->degree[v] = (uint32) (facts[v] >> 32);
		vertices->has_loop[v] = (facts[v] & TAG_LOOP) != 0;
		if (ids->labels)
			ids->labels[v] = census->labels[number];
		if (vertices->value)
			vertices->value[v] = census->values[number];
	}
	mr_free(facts);
	ids->pool = census->pool;
	mr_label_pool_close(budget, &ids->pool, ids->count);
	census->pool = (MrLabelPool){0};
	mr_census_free(census);
	return numbers;
}
