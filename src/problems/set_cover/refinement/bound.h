/*
 * bound.h
 *	  Checks dual prices against all the sets, for a set cover that memory does not hold.
 */
#ifndef MR_COVER_BOUND_H
#define MR_COVER_BOUND_H

#include "problems/set_cover/answer.h"

/*
 * Each of these gives the cover its prices, times the best factor, if they prove
 * more than its own.  Each leaves in load[], by set, their sum in some common unit.
 */
extern void mr_offer_equal_prices(MrRun *run, MrSetCover *cover, double *load);

/* "price" is by vertex.  Takes a scan, or two if a few prices dwarf the rest. */
extern void mr_offer_prices(MrRun *run, MrSetCover *cover, const double *price, double *load);

#endif
