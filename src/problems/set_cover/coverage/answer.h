/*
 * answer.h
 *	  A choice of sets under a budget, and its bound.  Sets are side 0, and elements side 1.
 *
 * Weights and the budget are multiplied by MR_WEIGHT_SCALE, and so are values that the user gave.
 */
#ifndef MR_COVERAGE_ANSWER_H
#define MR_COVERAGE_ANSWER_H

#include "engine/scan.h"
#include "problems/set_cover/weights.h"

typedef struct MrCoverage
{
	MrRun *run;
	uint32 set_count;
	const double *weight; /* by set */
	const double *value;  /* by vertex, for the elements; NULL if each is worth 1 */
	double budget;
	double divisor; /* of the values, or 0 */

	bool *chosen; /* by set */
	double covered;
	double bound;
} MrCoverage;

static inline double
mr_element_value(const MrCoverage *coverage, uint32 element)
{
	return coverage->value ? coverage->value[element] : 1;
}

static inline double
mr_unscaled_value(const MrCoverage *coverage, double value)
{
	return coverage->value ? mr_unscaled(value) : value;
}

static inline void
mr_offer_coverage_bound(MrCoverage *coverage, double bound)
{
	coverage->bound = Min(coverage->bound, mr_tighten_upper_bound(bound, coverage->divisor));
}

static inline bool
mr_is_best_coverage(const MrCoverage *coverage)
{
	return coverage->bound <= coverage->covered * (1 + MR_EXACT_SHARE);
}

#endif
