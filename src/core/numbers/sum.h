/*
 * sum.h
 *	  A sum that keeps what rounding drops (Knuth's two-sum).
 *
 * Heavy terms that cancel then leave the light ones, and the order of the terms
 * all but never shows in the result.
 */
#ifndef MR_SUM_H
#define MR_SUM_H

typedef struct MrSum
{
	double rounded;
	double dropped;
} MrSum;

static inline void
mr_sum_add(MrSum *sum, double term)
{
	double total = sum->rounded + term;
	double share = total - sum->rounded;

	sum->dropped += (sum->rounded - (total - share)) + (term - share);
	sum->rounded = total;
}

static inline double
mr_sum_value(MrSum sum)
{
	return sum.rounded + sum.dropped;
}

#endif
