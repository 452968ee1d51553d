/*
 * edge_tape.h
 *	  Edges and their colours, on tapes.
 */
#ifndef MR_EDGE_TAPE_H
#define MR_EDGE_TAPE_H

#include "core/edges.h"
#include "core/files/tape.h"

#define MR_EDGE_CHUNK 512

/* Edges "start" up to "end" of a tape of MrEdge, and the graph that they make. */
typedef struct MrEdgeRun
{
	MrTape *tape;
	int64 start;
	int64 end;
	uint32 vertex_count;
	bool has_parallel_edges;

	/* From mr_count_degrees or mr_note_degrees. */
	uint32 *degree; /* shared by all runs, so only the last to be counted can use it */
	uint32 max_degree;
	uint32 fewest_colors; /* that any colouring of them has */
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

static inline int64
mr_edge_count(const MrEdgeRun *edges)
{
	return edges->end - edges->start;
}

/* Takes up to MR_EDGE_CHUNK edges off the front, and returns how many. */
static inline int
mr_next_edges(MrEdgeRun *edges, MrEdge *chunk)
{
	int count = (int) Min(mr_edge_count(edges), MR_EDGE_CHUNK);

	mr_tape_read(edges->tape, edges->start * (int64) sizeof(MrEdge), chunk, count * sizeof(MrEdge));
	edges->start += count;
	return count;
}

/* One of "parts" runs of nearly equal length.  Its degrees are not counted yet. */
extern MrEdgeRun mr_part_of(MrEdgeRun edges, int64 part, int64 parts);

extern void mr_count_degrees(MrEdgeRun *edges);

/* For a run whose degree[] is right already. */
extern void mr_note_degrees(MrEdgeRun *edges);

/* An empty colouring, for these edges. */
extern MrEdgeColoring mr_edge_coloring_create(MrBudget *budget, const MrEdgeRun *edges);

#endif
