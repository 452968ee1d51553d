/*
 * scan.c
 *	  Runs one scan: broadcasts the request, gathers the summaries and records the cost.
 */
#include "postgres.h"

#include "common/pg_prng.h"
#include "utils/builtins.h"
#include "utils/timestamp.h"

#include "engine/routes/held.h"
#include "engine/routes/route.h"
#include "engine/scan.h"
#include "engine/summaries/matrix.h"
#include "engine/summaries/tally.h"

/* For each vertex: its key and price in the broadcast, and its place in a ranking's sort. */
#define SCAN_BYTES ((int) (2 * sizeof(uint64) + sizeof(double)))

/* The paper's rounds seldom need more scans.  If they do, a matrix serves the rest. */
#define PAPER_SCANS_BEFORE_MATRIX 4

/* A sample with more rows than this for each pair is not just both directions of each edge. */
#define MANY_REPEATS 2.2

static void
gather_rows(MrRun *run, MrFold *fold, MrScanRecord *record)
{
	bytea *broadcast = mr_request_write(&fold->request);
	MrGathering gathering = {.fold = fold, .broadcast = broadcast};
	int64 size = VARSIZE(broadcast);

	mr_charge(run->budget, size);
	run->route->methods->fold(run->route, &gathering);
	pfree(broadcast);
	mr_charge(run->budget, -size);
	mr_fold_close(fold);
	record->workers = gathering.workers;
	record->bytes_sent =
		size * Max(Max(gathering.workers, gathering.summaries), Max(gathering.broadcasts, 1));
	record->bytes_received =
		gathering.summaries > 0 ? gathering.bytes_received : (int64) mr_fold_summary_size(fold);
}

static void
bring_rows(MrRun *run, MrFold *fold, MrScanRecord *record)
{
	/* No other process takes part, so the broadcast only has to identify the scan. */
	bytea *token = (bytea *) cstring_to_text("");

	if (run->route->methods->folds_into_sink)
		run->route->methods->fold(run->route, &(MrGathering){.fold = fold, .broadcast = token});
	else
		run->route->methods->stream(run->route, &fold->reader);
	pfree(token);
	mr_fold_close(fold);
	record->rows_sampled = fold->totals.edge_rows;
	record->bytes_received = fold->totals.edge_rows * (int64) sizeof(MrEdge);
}

MrScanRecord *
mr_run_fold(MrRun *run, MrFold *fold, MrStage stage)
{
	MemoryContext caller = MemoryContextSwitchTo(run->budget->context);
	MrScanRecord *record = palloc0(sizeof(MrScanRecord));
	TimestampTz start = GetCurrentTimestamp();

	mr_note_stage(run, stage);
	run->scans = lappend(run->scans, record);
	MemoryContextSwitchTo(caller);
	fold->request.header.nonce = pg_prng_uint64(&pg_global_prng_state);
	fold->request.header.largest_share = run->route->largest_share;
	if (fold->row_sink)
		bring_rows(run, fold, record);
	else
		gather_rows(run, fold, record);
	record->stage = stage;
	record->rows_alive = fold->totals.edge_rows;
	record->microseconds = GetCurrentTimestamp() - start;
	ereport(DEBUG1,
			errmsg_internal("mrapprox read %lld of %lld rows straight from pages",
							(long long) fold->totals.paged_rows, (long long) fold->totals.rows));
	return record;
}

void
mr_input_changed(const MrRun *run)
{
	ereport(
		ERROR, errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
		errmsg("the rows of \"%s\" changed between rounds", run->source->relation->name),
		errdetail("Its shards share no snapshot, or it calls a function that is wrongly marked "
				  "stable."),
		errhint("Call again, or pass a view over it that ends in OFFSET 0, which is read once."));
}

MrSample
mr_finish_sample(MrRun *run, MrSampler *sampler)
{
	MrSampleSpec spec = sampler->spec;
	int64 rows = sampler->edges.count;
	MrSample sample = {.alive = sampler->alive,
					   .cutoff = sampler->cutoff,
					   .is_complete = sampler->cutoff == MR_UNRANKED};

	if (!sample.is_complete)
		sample.next_cursor =
			spec.cursor + mr_level_start(Min(sample.cutoff, mr_level(PG_UINT64_MAX)));
	sample.edges = mr_sampler_finish(sampler);

	/* Counting pairs costs a third of the room, and more sorting. */
	if (!sample.is_complete && (sample.edges.count < spec.limit / 3 ||
								(double) rows > MANY_REPEATS * (double) sample.edges.count))
		run->has_duplicates = true;
	return sample;
}

static bool
is_time_for_matrix(MrRun *run, const MrScan *scan)
{
	MrHeldEdges *held = run->held;

	if (held == NULL || held->reserved_bytes == 0 || mr_holds_edges(held) || scan->row_sink)
		return false;
	return scan->wants_matrix || scan->stage == MR_REFINE ||
		   ++held->paper_scans >= PAPER_SCANS_BEFORE_MATRIX;
}

