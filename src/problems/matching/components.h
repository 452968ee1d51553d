/*
 * components.h
 *	  Solves the small connected components of a large input exactly.
 */
#ifndef MR_MATCHING_COMPONENTS_H
#define MR_MATCHING_COMPONENTS_H

#include "problems/matching/answer.h"

/*
 * "known" has some normalized edges, or all; it may lose those at closed vertices.
 * Solves each small component that the budget allows, puts its optimum in
 * matching->edges, and closes its vertices.  Writes their prices to price[], and
 * returns the bounds on them all: 0 if there were none.
 */
extern MrBound mr_solve_small_components(MrRun *run, MrMatching *matching, MrEdges *known,
										 bool is_everything, double *price);

#endif
