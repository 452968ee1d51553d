/*
 * sample.h
 *	  The summary that keeps the first edges in some order.
 *
 * Every live edge has a level, from its hash or from the ranks of its ends.
 * The sample holds all edges below the highest cutoff that keeps it within its
 * limit, which is the same however the rows are ordered or divided.
 */
#ifndef MR_SAMPLE_H
#define MR_SAMPLE_H

#include "port/pg_bitutils.h"

#include "engine/summaries/summary.h"

/* Levels of vertices that live but are not to be sampled, and of those whose edges are dead. */
#define MR_UNRANKED 4095
#define MR_DEAD PG_UINT16_MAX

/* A logarithmic scale: exact up to 128, then 64 steps to each doubling. */
static inline uint16
mr_level(uint64 position)
{
	int shift = pg_leftmost_one_pos64(position | 64) - 6;

	return (uint16) ((uint64) shift * 64 + (position >> shift));
}

/* The first position at a level. */
static inline uint64
mr_level_start(uint16 level)
{
	return level < 64 ? level : (uint64) (64 + level % 64) << (level / 64 - 1);
}

typedef struct MrSampler
{
	MrBudget *budget;
	const MrRequest *request;
	MrSampleSpec spec;
	MrEdges edges;
	uint16 *level;
	int64 capacity;
	int64 alive;
	uint16 cutoff;
	bool is_short; /* the cutoff comes from a sender's share, and may be too low */
} MrSampler;

extern const MrSummaryMethods mr_sample_summary;

extern void mr_sampler_free(MrSampler *sampler);

/* Lowers the cutoff until the limit holds. */
extern void mr_sampler_trim(MrSampler *sampler);
extern void mr_sampler_set_limit(MrSampler *sampler, int64 limit);

/* For a sender: drops what lies well beyond the first "share" edges. */
extern void mr_sampler_keep_share(MrSampler *sampler, int64 share);

/* Gives up the spare places, once nothing more will be added. */
extern void mr_sampler_shrink(MrSampler *sampler);

extern void mr_sampler_renumber(MrSampler *sampler, const uint32 *numbers);

/* Frees the sampler and returns its edges, normalized. */
extern MrEdges mr_sampler_finish(MrSampler *sampler);

#endif
