/*
 * refine.h
 *	  Improves and bounds a choice of sets under a budget.
 */
#ifndef MR_COVERAGE_REFINE_H
#define MR_COVERAGE_REFINE_H

#include "problems/set_cover/coverage/answer.h"

/* Leaves the choice no less valuable, and the bound no looser. */
extern void mr_refine_coverage(MrCoverage *coverage);

#endif
