/*
 * bound.h
 *	  Bounds a clique by the degrees alone.
 */
#ifndef MR_CLIQUE_BOUND_H
#define MR_CLIQUE_BOUND_H

#include "engine/run.h"

extern uint32 mr_bound_clique_by_degrees(MrRun *run);

#endif
