/*
 * reductions.h
 *	  Settles the sets and elements of a set cover that need no search.
 */
#ifndef MR_COVER_REDUCTIONS_H
#define MR_COVER_REDUCTIONS_H

#include "problems/set_cover/kernel/kernel.h"

/* What it borrows for each set and element. */
#define MR_REDUCTION_BYTES (sizeof(uint64) + 2 * sizeof(uint32) + sizeof(bool))

/*
 * Marks the sets and elements that are left, and returns the cost of the forced
 * sets.  The kernel's cover costs no more afterwards, and what is left of it
 * covers what is left.  Prices that overpay for no set that is left overpay for
 * none at all, together with those that this gives the other elements.
 */
extern double mr_reduce_cover(MrCoverKernel *kernel, MrSteps steps, bool *set_is_left,
							  bool *element_is_left);

#endif
