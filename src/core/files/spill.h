/*
 * spill.h
 *	  Sorts more keys than memory holds, and drops the repeated ones.
 *
 * Our keys are hashes or vertex numbers, spread evenly over a known range, so
 * dealing them into ranges beats tuplesort's merge several times over.
 */
#ifndef MR_SPILL_H
#define MR_SPILL_H

#include "core/files/tape.h"

#define MR_MAX_PILES 128

typedef struct MrPile
{
	MrTape *tape;
	uint64 lowest;
	uint64 highest;
} MrPile;

typedef struct MrSpill
{
	MrBudget *budget;
	uint64 base;
	int shift;
	int pile_count;
	MrPile piles[MR_MAX_PILES];
} MrSpill;

typedef void (*MrKeySink)(void *argument, const uint64 *keys, int64 count);

/* For about "expected" keys from "lowest" to "highest".  May use all of the budget's room. */
extern MrSpill *mr_spill_create(MrBudget *budget, int64 expected, uint64 lowest, uint64 highest);

/* Gives the sink each key once, ascending, and frees the spill. */
extern void mr_spill_drain(MrSpill *spill, MrKeySink sink, void *argument);

static inline void
mr_spill_add(MrSpill *spill, uint64 key)
{
	MrPile *pile = &spill->piles[(key - spill->base) >> spill->shift];

	pile->lowest = Min(pile->lowest, key);
	pile->highest = Max(pile->highest, key);
	mr_tape_write(pile->tape, &key, sizeof(key));
}

#endif
