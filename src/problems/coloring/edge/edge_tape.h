/*
 * edge_tape.h
 *	  Edges and their colours, on tapes.
 */
#ifndef MR_EDGE_TAPE_H
#define MR_EDGE_TAPE_H

#include "core/edges.h"
#include "core/files/tape.h"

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

#endif
