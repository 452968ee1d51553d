/*
 * kernels.h
 *	  Looks for a larger clique in induced subgraphs that fit in memory.
 */
#ifndef MR_CLIQUE_KERNELS_H
#define MR_CLIQUE_KERNELS_H

#include "engine/run.h"

extern void mr_refine_clique(MrRun *run, bool *chosen, uint32 size);

#endif
