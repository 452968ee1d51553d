/*
 * dive.h
 *	  Covers that are built by following the dual prices.
 */
#ifndef MR_COVER_DIVE_H
#define MR_COVER_DIVE_H

#include "problems/set_cover/search/lagrangian.h"

/* One greedy cover on reduced costs.  Like a dive, it replaces the kernel's if it is no dearer. */
extern void mr_cover_by_prices(MrCoverKernel *kernel);

/* One greedy cover that ignores both the prices and the kernel's own cover. */
extern void mr_cover_afresh(MrCoverKernel *kernel);

/* Keeps the "fixed" sets, and covers the rest.  Gives up once it must cost more than "limit". */
extern void mr_dive(MrCoverKernel *kernel, MrAscent *ascent, bool *fixed, double limit,
					MrRandom *random, MrSteps *steps);

#endif
