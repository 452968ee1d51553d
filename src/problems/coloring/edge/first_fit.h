/*
 * first_fit.h
 *	  Colours the edges on a tape.
 */
#ifndef MR_REFINE_EDGE_COLORING_H
#define MR_REFINE_EDGE_COLORING_H

#include "core/edges.h"
#include "core/files/tape.h"

/* What Misra-Gries takes in memory. */
#define MR_VIZING_EDGE_BYTES 24
#define MR_VIZING_VERTEX_BYTES 44

/* Edges "start" up to "end" of a tape of MrEdge. */
typedef struct MrEdgeRun
{
	MrTape *tape;
	int64 start;
	int64 end;
} MrEdgeRun;

typedef struct MrColoredEdge
{
	uint32 source;
	uint32 target;
	uint32 color;
} MrColoredEdge;

typedef struct MrEdgeColoring
{
	MrTape *tape; /* of MrColoredEdge */
	uint32 count; /* every colour from 1 up to it is in use */
} MrEdgeColoring;

#define MR_EDGE_CHUNK 512

/* Takes up to MR_EDGE_CHUNK edges off the front, and returns how many. */
static inline int
mr_next_edges(MrEdgeRun *edges, MrEdge *chunk)
{
	int count = (int) Min(edges->end - edges->start, MR_EDGE_CHUNK);

	mr_tape_read(edges->tape, edges->start * (int64) sizeof(MrEdge), chunk, count * sizeof(MrEdge));
	edges->start += count;
	return count;
}

/* vizing.c.  Overwrites degree[], and returns the largest. */
extern uint32 mr_count_degrees(MrEdgeRun edges, uint32 vertex_count, uint32 *degree);

/* Adds the edges in new colours: at most Delta + 1 of them, and Delta if they are bipartite. */
extern void mr_color_by_vizing(MrBudget *budget, MrEdgeRun edges, uint32 vertex_count,
							   MrEdgeColoring *coloring);

/* edge_coloring.c.  An empty colouring, for these edges. */
extern MrEdgeColoring mr_edge_coloring_create(MrBudget *budget, MrEdgeRun edges);

/* Colours all the edges, as Vizing does if they fit in memory. */
extern MrEdgeColoring mr_color_edges_together(MrBudget *budget, MrEdgeRun edges,
											  uint32 vertex_count, uint32 max_degree);

#endif
