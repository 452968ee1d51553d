/*
 * cover.c
 *	  What the two algorithms for set cover share.
 */
#include "postgres.h"

#include "engine/start.h"
#include "problems/set_cover/cover.h"
#include "problems/set_cover/exact/fetch.h"
#include "problems/set_cover/exact/least_cover.h"
#include "problems/set_cover/refinement/refine.h"

/* With one side left out: what the census, the scan and either algorithm keep for a vertex. */
#define LEAN_STATE_BYTES 80

/* About what a sampled row takes, to turn the paper's count of rows into bytes. */
#define ROW_BYTES 64

static void
measure_sets(const MrRun *run, const uint32 *sets_of, MrSetCover *cover)
{
	int64 size[MR_FEW_SETS] = {0};

	for (uint32 element = 0; element < run->ids.side[1].count; element++)
	{
		cover->frequency = Max(cover->frequency, mr_count_sets(sets_of[element]));
		mr_foreach_set(set, sets_of[element]) size[set]++;
	}
	for (int set = 0; set < MR_FEW_SETS; set++)
		cover->largest_set = Max(cover->largest_set, size[set]);
}

static void
solve_exactly(MrRun *run, MrSetCover *cover)
{
	uint32 *sets_of = mr_fetch_sets_of_elements(run);
	MrClasses classes = mr_classes_create(run->budget, sets_of, NULL, run->ids.side[1].count);

	measure_sets(run, sets_of, cover);
	mr_free(sets_of);
	cover->is_solved = mr_find_least_cover(&classes, cover->weight, run->ids.side[0].count,
										   (MrSteps){PG_INT64_MAX}, &cover->optimal_sets);
	mr_classes_free(&classes);
}

bool
mr_start_set_cover(MrRun *run, const MrSource *sets, int row_id_column, MrSetCover *cover)
{
	MrCensusPlan plan = {.lists = {sets}, .scales_weights = true};
	bool is_lean = false;

	if (run->effort == 0 && run->source->column[1 - row_id_column]->type.is_array)
		is_lean = mr_start_lean(run, &plan, row_id_column);
	else
		mr_start(run, &plan);
	*cover = (MrSetCover){.weight = mr_take_weights(run, sets), .largest_set = 1, .frequency = 1};
	if (run->effort > 0 && run->ids.side[0].count <= MR_FEW_SETS)
		solve_exactly(run, cover);
	cover->chosen = mr_array0(run->budget, bool, run->ids.side[0].count);
	cover->price = mr_array0(run->budget, double, run->ids.count);
	return is_lean;
}

/* The sample's buffer is half as large again as its limit, and a summary may be merging. */
MrRowSample
mr_fetch_rows(MrRun *run, MrRowOrder order, const uint16 *level)
{
	const MrSizing *sizing = &run->base_header.sizing;
	int64 room =
		mr_paper_room(sizing, run->ids.count, run->ids.pool.total_length, LEAN_STATE_BYTES);
	int64 for_eta = mr_eta(sizing, run->ids.count) * ROW_BYTES;
	MrScan scan = {.stage = MR_ROUND,
				   .level = level,
				   .row_order = order,
				   .row_bytes = Max(Min(Min(room / 3, for_eta), MR_SAMPLE_BYTES), 0)};

	return mr_scan(run, &scan).rows;
}

double
mr_certify_price(MrRun *run, uint32 element, double price)
{
	double value = mr_unscaled(price);

	if (value * MR_WEIGHT_SCALE > price)
		value = nextafter(value, 0);
	mr_certify(run, element, MR_NONE, value);
	return value * MR_WEIGHT_SCALE;
}

/* A subnormal price is rounded down, which costs the bound no more than it does the price. */
static double
certify(MrRun *run, const MrSetCover *cover)
{
	double bound = cover->priced_bound;

	for (uint32 element = run->ids.side[0].count; element < run->ids.count; element++)
		bound -= cover->price[element] - mr_certify_price(run, element, cover->price[element]);
	if (bound >= 0)
		return bound;
	run->proof.certificate_count = 0;
	return 0;
}

static double
sum_of_prices(const MrRun *run, const MrSetCover *cover)
{
	MrSum total = {0};

	for (uint32 element = run->ids.side[0].count; element < run->ids.count; element++)
		mr_sum_add(&total, cover->price[element]);
	return mr_sum_value(total);
}

void
mr_finish_set_cover(MrRun *run, MrSetCover *cover)
{
	uint32 set_count = run->ids.side[0].count;
	double weight;
	double bound;

	cover->priced_bound = sum_of_prices(run, cover);
	if (run->effort > 0 && run->totals.edge_rows > 0 && mr_needs_rounds(cover))
		mr_refine_set_cover(run, cover);
	for (uint32 set = 0; set < set_count; set++)
	{
		if (cover->is_solved)
			cover->chosen[set] = mr_has_set(cover->optimal_sets, (int) set);
		if (cover->chosen[set])
			mr_emit(run, set, MR_NONE, mr_unscaled(cover->weight[set]),
					Min(set_count, run->vertex_count - set_count));
	}
	weight = mr_sum_value(cover->emitted_weight) + mr_set_cover_weight(run, cover);
	if (mr_keep_certificate)
		bound = cover->certified_bound + certify(run, cover);
	else if (cover->is_solved)
		bound = weight;
	else
		bound = cover->certified_bound + Max(cover->priced_bound, cover->searched_bound);

	/* Two sums of an exact answer's terms may differ in their last digits. */
	if (bound < weight && weight <= bound * (1 + MR_EXACT_SHARE))
		bound = weight;
	mr_prove(run, MR_MINIMIZE, mr_unscaled(weight), mr_unscaled(bound));
}
