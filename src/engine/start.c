/*
 * start.c
 *	  The first scan of a call, and the budget that follows from it.
 */
#include "postgres.h"

#include <math.h>

#include "engine/routes/route.h"
#include "engine/shuffle.h"
#include "engine/start.h"

/* Two of 10^8 ids share a key once in 4,000 salts, so this many never all fail by chance. */
#define MAX_SALTS 8

/* Below this, holding both sides of a set cover costs too little to avoid. */
#define LEAN_THRESHOLD (4 * MR_MB)

typedef struct ListReading
{
	MrCensus *census;
	const MrSource *list;
	bool adds_ids;
} ListReading;

static char *
show_size(int64 bytes)
{
	return psprintf(INT64_FORMAT "MB", (bytes + MR_MB - 1) / MR_MB);
}

static void
refuse_floor(const MrRun *run, int64 vertices, int64 needed)
{
	ereport(
		ERROR, errcode(ERRCODE_CONFIGURATION_LIMIT_EXCEEDED),
		errmsg("this call needs %s of memory, more than mrapprox.max_memory", show_size(needed)),
		errdetail("It keeps state for each of about %lld vertices of \"%s\".", (long long) vertices,
				  run->source->relation->name),
		run->effort > 0
			? errhint("Set mrapprox.max_memory to '%s', or pass effort => 0, which needs less.",
					  show_size(needed))
			: errhint("Set mrapprox.max_memory to '%s'.", show_size(needed)));
}

void
mr_settle_budget(MrRun *run, int64 extra)
{
	const MrSizing *sizing = &run->base_header.sizing;
	int64 needed = mr_floor(sizing, run->ids.count, run->ids.pool.total_length) + extra;

	if (needed > sizing->max_memory)
		refuse_floor(run, run->ids.count, needed);
	run->budget->limit = Max(sizing->work_memory, needed);
	if (needed > sizing->work_memory)
		ereport(NOTICE, errmsg("using up to %s of memory, more than work_mem", show_size(needed)),
				errdetail("The call keeps state for each of %u vertices.", run->ids.count),
				errhint("Set work_mem to '%s' or more.", show_size(needed)));
}

static void
add_list_batch(void *argument, MrBatch *batch)
{
	const ListReading *reading = argument;

	mr_census_add_list(reading->census, batch, reading->list->side,
					   reading->list->column[2] != NULL, reading->adds_ids);
}

/* Returns the number of rows skipped. */
static int64
read_list(MrRun *run, ListReading reading)
{
	MrReader *reader = mr_array(run->budget, MrReader, 1);
	MrRowFormat format = reading.list->format;
	int64 skipped_rows;

	format.salt[0] = run->base_header.format.salt[reading.list->side];
	mr_reader_init(reader, &format, add_list_batch, &reading);
	reader->keeps_every_row = true;
	reader->keeps_labels[0] = true;
	mr_stream_source(reading.list, reader);
	skipped_rows = reader->skipped_rows;
	mr_free(reader);
	return skipped_rows;
}

static void
choose_salts(MrRun *run, int attempt)
{
	MrRowFormat *format = &run->base_header.format;

	*format = run->source->format;
	format->salt[0] = mr_mix(mr_mix((uint64) run->seed + MR_GOLDEN) + attempt);
	format->salt[1] = format->bipartite ? mr_mix(format->salt[0]) : format->salt[0];
}

static void
discard(MrRun *run, MrFold *fold)
{
	if (fold->sampler)
		mr_sampler_free(fold->sampler);
	mr_census_free(fold->census);
	mr_free(fold);
	mr_announce_scan(run);
}

/* Also sets the limit that the first sample should have had. */
static MrFold *
count_once(MrRun *run, const MrCensusPlan *plan, int64 max_memory)
{
	MrRequest request = {.header = run->base_header};
	MrCensusCounts counts;
	MrFold *fold;

	request.header.is_census = true;
	request.header.sizing.max_memory = max_memory;
	request.header.sample.order = plan->order;
	request.header.sample.is_weighted = plan->is_weighted;
	fold = mr_fold_create(run->budget, &request);
	(void) mr_run_fold(run, fold, MR_SETUP);
	counts = mr_census_counts(fold->census);
	if (fold->sampler && !counts.overflowed)
		fold->sampler->spec.limit =
			mr_first_sample_limit(&request.header, counts.vertices, counts.text_bytes);
	for (int i = 0; i < 2; i++)
	{
		if (plan->lists[i])
			fold->totals.skipped_rows += read_list(
				run, (ListReading){fold->census, plan->lists[i], plan->lists_add_vertices});
	}
	return fold;
}

static MrFold *
count_without_collision(MrRun *run, const MrCensusPlan *plan, int64 max_memory)
{
	for (int attempt = 0; attempt < MAX_SALTS; attempt++)
	{
		MrFold *fold;

		choose_salts(run, attempt);
		fold = count_once(run, plan, max_memory);
		if (!mr_census_counts(fold->census).collided)
			return fold;
		discard(run, fold);
	}
	ereport(ERROR, errcode(ERRCODE_DATA_EXCEPTION),
			errmsg("the ids of \"%s\" collide in every hash tried", run->source->relation->name),
			errhint("Pass another seed."));
}

/*
 * The census dropped edges while it still underestimated the limit.  What is
 * left is the right sample only if it reaches that limit; otherwise scan again.
 */
