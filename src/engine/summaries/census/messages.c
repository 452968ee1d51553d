/*
 * messages.c
 *	  Writes a worker's or a shard's census, and merges it into the backend's.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"

#include "engine/summaries/census/id_table.h"
#include "engine/summaries/wire/sizing.h"

/* Slots are prefetched this far ahead: enough to hide a cache miss. */
#define LOOK_AHEAD 16

typedef struct CensusHeader
{
	uint32 count;
	uint8 has_values;
	uint8 lacks_labels;
	uint8 overflowed;
	uint8 collided;
} CensusHeader;

/* From the ids that were seen once and twice (Chao, 1984). */
double
mr_census_unseen_ids(const MrCensus *census)
{
	double once = 0;
	double twice = 0;

	for (uint32 i = 0; !census->overflowed && i < census->capacity; i++)
	{
		once += census->slots[i].tag != 0 && census->slots[i].degree == 1;
		twice += census->slots[i].tag != 0 && census->slots[i].degree == 2;
	}
	return once * once / (2 * (twice + 1));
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
mr_census_write(const void *summary, MrWriter *writer)
{
	const MrCensus *census = summary;
	CensusHeader header = {census->count, census->values != NULL, false, census->overflowed,
						   census->collided};
	Slot *slots;

	if (census->lacks_labels ||
		(!census->overflowed &&
		 !mr_can_send_text(&census->header->sizing, census->count, census->pool.total_length)))
	{
		mr_put(writer, &(CensusHeader){.lacks_labels = true}, sizeof(header));
		return;
	}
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
		mr_census_overflow(census);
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
	mr_wire_check(isnan(value) || (value >= 0 && value <= MR_MAX_SCALED_WEIGHT), "values");
	if (!isnan(value))
		mr_census_set_value(census, &census->values, number_in(slot->tag), theirs.key, side, value);
	return number_in(slot->tag);
}

/* After an overflow, or without labels, there is no numbering. */
void
mr_census_absorb(void *summary, MrCursor *cursor, MrNumbering *numbering)
{
	MrCensus *census = summary;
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
		mr_census_check_floor(census);
	}
	if (sketch)
		absorb_sketch(census, sketch);
	census->lacks_labels |= header->lacks_labels != 0;
	if (census->overflowed || census->lacks_labels)
		mr_free(numbers);
	else
		*numbering = (MrNumbering){header->count, numbers};
}
