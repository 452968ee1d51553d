/*
 * best_coverage.h
 *	  The most valuable choice among a few sets that a budget allows.
 */
#ifndef MR_COVER_BEST_COVERAGE_H
#define MR_COVER_BEST_COVERAGE_H

#include "problems/set_cover/exact/classes.h"

typedef struct MrCoverageStep
{
	uint32 set;
	double gain; /* what it adds to the steps before it */
} MrCoverageStep;

/* Lists the sets best first, by gain over weight, and counts them.  Reorders the classes. */
extern uint32 mr_find_best_coverage(MrClasses *classes, const double *weight, uint32 set_count,
									double budget, MrCoverageStep steps[MR_FEW_SETS]);

#endif
