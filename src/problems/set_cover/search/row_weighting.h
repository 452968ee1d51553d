/*
 * row_weighting.h
 *	  Local search for set cover.
 */
#ifndef MR_COVER_ROW_WEIGHTING_H
#define MR_COVER_ROW_WEIGHTING_H

#include "problems/set_cover/kernel/kernel.h"

/* Leaves the kernel's cover no dearer.  Stops early at a cost of "enough". */
extern void mr_cover_by_row_weighting(MrCoverKernel *kernel, double enough, bool trusts_prices,
									  MrSteps steps, MrRandom *random);

#endif
