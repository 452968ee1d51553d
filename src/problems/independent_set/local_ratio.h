/*
 * local_ratio.h
 *	  A vertex cover within twice the least weight, in rounds.
 */
#ifndef MR_INDEPENDENT_SET_LOCAL_RATIO_H
#define MR_INDEPENDENT_SET_LOCAL_RATIO_H

#include "problems/independent_set/problem.h"

/*
 * Marks what the cover leaves out, unless "is_left_out" is NULL, and uses up the
 * census's sample.  Returns edge prices that pay for half of the cover beyond its loops.
 */
extern MrEdges mr_cover_by_local_ratio(const MrSetProblem *problem, bool *is_left_out);

#endif
