/*
 * weighted_greedy.h
 *	  A heavy independent set in rounds.
 */
#ifndef MR_INDEPENDENT_SET_WEIGHTED_GREEDY_H
#define MR_INDEPENDENT_SET_WEIGHTED_GREEDY_H

#include "problems/independent_set/problem.h"

/*
 * Fills the empty "chosen" with a maximal set, using up the census's sample.
 * Returns a weight that no independent set exceeds.
 */
extern double mr_weighted_greedy(const MrSetProblem *problem, bool *chosen);

/* That weight is at most this many times the set's. */
extern double mr_weighted_greedy_guarantee(const MrRun *run);

#endif
