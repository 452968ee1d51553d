/*
 * lean.c
 *	  Starts a set cover whose dictionary holds only one side: the sets, or the elements.
 */
#include "postgres.h"

#include "engine/routes/choose.h"
#include "engine/shuffle.h"
#include "engine/start/holding.h"

/* Below this, holding both sides of a set cover costs too little to avoid. */
#define LEAN_THRESHOLD (4 * MR_MB)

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
	MrCensusPlan lean_plan = {.lists = {row_id_column == 0 ? NULL : plan->lists[0]},
							  .scales_weights = plan->scales_weights};
	int64 row_ids;

	if (row_id_column == 0 && plan->lists[0])
		switch_source(run, mr_joined_source(source, plan->lists[0]));
	run->base_header.unlisted_columns = 1U << row_id_column;
	mr_count_vertices(run, &lean_plan);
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
	bool is_lean = false;

	if (!mr_count_vertices_within(run, plan, threshold))
	{
		is_lean = start_without_row_ids(run, plan, row_id_column);
		if (!is_lean)
			mr_count_vertices(run, plan);
	}
	mr_warn_of_skipped_rows(run);
	if (!is_lean)
		mr_consider_holding(run, plan);
	mr_settle_budget(run, 0);
	run->budget->limit = Max(run->budget->limit, threshold);
	return is_lean;
}
