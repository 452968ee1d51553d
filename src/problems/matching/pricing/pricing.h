/*
 * pricing.h
 *	  Improves and bounds a b-matching.
 */
#ifndef MR_PRICING_H
#define MR_PRICING_H

#include "engine/scan.h"

typedef struct MrMatching
{
	const uint32 *capacity; /* no more than the vertex's degree */
	MrEdges edges;
	double weight;
	double *price; /* these prove the bound */
	double bound;
} MrMatching;

/* Replaces the edges only by heavier ones, and the prices only by tighter ones. */
extern void mr_refine_matching(MrRun *run, MrMatching *matching);

#endif
