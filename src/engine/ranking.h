/*
 * ranking.h
 *	  An order of vertices, and the scans that fetch as many of the first as fit.
 */
#ifndef MR_RANKING_H
#define MR_RANKING_H

#include "core/sort.h"
#include "engine/scan.h"

typedef struct MrRanking
{
	MrRun *run;
	uint16 *level; /* by vertex */
	uint64 *order;
	uint32 count;
	uint32 held; /* how many of the first the last fetch covered */
	uint16 cutoff;
} MrRanking;

extern MrRanking mr_ranking_create(MrRun *run);
extern void mr_ranking_free(MrRanking *ranking);

/* Empties it, and gives every vertex a level: MR_DEAD or MR_UNRANKED. */
extern void mr_ranking_reset(MrRanking *ranking, uint16 level);

/*
 * Scans for the edges at (MR_BY_FIRST_END) or among (MR_BY_LAST_END) the first
 * vertices.  "value" asks for a tally as well, or is NULL.  A fetch may cover no
 * vertex at all, but then the next one will.
 */
extern MrFindings mr_fetch_ranked(MrRanking *ranking, MrStage stage, MrSampleOrder order,
								  int64 limit, const uint32 *value);

/* For each vertex, the sum of value[] over the other ends of its rows. */
extern uint64 *mr_fetch_tally(MrRun *run, MrStage stage, const uint32 *value);

/* Lower keys come first.  Ties go by vertex number, which is random. */
static inline void
mr_rank(MrRanking *ranking, uint32 vertex, uint32 key)
{
	ranking->order[ranking->count++] = mr_sort_key(key, vertex);
}

static inline uint32
mr_ranked(const MrRanking *ranking, uint32 place)
{
	return (uint32) ranking->order[place];
}

static inline bool
mr_is_held(const MrRanking *ranking, uint32 vertex)
{
	return ranking->level[vertex] < ranking->cutoff;
}

/* A key that orders as a value of 0 or more does, to three digits, with random ties. */
static inline uint32
mr_rough_key(double value, MrRandom *random)
{
	return (mr_shorten(value) | 0x7ff) - mr_random_below(random, 0x7ff);
}

#endif
