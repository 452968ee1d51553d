/*
 * best.h
 *	  The summary that keeps the best few edges at each vertex.
 *
 * An edge's score is its weight less the prices of its ends.  Ties go by hash,
 * and a pair counts once, so the lists do not depend on the order of rows.
 */
#ifndef MR_BEST_H
#define MR_BEST_H

#include "engine/summaries/wire/request.h"

typedef struct MrBest MrBest;

extern MrBest *mr_best_create(MrBudget *budget, const MrRequest *request);
extern void mr_best_free(MrBest *best);
extern void mr_best_add(MrBest *best, const MrBatch *batch);

/* By vertex: the first thing that adding a row reads. */
extern const uint32 *mr_best_floors(const MrBest *best);

/* Cuts each list to its quota.  Must precede everything below but absorbing. */
extern void mr_best_trim(MrBest *best);
extern void mr_best_write(const MrBest *best, MrWriter *writer);
extern void mr_best_absorb(MrBest *best, MrCursor *cursor);

/* An edge that both its ends keep counts, and is appended, twice. */
extern int64 mr_best_count(const MrBest *best);
extern void mr_best_append_to(const MrBest *best, MrEdges *edges);

/* No edge at the vertex that its list left out scores more than this.  May be -infinity. */
extern double mr_best_threshold(const MrBest *best, uint32 vertex);

#endif
