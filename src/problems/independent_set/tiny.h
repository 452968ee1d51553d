/*
 * tiny.h
 *	  The exact answer for an input of a few vertices.
 */
#ifndef MR_INDEPENDENT_SET_TINY_H
#define MR_INDEPENDENT_SET_TINY_H

#include "problems/independent_set/problem.h"

/* Whether the call needs neither the paper's rounds nor refinement. */
extern bool mr_is_tiny_set_problem(const MrRun *run);

extern MrSetBound mr_solve_tiny_set_problem(const MrSetProblem *problem, bool *in_set);

#endif
