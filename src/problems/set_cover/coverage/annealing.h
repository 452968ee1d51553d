/*
 * annealing.h
 *	  Local search for coverage under a budget.
 */
#ifndef MR_COVERAGE_ANNEALING_H
#define MR_COVERAGE_ANNEALING_H

#include "problems/set_cover/coverage/kernel.h"

/* Leaves the kernel's choice no less valuable.  Stops early once it covers "enough". */
extern void mr_anneal_coverage(const MrCoverageKernel *problem, double enough, MrSteps steps,
							   MrRandom *random);

#endif