static MrFold *
fold_for(MrRun *run, const MrScan *scan)
{
	MrRequest request = {run->base_header, run->ids,	scan->price,
						 scan->level,	   scan->quota, scan->value};
	MrFold *fold;

	request.blossom_duals = scan->blossom_duals;
	request.exact_prices = scan->exact_prices;
	request.header.sample = scan->sample;
	if (run->has_duplicates && !mr_holds_edges(run->held) &&
		scan->sample.limit < run->totals.edge_rows)
	{
		request.header.sample.is_distinct = true;
		request.header.sample.limit =
			Max(scan->sample.limit * 2 / 3, Min(scan->sample.limit, run->ids.count));
	}
	request.header.edge_rows = run->totals.edge_rows;
	request.header.row_order = scan->row_order;
	request.header.row_bytes = scan->row_bytes;
	request.header.tie_salt = mr_mix(run->base_header.format.salt[0] + run->base_header.tie_salt);
	run->base_header.tie_salt += scan->quota != NULL;
	request.wants_matrix = is_time_for_matrix(run, scan);
	if (request.wants_matrix)
		mr_charge(run->budget, -run->held->reserved_bytes);
	fold = mr_fold_create(run->budget, &request);
	fold->row_sink = scan->row_sink;
	fold->row_sink_argument = scan->row_sink_argument;
	return fold;
}

static MrScanRecord *
read_input(MrRun *run, MrFold *fold, MrStage stage)
{
	MrScanRecord *record = mr_run_fold(run, fold, stage);

	if (fold->totals.unknown_ids > 0 || fold->totals.edge_rows != run->totals.edge_rows ||
		fold->totals.checksum != run->totals.checksum)
		mr_input_changed(run);
	if (fold->summary[MR_MATRIX])
		run->held->matrix = mr_matrix_finish(fold->summary[MR_MATRIX]);
	return record;
}

/*
 * A shard had more of the sample than its share of the rows, so the sample is taken again.  Live
 * edges that lie so unevenly once will do so again: from now on each shard sends a whole sample.
 */
static MrScanRecord *
sample_again(MrRun *run, MrFold *fold, MrScanRecord *first)
{
	MrRequest request = {fold->request.header, run->ids, fold->request.price, fold->request.level};
	MrStage stage = first->stage;
	MrScanRecord *record;
	MrFold *again;

	first->stage = MR_SETUP;
	mr_announce_scan(run);
	mr_sampler_free(mr_sampler_of(fold));
	run->route->largest_share = 0;
	again = mr_fold_create(run->budget, &request);
	record = read_input(run, again, stage);
	fold->summary[MR_SAMPLE] = mr_sampler_of(again);
	mr_sampler_of(fold)->request = &fold->request;
	pfree(again->reader.batch.labels.data);
	mr_free(again);
	return record;
}

/* Going over the held edges reads no input, and so is not recorded. */
MrFindings
mr_scan(MrRun *run, const MrScan *scan)
{
	bool reads_input = !mr_holds_edges(run->held);
	MrFold *fold = fold_for(run, scan);
	MrScanRecord *record = reads_input ? read_input(run, fold, scan->stage) : &(MrScanRecord){0};
	MrFindings findings = {.best = fold->summary[MR_BEST]};

	if (!reads_input)
		mr_replay_held_edges(run->held, fold);
	if (fold->summary[MR_SAMPLE])
	{
		if (mr_sampler_of(fold)->is_short)
			record = sample_again(run, fold, record);
		findings.sample = mr_finish_sample(run, fold->summary[MR_SAMPLE]);
		record->rows_alive = findings.sample.alive;
		record->rows_sampled = findings.sample.edges.count;
	}
	if (fold->summary[MR_ROWS])
	{
		findings.rows = mr_row_sampler_finish(fold->summary[MR_ROWS]);
		record->rows_alive = findings.rows.alive;
		record->rows_sampled = findings.rows.count;
	}
	if (fold->summary[MR_TALLY])
		findings.tally = mr_tally_finish(fold->summary[MR_TALLY]);
	if (findings.best && scan->stage == MR_REFINE)
		record->rows_sampled += mr_best_count(findings.best);
	pfree(fold->reader.batch.labels.data);
	mr_free(fold);
	if (reads_input)
		mr_announce_scan(run);
	return findings;
}

const MrBitMatrix *
mr_held_matrix(const MrRun *run)
{
	return run->held && run->held->matrix.words ? &run->held->matrix : NULL;
}

/* A scan that fills the matrix may be merging another's as well. */
static int64
room_for_held_edges(const MrRun *run)
{
	return run->held ? run->held->reserved_bytes : 0;
}

int64
mr_round_limit(const MrRun *run, int state, bool is_weighted)
{
	const MrSizing *sizing = &run->base_header.sizing;
	int64 room = mr_paper_room(sizing, run->ids.count, run->ids.pool.total_length, state);
	int64 limit = Min(mr_eta(sizing, run->ids.count),
					  mr_sample_capacity(room - 2 * room_for_held_edges(run), is_weighted));

	/* A round makes progress only if it can hold any one vertex's edges. */
	return Max(limit, run->ids.count);
}

int64
mr_kernel_limit(const MrRun *run, int state, bool is_weighted)
{
	int64 room = mr_room(run->budget) - Max(state, SCAN_BYTES) * (int64) run->ids.count;
	int64 limit;

	if (!mr_holds_edges(run->held))
		room -= room_for_held_edges(run);
	limit = mr_sample_capacity(room, is_weighted);

	/* A sample of everything is never trimmed, and so needs no spare places. */
	if (run->totals.edge_rows <= mr_sample_capacity(room + room / 8, is_weighted))
		return Max(run->totals.edge_rows, 1);
	return Max(limit, run->ids.count);
}
