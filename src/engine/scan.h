/*
 * scan.h
 *	  The scans that a problem can ask for, and how much they may bring back.
 */
#ifndef MR_SCAN_H
#define MR_SCAN_H

#include "core/graph/bit_matrix.h"
#include "engine/run.h"

/* A scan gathers whatever is asked for here, all in one pass. */
typedef struct MrScan
{
	MrStage stage;
	MrSampleSpec sample;
	const double *price;
	const MrBlossomDuals *blossom_duals;
	const MrExactPrices *exact_prices;
	const uint16 *level;
	const uint32 *quota;
	const uint32 *value;
	MrRowOrder row_order;
	int64 row_bytes;
	bool wants_matrix; /* for run->held, which must have reserved it */

	/* Makes every row come to this backend, in no set order. */
	MrBatchSink row_sink;
	void *row_sink_argument;
} MrScan;

/* The caller frees each part that it asked for. */
typedef struct MrFindings
{
	MrSample sample;
	MrBest *best;
	uint64 *tally;
	MrRowSample rows;
} MrFindings;

extern MrFindings mr_scan(MrRun *run, const MrScan *scan);

/* The limit for a sample in one of the paper's rounds, given the problem's bytes a vertex. */
extern int64 mr_round_limit(const MrRun *run, int state, bool is_weighted);

/* The limit for a sample that may fill the budget, and will then need "state" bytes a vertex. */
extern int64 mr_kernel_limit(const MrRun *run, int state, bool is_weighted);

/* Every edge, in the direction of its row, if a scan has left them in a matrix; or NULL. */
extern const MrBitMatrix *mr_held_matrix(const MrRun *run);

/* For the census, which has a fold of its own making. */
extern MrScanRecord *mr_run_fold(MrRun *run, MrFold *fold, MrStage stage);
extern MrSample mr_finish_sample(MrRun *run, MrSampler *sampler);
extern void mr_input_changed(const MrRun *run);

#endif
