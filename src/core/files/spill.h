/*
 * spill.h
 *	  Sorts more keys than memory holds.
 *
 * Our keys are hashes or vertex numbers, spread evenly over a known range, so
 * dealing them into ranges beats tuplesort's merge several times over.
 */
#ifndef MR_SPILL_H
#define MR_SPILL_H

#include "core/compat.h"
#include "core/files/tape.h"

/* A sink gets at most this many keys at a time. */
#define MR_SPILL_CHUNK 1024

/* The keys of one range: the newest in its slice of the arena, and any older on its tape. */
typedef struct MrPile
{
	char *next;
	char *end;
	MrTape *tape;
} MrPile;

typedef struct MrSpill
{
	MrBudget *budget;
	uint64 base;
	int shift; /* a pile spans 2^shift keys */
	int pile_count;
	Size key_bytes; /* 4 where the pile implies the upper half of a key */
	Size slice_bytes;
	char *arena;
	MrPile piles[FLEXIBLE_ARRAY_MEMBER];
} MrSpill;

typedef void (*MrKeySink)(void *argument, const uint64 *keys, int count);

/* For about "expected" keys from "lowest" to "highest".  May use all of the budget's room. */
extern MrSpill *mr_spill_create(MrBudget *budget, int64 expected, uint64 lowest, uint64 highest);

/* Gives the sink the keys, ascending and with their repeats, and frees the spill. */
extern void mr_spill_drain(MrSpill *spill, MrKeySink sink, void *argument);

extern void mr_spill_flush(MrSpill *spill, MrPile *pile);

static inline void
mr_spill_add(MrSpill *spill, uint64 key)
{
	uint64 offset = key - spill->base;
	Size bytes = spill->key_bytes;
	MrPile *pile = &spill->piles[offset >> spill->shift];
	char *at;

	if (unlikely(pile->next == pile->end))
		mr_spill_flush(spill, pile);
	at = pile->next;
	pile->next = at + bytes;
	mr_prefetch(at + MR_CACHE_LINE);
	if (bytes == sizeof(uint32))
		*(uint32 *) at = (uint32) offset;
	else
		*(uint64 *) at = offset;
}

#endif
