/*
 * independent_set.h
 *	  Independent set, and vertex cover, which is its complement.
 *
 * A solver takes the census, runs the paper's rounds, refines the answer if
 * run->effort allows, emits the result and fills run->proof.  A list may be NULL.
 */
#ifndef MR_INDEPENDENT_SET_H
#define MR_INDEPENDENT_SET_H

#include "engine/run.h"
#include "problems/independent_set/hungry_greedy.h"

extern void mr_solve_vertex_cover(MrRun *run, const MrSource *vertices);
extern void mr_solve_independent_set(MrRun *run, const MrSource *vertices, bool by_phases);

/* "vertices" has the role MR_SIGNED_VERTEX_WEIGHT.  Emits each chosen vertex with its weight. */
extern void mr_solve_weighted_independent_set(MrRun *run, const MrSource *vertices);

#endif
