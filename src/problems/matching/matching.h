/*
 * matching.h
 *	  Matching, b-matching and assignment.
 *
 * A solver takes the census, runs the paper's rounds, refines the answer if
 * run->effort allows, emits the result and fills run->proof.  A list may be NULL.
 */
#ifndef MR_MATCHING_H
#define MR_MATCHING_H

#include "engine/run.h"
#include "problems/matching/assignment/assignment.h"

/* By side; only side 0 counts unless the input is bipartite. */
typedef struct MrCapacities
{
	int32 fallback[2];
	const MrSource *lists[2];
} MrCapacities;

/* With every capacity 1 and epsilon 0, this is Algorithm 4. */
extern void mr_solve_matching(MrRun *run, const MrCapacities *capacities, double epsilon);

#endif
