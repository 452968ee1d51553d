/*
 * pricing.h
 *	  Improves and bounds a b-matching.
 */
#ifndef MR_PRICING_H
#define MR_PRICING_H

#include "problems/matching/pricing/kernel.h"

/*
 * Replaces the edges of kernel->matching only by heavier ones, and its prices only
 * by tighter ones.  The kernel may be empty, or filled during the paper's rounds.
 */
extern void mr_refine_matching(MrEdgeKernel *kernel);

#endif
