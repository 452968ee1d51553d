/*
 * anneal.h
 *	  A heavy independent set of a kernel.
 */
#ifndef MR_INDEPENDENT_SET_ANNEAL_H
#define MR_INDEPENDENT_SET_ANNEAL_H

#include "problems/independent_set/kernel/kernel.h"

/* Leaves "in_set" maximal in the kernel and no lighter. */
extern void mr_anneal(const MrKernel *kernel, const uint32 *weight, int effort, MrRandom *random,
					  bool *in_set);

#endif
