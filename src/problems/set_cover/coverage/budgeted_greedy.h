/*
 * budgeted_greedy.h
 *	  Maximum coverage at effort 0.
 */
#ifndef MR_COVERAGE_BUDGETED_GREEDY_H
#define MR_COVERAGE_BUDGETED_GREEDY_H

#include "problems/set_cover/coverage/answer.h"

/* Makes the first choice, and gives it a bound that is within the guarantee. */
extern void mr_choose_greedily(MrCoverage *coverage);

/* The worst ratio that mr_choose_greedily can give for these weights. */
extern double mr_coverage_guarantee(const MrCoverage *coverage);

#endif
