/*
 * shuffle.h
 *	  Scans that bring the rows to the backend's temporary files, regrouped.
 *
 * What they return is sorted and free of repeats, so it does not depend on the
 * order in which the rows came.
 */
#ifndef MR_SHUFFLE_H
#define MR_SHUFFLE_H

#include "core/graph/neighbors.h"
#include "engine/scan.h"

/* Each vertex's neighbours within its own group of "group_size" consecutive vertices. */
extern MrNeighbors mr_shuffle_neighbors(MrRun *run, uint32 group_size);

/* A tape of every MrEdge, in random order. */
extern MrTape *mr_shuffle_edges(MrRun *run);

/* Counts the rows that have an edge.  False if two of them share their id in "column". */
extern bool mr_count_unique_row_ids(MrRun *run, int column, int64 *count);

#endif
