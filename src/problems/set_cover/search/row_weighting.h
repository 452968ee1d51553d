/*
 * row_weighting.h
 *	  Local search for set cover.
 */
#ifndef MR_COVER_ROW_WEIGHTING_H
#define MR_COVER_ROW_WEIGHTING_H

#include "problems/set_cover/search/kernel.h"

/* Stops early at a cost of "enough". */
extern void mr_cover_by_row_weighting(const MrCoverKernel *kernel, double enough, MrSteps steps,
									  MrRandom *random, bool *chosen);

#endif
