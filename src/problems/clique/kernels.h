/*
 * kernels.h
 *	  Looks for a larger clique in induced subgraphs that fit in memory.
 */
#ifndef MR_CLIQUE_KERNELS_H
#define MR_CLIQUE_KERNELS_H

#include "engine/run.h"

/* Replaces "chosen", a maximal clique of "size", only by a larger one.  Returns a tighter bound. */
extern uint32 mr_refine_clique(MrRun *run, bool *chosen, uint32 size, uint32 bound);

#endif
