/*
 * held.h
 *	  A copy of every edge in memory, which serves scans in place of the input.
 */
#ifndef MR_HELD_H
#define MR_HELD_H

#include "core/graph/bit_matrix.h"
#include "engine/summaries/fold.h"

/* One of the two holds the edges, or as yet neither. */
typedef struct MrHeldEdges
{
	MrEdges list;
	MrBitMatrix matrix;

	/* Charged to the budget from the start, if a matrix may be taken later. */
	int64 reserved_bytes;
	int paper_scans; /* since the census */
} MrHeldEdges;

static inline bool
mr_holds_edges(const MrHeldEdges *held)
{
	return held && (held->list.edge || held->matrix.words);
}

/* Gives the fold each edge once. */
extern void mr_replay_held_edges(const MrHeldEdges *held, MrFold *fold);

#endif
