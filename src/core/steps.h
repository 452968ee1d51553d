/*
 * steps.h
 *	  An allowance of work.  Counting steps, not time, keeps answers repeatable.
 */
#ifndef MR_STEPS_H
#define MR_STEPS_H

#include "miscadmin.h"

typedef struct MrSteps
{
	int64 left;
} MrSteps;

/* False once the allowance is used up.  Also where searches notice a cancel. */
static inline bool
mr_spend(MrSteps *steps, int64 count)
{
	CHECK_FOR_INTERRUPTS();
	steps->left -= count;
	return steps->left > 0;
}

/*
 * A search of a small input may go over it "passes" times, up to "ceiling"
 * steps.  A large input gets "per_item" steps an item, near the cost of a scan.
 */
static inline MrSteps
mr_allowance(int effort, int64 items, int64 passes, int64 ceiling, int64 per_item)
{
	int64 steps = Max(Min(items * passes, ceiling), items * per_item);

	return (MrSteps){steps << (effort - 1)};
}

#endif
