/*
 * improve.h
 *	  Improves and bounds the choice in a coverage problem that is held in memory.
 */
#ifndef MR_COVERAGE_IMPROVE_H
#define MR_COVERAGE_IMPROVE_H

#include "problems/set_cover/coverage/kernel.h"

typedef struct MrCoverageProgress
{
	double gain; /* over the choice that the kernel had */
	double bound;
} MrCoverageProgress;

/* Starts from the kernel's prices, and leaves better ones.  "divisor" is of the values, or 0. */
extern MrCoverageProgress mr_improve_coverage(const MrCoverageKernel *problem, double divisor,
											  int64 steps, MrRandom *random);

#endif
