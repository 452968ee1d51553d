/*
 * shuffle.h
 *	  Scans that bring the rows to the backend's temporary files, regrouped.
 *
 * What they return has been sorted, so it does not depend on the order in which
 * the rows came.
 */
#ifndef MR_SHUFFLE_H
#define MR_SHUFFLE_H

#include "core/graph/neighbors.h"
#include "engine/scan.h"

/* Changes a batch's vertices, or raises an error.  It must not make a loop. */
typedef struct MrRewriting
{
	MrBatchSink rewrite;
	void *argument;

	/* These vertices become adjacent to each other. */
	const uint32 *clique;
	uint32 clique_size;
} MrRewriting;

typedef struct MrShuffledEdges
{
	MrTape *tape; /* of MrEdge, in random order */
	int64 count;
	bool has_parallel_edges;
} MrShuffledEdges;

/* Each vertex's neighbours, once each.  "rewriting" may be NULL. */
extern MrNeighbors mr_shuffle_neighbors(MrRun *run, const MrRewriting *rewriting);

/* An edge for each pair, or for each row.  Makes run->vertices.degree count these edges. */
extern MrShuffledEdges mr_shuffle_edges(MrRun *run, bool keeps_repeats);

/* Counts the rows that have an edge.  False if two of them share their id in "column". */
extern bool mr_count_unique_row_ids(MrRun *run, int column, int64 *count);

#endif
