/*
 * problems.h
 *	  The algorithms of Harvey, Liaw and Liu, "Greedy and Local Ratio Algorithms
 *	  in the MapReduce Model" (2018).
 *
 * Each takes the census, runs its rounds, refines its answer if run->effort
 * allows, emits the result and fills run->proof.  A list may be NULL.
 */
#ifndef MR_PROBLEMS_H
#define MR_PROBLEMS_H

#include "engine/run.h"

/* By side; only side 0 counts unless the input is bipartite. */
typedef struct MrCapacities
{
	int32 fallback[2];
	const MrSource *lists[2];
} MrCapacities;

/* With every capacity 1 and epsilon 0, this is Algorithm 4. */
extern void mr_solve_matching(MrRun *run, const MrCapacities *capacities, double epsilon);

extern void mr_solve_vertex_cover(MrRun *run, const MrSource *vertices);
extern void mr_solve_set_cover_by_local_ratio(MrRun *run, const MrSource *sets);
extern void mr_solve_set_cover_greedily(MrRun *run, const MrSource *sets, double epsilon);
extern void mr_solve_independent_set(MrRun *run, const MrSource *vertices, bool by_phases);
extern void mr_solve_clique(MrRun *run);
extern void mr_solve_vertex_coloring(MrRun *run, const MrSource *vertices);
extern void mr_solve_edge_coloring(MrRun *run);

#endif
