/*
 * holding.c
 *	  Decides after the census whether to hold every edge in memory.
 *
 * It can hold them as a list, if the first sample took them all or they are few
 * among many repeated rows.  Or it can hold them as a bit matrix, which a later
 * scan fills.  Like every limit, the choice follows from the rows and the settings.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "engine/routes/held.h"
#include "engine/start/holding.h"

/* The most that any problem keeps for a vertex during the paper's rounds. */
#define PAPER_STATE_BYTES 80

/* The shares of the room that a copy may take.  A larger one saves scans, but shrinks kernels. */
#define LIST_SHARE 8
#define MATRIX_SHARE 3

static int64
room_of(const MrRun *run)
{
	return mr_paper_room(&run->base_header.sizing, run->ids.count, run->ids.pool.total_length,
						 PAPER_STATE_BYTES);
}

static void
count_degrees_in_list(MrRun *run, const MrEdges *edges)
{
	memset(run->vertices.degree, 0, run->ids.count * sizeof(uint32));
	for (int64 i = 0; i < edges->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		run->vertices.degree[mr_low(edges->edge[i])]++;
		run->vertices.degree[mr_high(edges->edge[i])]++;
	}
}

static void
count_degrees_in_batch(void *argument, MrBatch *batch)
{
	MrRun *run = argument;

	for (int i = 0; i < batch->count; i++)
	{
		run->vertices.degree[batch->vertex[0][i]]++;
		run->vertices.degree[batch->vertex[1][i]]++;
	}
	run->totals.edge_rows += batch->count;
}

static int64
list_bytes(int64 count, bool is_weighted)
{
	return count * (int64) (sizeof(MrEdge) + (is_weighted ? sizeof(double) : 0));
}

static void
hold_list(MrRun *run, const MrEdges *edges)
{
	MrEdges *list = &run->held->list;

	*list = mr_edges_create(run->budget, edges->count, edges->weight != NULL);
	for (int64 i = 0; i < edges->count; i++)
		mr_edges_append(list, edges->edge[i], edges->weight ? edges->weight[i] : 0);
	run->totals.edge_rows = edges->count;
}

/* A pair in both directions is two rows, so only more than that is a sign. */
static bool
has_many_repeats(const MrRun *run)
{
	for (uint32 v = 0; v < run->ids.count && !run->has_duplicates; v++)
	{
		if (run->vertices.degree[v] > 2 * (int64) run->ids.count)
			return true;
	}
	return run->has_duplicates;
}

/* Returns false if the distinct edges are too many. */
static bool
hold_distinct_edges(MrRun *run, bool has_matrix)
{
	bool is_weighted = mr_weighs_edges(&run->base_header.format);
	int64 fitting = room_of(run) / MATRIX_SHARE / list_bytes(1, is_weighted);
	MrScan scan = {.stage = MR_SETUP, .wants_matrix = has_matrix};
	MrSample sample;

	run->has_duplicates = true;
	if (!has_matrix)
		scan.sample =
			(MrSampleSpec){.limit = Min(fitting, mr_sample_capacity(room_of(run), is_weighted)),
						   .order = MR_BY_HASH,
						   .is_weighted = is_weighted};
	sample = mr_scan(run, &scan).sample;
	if (!has_matrix && sample.is_complete)
	{
		hold_list(run, &sample.edges);
		run->held->reserved_bytes = list_bytes(sample.edges.count, is_weighted);
	}
	mr_edges_free(&sample.edges);
	return mr_holds_edges(run->held);
}

/* Afterwards the call goes on just as if the input had no repeats. */
static void
start_again_without_repeats(MrRun *run, const MrCensusPlan *plan, bool has_matrix)
{
	MrRequestHeader census = run->base_header;
	MrScan first = {.stage = MR_ROUND,
					.sample = {.order = plan->order, .is_weighted = plan->is_weighted}};
	const MrBitMatrix *matrix = &run->held->matrix;
	int64 rows = run->totals.edge_rows;

	mr_edges_free(&run->first_sample.edges);
	if (hold_distinct_edges(run, has_matrix))
	{
		run->has_duplicates = false;
		run->totals.edge_rows = 0;
		memset(run->vertices.degree, 0, run->ids.count * sizeof(uint32));
		(void) mr_scan(run,
					   &(MrScan){.row_sink = count_degrees_in_batch, .row_sink_argument = run});
		run->totals.repeated_rows =
			rows - (has_matrix ? (int64) pg_popcount((const char *) matrix->words,
													 (int) mr_bit_matrix_bytes(matrix))
							   : Min(rows, 2 * run->totals.edge_rows));
	}
	if (plan->order == MR_NO_SAMPLE)
		return;
	census.sample = first.sample;
	first.sample.limit =
		Min(mr_first_sample_limit(&census, run->ids.count, run->ids.pool.total_length),
			mr_round_limit(run, PAPER_STATE_BYTES, plan->is_weighted));
	run->first_sample = mr_scan(run, &first).sample;
}

/* A matrix is worth its room only if it is well below the size of a list. */
static int64
matrix_bytes_if_useful(const MrRun *run)
{
	MrBitMatrix shape = mr_bit_matrix_shape(&run->ids);
	int64 bytes = mr_bit_matrix_bytes(&shape);

	if (mr_weighs_edges(&run->base_header.format) ||
		bytes > list_bytes(run->totals.edge_rows, false) / 2 ||
		bytes > Min(room_of(run) / MATRIX_SHARE, MR_SAMPLE_BYTES))
		return 0;
	return bytes;
}

/* Whether the rows are so many times the pairs, by the first sample, that the pairs may fit. */
static bool
distinct_edges_may_fit(const MrRun *run, const MrCensusPlan *plan)
{
	const MrSample *sample = &run->first_sample;
	double share = (double) mr_level_start(Min(sample->cutoff, mr_level(PG_UINT64_MAX))) / 0x1p64;

	if (plan->order == MR_NO_SAMPLE)
		return false;
	return (double) list_bytes(sample->edges.count, plan->is_weighted) <=
		   share * (double) room_of(run) / (plan->order == MR_BY_KEY ? 1 : MATRIX_SHARE);
}

void
mr_consider_holding(MrRun *run, const MrCensusPlan *plan)
{
	const MrEdges *first = &run->first_sample.edges;
	int64 matrix_bytes;

	if (plan->keeps_repeats || run->totals.edge_rows == 0)
		return;
	run->held = mr_array0(run->budget, MrHeldEdges, 1);
	if (run->first_sample.is_complete)
	{
		count_degrees_in_list(run, first);
		if (run->effort > 0 && (first->weight || !mr_weighs_edges(&run->base_header.format)) &&
			list_bytes(first->count, first->weight != NULL) <= room_of(run) / LIST_SHARE)
			hold_list(run, first);
		return;
	}
	matrix_bytes = matrix_bytes_if_useful(run);
	run->held->reserved_bytes = matrix_bytes;
	mr_charge(run->budget, matrix_bytes);
	if (has_many_repeats(run) && (matrix_bytes > 0 || distinct_edges_may_fit(run, plan)))
		start_again_without_repeats(run, plan, matrix_bytes > 0);
}
