/*
 * first_scan.c
 *	  The first scan of a call: it learns the ids, and reads the lists beside them.
 */
#include "postgres.h"

#include <math.h>

#include "engine/routes/route.h"
#include "engine/start/holding.h"

/* Two of 10^8 ids share a key once in 4,000 salts, so this many never all fail by chance. */
#define MAX_SALTS 8

typedef struct ListReading
{
	MrCensus *census;
	const MrSource *list;
	bool adds_ids;
	MrRowFormat format;
} ListReading;

static void
add_list_batch(void *argument, MrBatch *batch)
{
	const ListReading *reading = argument;

	mr_census_add_list(reading->census, batch, &reading->format, reading->list->side,
					   reading->adds_ids);
}

/* Returns the number of rows skipped. */
static int64
read_list(MrRun *run, ListReading reading)
{
	MrReader *reader = mr_array(run->budget, MrReader, 1);
	int64 skipped_rows;

	reading.format = reading.list->format;
	reading.format.salt[0] = run->base_header.format.salt[reading.list->side];
	reading.format.weight_scale =
		reading.format.weight_role >= MR_CAPACITY ? 1 : run->base_header.format.weight_scale;
	mr_reader_init(reader, &reading.format, add_list_batch, &reading);
	reader->keeps_every_row = true;
	reader->keeps_labels[0] = true;
	mr_stream_source(reading.list, reader);
	skipped_rows = reader->skipped_rows;
	mr_free(reader);
	return skipped_rows;
}

static void
choose_format(MrRun *run, const MrCensusPlan *plan, int attempt)
{
	MrRowFormat *format = &run->base_header.format;

	*format = run->source->format;
	format->weight_scale = plan->scales_weights ? MR_WEIGHT_SCALE : 1;
	format->salt[0] = mr_mix(mr_mix((uint64) run->seed + MR_GOLDEN) + attempt);
	format->salt[1] = format->bipartite ? mr_mix(format->salt[0]) : format->salt[0];
}

static void
discard(MrRun *run, MrFold *fold)
{
	if (mr_sampler_of(fold))
		mr_sampler_free(mr_sampler_of(fold));
	mr_census_free(fold->summary[MR_CENSUS]);
	mr_free(fold);
	mr_announce_scan(run);
}

static void
ignore_batch(void *argument, MrBatch *batch)
{
}

/* A fold with a row sink gets every row itself. */
static MrFold *
scan_for_ids(MrRun *run, const MrRequest *request)
{
	MrFold *fold = mr_fold_create(run->budget, request);

	(void) mr_run_fold(run, fold, MR_SETUP);
	if (!mr_census_counts(fold->summary[MR_CENSUS]).lacks_labels)
		return fold;
	discard(run, fold);
	fold = mr_fold_create(run->budget, request);
	fold->row_sink = ignore_batch;
	(void) mr_run_fold(run, fold, MR_SETUP);
	return fold;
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
	request.header.sizing.wanted_per_vertex = run->floor_per_vertex;
	fold = scan_for_ids(run, &request);
	counts = mr_census_counts(fold->summary[MR_CENSUS]);
	if (mr_sampler_of(fold) && !counts.overflowed)
	{
		mr_sampler_of(fold)->spec.limit =
			mr_first_sample_limit(&request.header, counts.vertices, counts.text_bytes);
		mr_sampler_shrink(mr_sampler_of(fold));
	}
	mr_census_before_growth(fold->summary[MR_CENSUS], NULL, NULL);
	for (int i = 0; i < 2; i++)
	{
		if (plan->lists[i])
			fold->totals.skipped_rows +=
				read_list(run, (ListReading){fold->summary[MR_CENSUS], plan->lists[i],
											 plan->lists_add_vertices});
	}
	return fold;
}

static MrFold *
count_without_collision(MrRun *run, const MrCensusPlan *plan, int64 max_memory)
{
	if (plan->floor_per_vertex > 0)
		run->floor_per_vertex = run->base_header.sizing.floor_per_vertex = plan->floor_per_vertex;
	for (int attempt = 0; attempt < MAX_SALTS; attempt++)
	{
		MrFold *fold;

		choose_format(run, plan, attempt);
		fold = count_once(run, plan, max_memory);
		if (!mr_census_counts(fold->summary[MR_CENSUS]).collided)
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
	MrSampler *sampler = mr_sampler_of(fold);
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
	uint32 *numbers = mr_census_finish(fold->summary[MR_CENSUS], &run->ids, &run->vertices);

	run->totals = fold->totals;
	run->vertex_count = run->ids.count;
	if (mr_sampler_of(fold))
		finish_first_sample(run, fold, numbers);
	else
	{
		mr_free(numbers);
		mr_announce_scan(run);
	}
	mr_free(fold);
}

void
mr_warn_of_skipped_rows(const MrRun *run)
{
	long long skipped = run->totals.skipped_rows;

	if (skipped > 0)
		ereport(WARNING, errcode(ERRCODE_WARNING_NULL_VALUE_ELIMINATED_IN_SET_FUNCTION),
				errmsg_plural("skipped %lld row with a NULL id or weight",
							  "skipped %lld rows with a NULL id or weight", skipped, skipped),
				errhint("To silence this, pass a view that leaves such rows out."));
}

void
mr_count_vertices(MrRun *run, const MrCensusPlan *plan)
{
	MrFold *fold = count_without_collision(run, plan, run->base_header.sizing.max_memory);
	MrCensusCounts counts = mr_census_counts(fold->summary[MR_CENSUS]);
	int64 capacity = Min(plan->capacity * counts.vertices, 2 * fold->totals.edge_rows);

	if (counts.overflowed)
		mr_refuse_floor(run, counts.vertices,
						mr_floor(&run->base_header.sizing, counts.vertices, counts.text_bytes) +
							MR_CAPACITY_FLOOR * capacity);
	adopt_census(run, fold);
}

bool
mr_count_vertices_within(MrRun *run, const MrCensusPlan *plan, int64 memory)
{
	MrFold *fold = count_without_collision(run, plan, memory);
	bool fits = !mr_census_has_overflowed(fold->summary[MR_CENSUS]);

	if (fits)
		adopt_census(run, fold);
	else
		discard(run, fold);
	return fits;
}

void
mr_take_census(MrRun *run, const MrCensusPlan *plan)
{
	mr_count_vertices(run, plan);
	mr_warn_of_skipped_rows(run);
	mr_consider_holding(run, plan);
}

void
mr_start(MrRun *run, const MrCensusPlan *plan)
{
	mr_take_census(run, plan);
	mr_settle_budget(run, 0);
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
		weight[v] = run->base_header.format.weight_scale;
	}
	run->vertices.value = NULL;
	return weight;
}