static void
finish_first_sample(MrRun *run, MrFold *fold, uint32 *numbers)
{
	MrSampler *sampler = fold->sampler;
	MrScanRecord *record = llast(run->scans);
	MrScan again = {.stage = MR_ROUND, .sample = sampler->spec};

	if (sampler->cutoff < MR_UNRANKED && sampler->edges.count <= sampler->spec.limit)
	{
		mr_free(numbers);
		mr_sampler_free(sampler);
		mr_announce_scan(run);
		run->first_sample = mr_scan(run, &again).sample;
		return;
	}
	mr_sampler_trim(sampler);
	mr_sampler_renumber(sampler, numbers);
	mr_free(numbers);
	fold->request.ids = run->ids;
	run->first_sample = mr_finish_sample(run, sampler);
	record->stage = MR_ROUND;
	record->rows_sampled = run->first_sample.edges.count;
	mr_announce_scan(run);
}

static void
adopt_census(MrRun *run, MrFold *fold)
{
	uint32 *numbers = mr_census_finish(fold->census, &run->ids, &run->vertices);

	run->totals = fold->totals;
	run->vertex_count = run->ids.count;
	if (fold->sampler)
		finish_first_sample(run, fold, numbers);
	else
	{
		mr_free(numbers);
		mr_announce_scan(run);
	}
	mr_free(fold);
}

static void
warn_of_skipped_rows(const MrRun *run)
{
	long long skipped = run->totals.skipped_rows;

	if (skipped > 0)
		ereport(WARNING, errcode(ERRCODE_WARNING_NULL_VALUE_ELIMINATED_IN_SET_FUNCTION),
				errmsg_plural("skipped %lld row with a NULL id or weight",
							  "skipped %lld rows with a NULL id or weight", skipped, skipped),
				errhint("To silence this, pass a view that leaves such rows out."));
}

static MrFold *
count_or_refuse(MrRun *run, const MrCensusPlan *plan)
{
	MrFold *fold = count_without_collision(run, plan, run->base_header.sizing.max_memory);
	MrCensusCounts counts = mr_census_counts(fold->census);
	int64 capacity = Min(plan->capacity * counts.vertices, 2 * fold->totals.edge_rows);

	if (counts.overflowed)
		refuse_floor(run, counts.vertices,
					 mr_floor(&run->base_header.sizing, counts.vertices, counts.text_bytes) +
						 MR_CAPACITY_FLOOR * capacity);
	return fold;
}

void
mr_take_census(MrRun *run, const MrCensusPlan *plan)
{
	adopt_census(run, count_or_refuse(run, plan));
	warn_of_skipped_rows(run);
}

void
mr_start(MrRun *run, const MrCensusPlan *plan)
{
	mr_take_census(run, plan);
	mr_settle_budget(run, 0);
}

static void
switch_source(MrRun *run, const MrSource *source)
{
	if (source == run->source)
		return;
	mr_route_close(run->route);
	run->source = source;
	run->route = mr_route_open(source, run->schema);
}

static void
forget_census(MrRun *run)
{
	mr_ids_free(run->budget, &run->ids);
	mr_free(run->vertices.degree);
	mr_free(run->vertices.has_loop);
	mr_free(run->vertices.value);
}

/* Sets that the dictionary leaves out get their weights from a join. */
static bool
start_without_row_ids(MrRun *run, const MrCensusPlan *plan, int row_id_column)
{
	const MrSource *source = run->source;
	MrCensusPlan lean_plan = {.lists = {row_id_column == 0 ? NULL : plan->lists[0]}};
	int64 row_ids;

	if (row_id_column == 0 && plan->lists[0])
		switch_source(run, mr_joined_source(source, plan->lists[0]));
	run->base_header.unlisted_columns = 1U << row_id_column;
	adopt_census(run, count_or_refuse(run, &lean_plan));
	run->budget->limit = Max(run->budget->limit, mr_floor(&run->base_header.sizing, run->ids.count,
														  run->ids.pool.total_length));
	if (mr_count_unique_row_ids(run, row_id_column, &row_ids))
	{
		run->vertex_count += row_ids;
		return true;
	}
	forget_census(run);
	run->base_header.unlisted_columns = 0;
	switch_source(run, source);
	return false;
}

bool
mr_start_lean(MrRun *run, const MrCensusPlan *plan, int row_id_column)
{
	const MrSizing *sizing = &run->base_header.sizing;
	int64 threshold = Min(Max(sizing->work_memory, LEAN_THRESHOLD), sizing->max_memory);
	MrFold *fold = count_without_collision(run, plan, threshold);
	bool is_lean = false;

	if (!mr_census_has_overflowed(fold->census))
		adopt_census(run, fold);
	else
	{
		discard(run, fold);
		is_lean = start_without_row_ids(run, plan, row_id_column);
		if (!is_lean)
			adopt_census(run, count_or_refuse(run, plan));
	}
	warn_of_skipped_rows(run);
	mr_settle_budget(run, 0);
	run->budget->limit = Max(run->budget->limit, threshold);
	return is_lean;
}

double *
mr_take_weights(MrRun *run, const MrSource *list)
{
	bool must_be_listed = list != NULL && list->column[2] != NULL;
	double *weight = run->vertices.value;
	uint32 count = run->ids.side[0].count;

	if (weight == NULL)
		weight = mr_array(run->budget, double, count);
	for (uint32 v = 0; v < count; v++)
	{
		if (run->vertices.value != NULL && !isnan(weight[v]))
			continue;
		if (must_be_listed)
			ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
					errmsg("id %s is missing from \"%s\"", mr_vertex_name(run, v),
						   list->relation->name),
					errhint("Add a row with its weight."));
		weight[v] = 1;
	}
	run->vertices.value = NULL;
	return weight;
}
