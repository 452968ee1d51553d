/*
 * vizing.h
 *	  Edge colouring in memory.
 */
#ifndef MR_VIZING_H
#define MR_VIZING_H

#include "problems/coloring/edge/edge_tape.h"

/* What Misra-Gries takes in memory. */
#define MR_VIZING_EDGE_BYTES 24
#define MR_VIZING_VERTEX_BYTES 44

/* Overwrites degree[], and returns the largest. */
extern uint32 mr_count_degrees(MrEdgeRun edges, uint32 vertex_count, uint32 *degree);

/* Adds the edges in new colours: at most Delta + 1 of them, and Delta if they are bipartite. */
extern void mr_color_by_vizing(MrBudget *budget, MrEdgeRun edges, uint32 vertex_count,
							   MrEdgeColoring *coloring);

#endif
