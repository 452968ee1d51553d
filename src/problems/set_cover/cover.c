/*
 * cover.c
 *	  What the two algorithms for set cover share.
 */
#include "postgres.h"

#include "engine/start.h"
#include "problems/set_cover/cover.h"

#define LEAN_STATE_BYTES 80

bool
mr_start_set_cover(MrRun *run, const MrSource *sets, int row_id_column, MrSetCover *cover)
{
	MrCensusPlan plan = {.lists = {sets}};
	bool is_lean = false;

	if (run->effort == 0 && run->source->column[1 - row_id_column]->type.is_array)
		is_lean = mr_start_lean(run, &plan, row_id_column);
	else
		mr_start(run, &plan);
	cover->weight = mr_take_weights(run, sets);
	cover->chosen = mr_array0(run->budget, bool, run->ids.side[0].count);
	cover->price = mr_array0(run->budget, double, run->ids.count);
	cover->bound = 0;
	return is_lean;
}

/* The sample's buffer is half as large again as its limit, and a summary may be merging. */
MrRowSample
mr_fetch_rows(MrRun *run, MrRowOrder order, const uint16 *level)
{
	const MrSizing *sizing = &run->base_header.sizing;
	int64 room =
		mr_paper_room(sizing, run->ids.count, run->ids.pool.total_length, LEAN_STATE_BYTES);
	int64 for_eta = mr_eta(sizing, run->ids.count) * 64;
	MrScan scan = {.stage = MR_ROUND,
				   .level = level,
				   .row_order = order,
				   .row_bytes = Max(Min(Min(room / 3, for_eta), MR_SAMPLE_BYTES), 0)};

	return mr_scan(run, &scan).rows;
}

void
mr_finish_set_cover(MrRun *run, MrSetCover *cover)
{
	uint32 set_count = run->ids.side[0].count;

	for (uint32 element = set_count; element < run->ids.count; element++)
		cover->bound += cover->price[element];
	if (run->effort > 0 && run->totals.edge_rows > 0)
		mr_refine_set_cover(run, cover);
	for (uint32 set = 0; set < set_count; set++)
	{
		if (cover->chosen[set])
			mr_emit(run, set, MR_NONE, cover->weight[set],
					Min(set_count, run->vertex_count - set_count));
	}
	for (uint32 element = set_count; element < run->ids.count; element++)
		mr_certify(run, element, MR_NONE, cover->price[element]);
	run->proof.objective += mr_set_cover_weight(run, cover);
	run->proof.bound = Min(cover->bound, run->proof.objective);
}
