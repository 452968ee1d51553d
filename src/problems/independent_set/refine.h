/*
 * refine.h
 *	  Improves a weighted independent set, and so also a vertex cover.
 */
#ifndef MR_INDEPENDENT_SET_REFINE_H
#define MR_INDEPENDENT_SET_REFINE_H

#include "problems/independent_set/problem.h"

/* Leaves "in_set" maximal and no lighter, and tightens the given bound on the objective. */
extern MrSetBound mr_refine_independent_set(const MrSetProblem *problem, double bound,
											bool *in_set);

#endif
