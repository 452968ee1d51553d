/*
 * core.h
 *	  Takes away one colour after another, searching only where a colour is hard to find.
 */
#ifndef MR_COLORING_CORE_H
#define MR_COLORING_CORE_H

#include "problems/coloring/vertex/palette.h"

/* A graph to be coloured with "colors" colours, from a partial colouring that has no clash. */
typedef struct MrAttempt
{
	MrBudget *budget;
	const MrGraph *graph;
	uint32 colors;
	uint32 *color; /* 0 for none */
	MrSteps *steps;
	MrRandom *random;
} MrAttempt;

/* False if the steps or the room ran out. */
typedef bool (*MrColorSearch)(const MrAttempt *attempt);

/* A graph, and the order in which mr_peel takes it apart. */
typedef struct MrCores
{
	MrBudget *budget;
	MrGraph graph; /* its arcs belong to the neighbours */
	MrNeighbors *neighbors;
	uint32 *order;
	uint32 *core;
} MrCores;

/* For each vertex: MrCores, a core's own arrays, and those of any search but its tables. */
#define MR_CORE_VERTEX_BYTES ((int64) (9 * sizeof(uint32) + 2 * sizeof(int64)))

/* The neighbours must be in memory.  Free only first[] of the result. */
extern MrGraph mr_graph_of(MrBudget *budget, const MrNeighbors *neighbors);

/* The edges among the vertices with number[] other than MR_NONE, which must ascend. */
extern MrNeighbors mr_induce(MrBudget *budget, MrNeighbors *neighbors, const uint32 *number);

extern MrCores mr_cores_create(MrBudget *budget, MrNeighbors *neighbors);
extern void mr_cores_free(MrCores *cores);

/* Goes on until the search fails or there are only "enough" colours. */
extern void mr_take_colors_away(const MrCores *cores, MrColorSearch search, uint32 enough,
								MrSteps steps, MrRandom *random, MrColoring *coloring);

#endif
