/*
 * id_table.h
 *	  The census's hash table of ids.  Only the files of this folder see it.
 */
#ifndef MR_ID_TABLE_H
#define MR_ID_TABLE_H

#include "lib/hyperloglog.h"

#include "engine/summaries/census/census.h"

/* The sketch's standard error is 0.8% at this size. */
#define SKETCH_BITS 14

typedef struct Slot
{
	uint64 key;
	uint32 tag; /* 0 if empty; else the vertex's number plus 1, and the flags below */
	uint32 degree;
} Slot;

#define TAG_LOOP (1U << 31)
#define TAG_SIDE (1U << 30)

struct MrCensus
{
	MrBudget *budget;
	const MrRequestHeader *header;
	Slot *slots;
	uint32 capacity;
	uint32 count;
	uint64 multiplier;	/* random, so that nobody can choose ids that crowd together */
	MrLabel **labels;	/* by number, or NULL */
	double *minimums;	/* by number, or NULL; only lists have them */
	double *values;		/* by number, or NULL */
	double value_scale; /* of the values being read, for messages */
	MrLabelPool pool;
	bool collided;
	bool overflowed;
	bool lacks_labels;
	void (*before_growth)(void *argument);
	void *growth_argument;
	hyperLogLogState sketch;
};

/* NULL unless the request is for a census. */
extern void *mr_census_create(MrBudget *budget, const MrRequest *request);

/* Makes room for that many more vertices, so that adding them moves no slot. */
extern void mr_census_reserve(MrCensus *census, uint32 count);
extern Slot *mr_census_add_vertex(MrCensus *census, uint64 key, int side, const MrLabel *label);

/* "values" is one of the census's two arrays, which this makes if need be. */
extern void mr_census_set_value(MrCensus *census, double **values, uint32 number, uint64 key,
								int side, double value);

/* Stops storing ids: at once, or if their floor is above mrapprox.max_memory. */
extern void mr_census_overflow(MrCensus *census);
extern void mr_census_check_floor(MrCensus *census);

/* messages.c */
extern void mr_census_write(const void *summary, MrWriter *writer);
extern void mr_census_absorb(void *summary, MrCursor *cursor, MrNumbering *numbering);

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

static inline bool
has_label(const MrCensus *census, int side)
{
	return census->header->format.id_class[side] != MR_ID_INTEGER;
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

static inline Slot *
find_or_add(MrCensus *census, uint64 key, int side, const MrLabel *label)
{
	Slot *slot = probe(census, key, side);

	return slot->tag != 0 ? slot : mr_census_add_vertex(census, key, side, label);
}

static inline void
compare_label(MrCensus *census, uint32 number, const MrLabel *label)
{
	const MrLabel *known = census->labels[number];

	if (known->length != label->length || memcmp(known->bytes, label->bytes, label->length) != 0)
		census->collided = true;
}

#endif
