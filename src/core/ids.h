/*
 * ids.h
 *	  The dictionary between users' ids and vertex numbers.
 *
 * Every id has a 64-bit key: an invertible hash of an integer, or a hash of
 * the bytes of a text or uuid, which the first scan checks for collisions.  A
 * vertex's number is the place of its key among the sorted keys, so it does
 * not depend on row order, and vertex order is random.
 *
 * Where sources and targets are different things, they are sides 0 and 1, with
 * keys and numbers of their own.  Otherwise every vertex is on side 0.
 */
#ifndef MR_IDS_H
#define MR_IDS_H

#include "core/edges.h"
#include "core/hash.h"

/* A lookup reads this many keys past the last one. */
#define MR_KEY_PADDING 4

/* The bytes of a text or uuid id. */
typedef struct MrLabel
{
	uint32 length;
	char bytes[FLEXIBLE_ARRAY_MEMBER];
} MrLabel;

/* Packs labels into blocks. */
typedef struct MrLabelPool
{
	void **blocks; /* each starts with a pointer to the one before */
	char *next;
	Size left;
	int64 total_length;
	int64 allocated;
	int64 surcharge;
} MrLabelPool;

typedef struct MrIdSide
{
	uint32 start; /* number of the side's first vertex */
	uint32 count;
	uint32 *directory; /* by scaled key: the first vertex at or above it */
} MrIdSide;

typedef struct MrIds
{
	uint32 count;
	MrIdSide side[2];
	uint64 *keys;
	MrLabel **labels; /* NULL if all ids are integers */
	MrLabelPool pool;

	/* Ids from a side that was left out.  They are numbered from "count", and never looked up. */
	uint32 guest_count;
	uint64 *guest_keys;
	MrLabel **guest_labels;
} MrIds;

extern MrLabel *mr_label_store(MrBudget *budget, MrLabelPool *pool, const char *bytes,
							   uint32 length);

/* Charges for the worst packing, so that free memory does not depend on the order of rows. */
extern void mr_label_pool_close(MrBudget *budget, MrLabelPool *pool, uint32 label_count);
extern void mr_label_pool_free(MrBudget *budget, MrLabelPool *pool);

/* Builds the directories from the keys and each side's count; false if the keys are not sorted. */
extern bool mr_ids_index(MrBudget *budget, MrIds *ids);
extern void mr_ids_free(MrBudget *budget, MrIds *ids);

/* Looks up many keys at once, so that their cache misses overlap.  False if any was MR_NONE. */
extern bool mr_ids_find(const MrIds *ids, int side, const uint64 *keys, int count,
						uint32 *vertices);

/* The first step of a lookup: the key's vertex is this one, or soon after it. */
static inline const uint32 *
mr_ids_guess(const MrIds *ids, int side, uint64 key)
{
	return &ids->side[side].directory[mr_scale(key, ids->side[side].count)];
}

/* Returns its number.  There is room for as many guests as vertices. */
extern uint32 mr_ids_add_guest(MrBudget *budget, MrIds *ids, uint64 key, const MrLabel *label);

static inline int
mr_side_of(const MrIds *ids, uint32 vertex)
{
	return vertex < ids->count ? vertex >= ids->side[0].count : ids->side[0].count > 0;
}

static inline uint64
mr_key_of(const MrIds *ids, uint32 vertex)
{
	return vertex < ids->count ? ids->keys[vertex] : ids->guest_keys[vertex - ids->count];
}

static inline const MrLabel *
mr_label_of(const MrIds *ids, uint32 vertex)
{
	if (vertex >= ids->count)
		return ids->guest_labels[vertex - ids->count];
	return ids->labels ? ids->labels[vertex] : NULL;
}

/* Whether a row could have joined these two, in this direction. */
static inline bool
mr_is_edge_of(const MrIds *ids, uint32 source, uint32 target)
{
	return source != target && source < ids->side[0].count && target < ids->count &&
		   (ids->side[1].count == 0 || target >= ids->side[1].start);
}

#endif
