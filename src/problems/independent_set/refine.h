/*
 * refine.h
 *	  Improves a weighted independent set, and so also a vertex cover.
 */
#ifndef MR_REFINE_INDEPENDENT_SET_H
#define MR_REFINE_INDEPENDENT_SET_H

#include "problems/independent_set/kernel/kernel.h"

typedef void (*MrKernelHook)(const MrKernel *kernel, void *argument);

/*
 * Leaves "in_set" maximal and no lighter.  A vertex of weight 0 is barred from
 * it.  The hook sees the first kernel, to prove a bound from.
 */
extern void mr_refine_independent_set(MrRun *run, const uint32 *weight, bool *in_set,
									  MrKernelHook hook, void *argument);

#endif
