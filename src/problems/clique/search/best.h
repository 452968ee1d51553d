/*
 * best.h
 *	  The largest clique so far, which every search tries to beat.
 */
#ifndef MR_CLIQUE_BEST_H
#define MR_CLIQUE_BEST_H

#include "core/graph/graph.h"
#include "core/steps.h"

typedef struct MrClique
{
	uint32 size;	 /* to beat; members[] is written only when it is beaten */
	uint32 *members; /* room for every vertex */
} MrClique;

#endif
