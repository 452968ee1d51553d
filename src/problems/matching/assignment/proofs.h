/*
 * proofs.h
 *	  What a solved network proves: that minimums cannot be met, or that no answer is better.
 */
#ifndef MR_ASSIGNMENT_PROOFS_H
#define MR_ASSIGNMENT_PROOFS_H

#include "problems/matching/assignment/limits.h"
#include "problems/matching/assignment/pricing.h"

/* Raises the error that names who is short, if anyone is. */
extern void mr_require_minimums(MrBipartiteSolver *solver, const MrLimits *limits);

/* Fills the certificate of "answer".  This may scan, and leaves the network with no kernel. */
extern void mr_certify_assignment(MrBipartiteSolver *solver, const MrEdges *answer);

#endif
