/*
 * clique.h
 *	  Finds a large clique in a graph held in memory.
 */
#ifndef MR_CLIQUE_H
#define MR_CLIQUE_H

#include "engine/run.h"
#include "problems/clique/search/branch_and_bound.h"

extern void mr_solve_clique(MrRun *run);

#endif
