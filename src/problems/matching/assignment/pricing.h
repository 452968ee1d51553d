/*
 * pricing.h
 *	  Solves a network over all rows of the input, a bounded kernel at a time.
 */
#ifndef MR_ASSIGNMENT_PRICING_H
#define MR_ASSIGNMENT_PRICING_H

#include "engine/run.h"
#include "problems/matching/assignment/margins.h"

typedef struct MrBipartiteSolver
{
	MrRun *run;
	MrNetwork network;
	bool holds_every_edge;
	MrMargins margins; /* of the last scan, unless it holds every edge */
	int64 room;		   /* for the kernel, and for a search or a scan */
	int64 new_edges;   /* that a scan brings for each vertex, if there is room */
	int64 edge_limit;  /* on the kernel */
} MrBipartiteSolver;

/*
 * Gives the network, whose prices are started, its first kernel.  Takes over
 * run->first_sample.  "reserved" bytes of the room are left for the caller.
 */
extern void mr_start_kernel(MrBipartiteSolver *solver, int64 reserved);

/* Afterwards the network's chosen edges and prices are optimal for the whole input. */
extern void mr_solve_by_pricing(MrBipartiteSolver *solver);

#endif
