/*
 * best.h
 *	  The summary that keeps the best few edges at each vertex.
 *
 * An edge's score is its weight less the prices of its ends.  Ties go by hash,
 * and a pair counts once, so the lists do not depend on the order of rows.
 */
#ifndef MR_BEST_H
#define MR_BEST_H

#include "engine/summaries/summary.h"

/* In a message. */
#define MR_BEST_EDGE_BYTES 16

typedef struct MrBest MrBest;

extern const MrSummaryMethods mr_best_summary;

extern void mr_best_free(MrBest *best);

/* By vertex: the first thing that adding a row reads. */
extern const uint32 *mr_best_floors(const MrBest *best);

/* An edge that both its ends keep counts, and is appended, twice. */
extern int64 mr_best_count(const MrBest *best);
extern void mr_best_append_to(const MrBest *best, MrEdges *edges);

/* No edge at the vertex that its list left out scores more than this.  May be -infinity. */
extern double mr_best_threshold(const MrBest *best, uint32 vertex);

/* How many best edges in all a shard's summary can carry beside a sample of an edge a vertex. */
extern int64 mr_sendable_best_edges(int64 vertices);

#endif
