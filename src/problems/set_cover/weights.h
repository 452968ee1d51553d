/*
 * weights.h
 *	  Sums of weights, and the way back from the scale at which they are read.
 */
#ifndef MR_COVER_WEIGHTS_H
#define MR_COVER_WEIGHTS_H

#include <math.h>

#include "core/edges.h"
#include "core/numbers/sum.h"

/* The sum is rounded once, so the order of its terms does not decide what a budget allows. */
static inline bool
mr_is_affordable(MrSum spent, double weight, double budget)
{
	mr_sum_add(&spent, weight);
	return mr_sum_value(spent) <= budget;
}

static inline double
mr_weight_of_chosen(const double *weight, const bool *chosen, uint32 count)
{
	MrSum total = {0};

	for (uint32 set = 0; set < count; set++)
	{
		if (chosen[set])
			mr_sum_add(&total, weight[set]);
	}
	return mr_sum_value(total);
}

/*
 * Exact for a sum of weights.  Anything else rounds only if it is subnormal, to
 * a neighbouring multiple of the smallest weight.  An optimum is such a multiple
 * too, so a bound stays on its side of it.
 */
static inline double
mr_unscaled(double scaled)
{
	return scaled / MR_WEIGHT_SCALE;
}

/* The largest number of which all are whole multiples, or 0 if that is too small to matter. */
static inline double
mr_common_divisor(const double *values, uint32 count)
{
	double divisor = 0;

	for (uint32 i = 0; i < count; i++)
	{
		double other = values[i];

		while (other != 0 && other != divisor)
		{
			double remainder = fmod(divisor, other);

			divisor = other;
			other = remainder;
		}
		if (divisor < values[i] * 0x1p-40)
			return 0;
	}
	return divisor;
}

/* More than the share of a bound that rounding can account for. */
#define MR_BOUND_ROUNDING 1e-9

/* An answer that is within this share of its bound is exact. */
#define MR_EXACT_SHARE 1e-13

/* For an optimum that is a multiple of "divisor", which may be 0. */
static inline double
mr_tighten_lower_bound(double bound, double divisor)
{
	if (divisor == 0 || bound * MR_BOUND_ROUNDING > divisor)
		return bound;
	return Max(bound, ceil(bound * (1 - MR_BOUND_ROUNDING) / divisor) * divisor);
}

static inline double
mr_tighten_upper_bound(double bound, double divisor)
{
	if (divisor == 0 || bound * MR_BOUND_ROUNDING > divisor)
		return bound;
	return Min(bound, floor(bound * (1 + MR_BOUND_ROUNDING) / divisor) * divisor);
}

#endif
