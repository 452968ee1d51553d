/*
 * prices.h
 *	  Dual prices for the elements of a coverage problem.
 */
#ifndef MR_COVERAGE_PRICES_H
#define MR_COVERAGE_PRICES_H

#include "problems/set_cover/coverage/kernel.h"

/* The most load that "room" buys, if a part of a set may be bought.  The arrays are by set. */
extern double mr_most_load(MrBudget *budget, const double *load, const double *weight,
						   uint32 set_count, double room);

/*
 * Improves the kernel's prices, each from 0 to its element's value, and returns the bound
 * that they prove.  "covered" is the value of the kernel's choice.  Marks the sets that
 * the bound bought on the way as promising.
 */
extern double mr_price_coverage(const MrCoverageKernel *problem, double covered, MrSteps steps,
								bool *is_promising);

#endif
