/*
 * set_cover.h
 *	  Set cover, and maximum coverage under a budget.
 *
 * A solver takes the census, runs the paper's rounds, refines the answer if
 * run->effort allows, emits the result and fills run->proof.  A list may be NULL.
 */
#ifndef MR_SET_COVER_H
#define MR_SET_COVER_H

#include "engine/run.h"

extern void mr_solve_set_cover_by_local_ratio(MrRun *run, const MrSource *sets);
extern void mr_solve_set_cover_greedily(MrRun *run, const MrSource *sets, double epsilon);

/* Emits each chosen set with its weight and its gain.  Refuses a budget below 0 or NaN. */
extern void mr_solve_max_coverage(MrRun *run, const MrSource *sets, const MrSource *elements,
								  double budget);

#endif
