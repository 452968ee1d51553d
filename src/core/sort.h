/*
 * sort.h
 *	  Radix sort of 64-bit keys, and selection.
 */
#ifndef MR_SORT_H
#define MR_SORT_H

#include "core/budget.h"

/*
 * Sorts keys ascending, stably.  "payload" is NULL or an array of 8-byte
 * values that move with their keys.  Borrows as much memory as the arrays take.
 */
extern void mr_sort(MrBudget *budget, uint64 *keys, void *payload, int64 count);

/* The value that would stand at "rank", from 0, if they were sorted descending.  Reorders them. */
extern double mr_select(double *values, uint32 count, uint32 rank);

/* A key that sorts an item by a 32-bit value; casting it to uint32 gives the item back. */
static inline uint64
mr_sort_key(uint32 value, uint32 item)
{
	return (uint64) value << 32 | item;
}

#endif
