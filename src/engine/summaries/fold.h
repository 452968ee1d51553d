/*
 * fold.h
 *	  One process's share of a scan: rows go in, a bounded summary comes out.
 */
#ifndef MR_FOLD_H
#define MR_FOLD_H

#include "engine/summaries/best.h"
#include "engine/summaries/census/census.h"
#include "engine/summaries/rows.h"
#include "engine/summaries/sample.h"

/* Every scan of a call must count the same edges as the first. */
typedef struct MrTotals
{
	int64 rows;
	int64 skipped_rows;
	int64 paged_rows; /* those that came straight from a page */
	int64 edge_rows;  /* rows, or members of arrays, that are edges */
	uint64 checksum;  /* of those */
	int64 loop_rows;  /* only the census counts them */
	int64
		repeated_rows; /* that repeat an edge in the same direction, as far as the backend knows */
	int64 unknown_ids;

	/* From the census: the greatest magnitude of an edge's weight, and the least but 0; or 0. */
	double heaviest;
	double lightest;
} MrTotals;

typedef struct MrFold
{
	MrBudget *budget;
	MrRequest request;
	MrTotals totals;

	void *summary[MR_SUMMARY_KINDS]; /* NULL where the request does not ask for one */
	const uint32 *floors;			 /* of the best edges */

	/* In the backend only: also gets each batch, with its vertices looked up. */
	MrBatchSink row_sink;
	void *row_sink_argument;

	struct MrPageScan *page_scan; /* the aggregate's, or NULL */
	bool is_on_shard;
	bool puts_sqlstate_in_message; /* see MR_TAG_SQLSTATE_IN_MESSAGE */
	int64 sized_for;			   /* the vertex count that the census's sample has a limit for */
	MrReader reader;
} MrFold;

extern MrFold *mr_fold_create(MrBudget *budget, const MrRequest *request);

/* For edges that need no lookup: their keys, vertices, hashes and weights are filled in. */
extern void mr_fold_numbered_batch(MrFold *fold, MrBatch *batch);

/* Reads the last batch and trims the summaries.  Must precede the next two. */
extern void mr_fold_close(MrFold *fold);
extern bytea *mr_fold_summary(const MrFold *fold);
extern Size mr_fold_summary_size(const MrFold *fold);

/* For a shard's closed fold: cuts its sample down to its share. */
extern void mr_fold_keep_share(MrFold *fold);

/* For a fold that is still empty: about the most that "share" of the rows will add up to. */
extern int64 mr_fold_expected_size(const MrFold *fold, double share);

extern void mr_fold_absorb(MrFold *fold, const bytea *summary);

static inline MrSampler *
mr_sampler_of(const MrFold *fold)
{
	return fold->summary[MR_SAMPLE];
}

#endif
