/*
 * coverage.c
 *	  Maximum coverage under a budget: the first choice, its refinement, and the rows in order.
 */
#include "postgres.h"

#include "engine/start.h"
#include "problems/set_cover/coverage/budgeted_greedy.h"
#include "problems/set_cover/coverage/refine.h"
#include "problems/set_cover/exact/best_coverage.h"
#include "problems/set_cover/exact/fetch.h"
#include "problems/set_cover/greedy_rounds.h"
#include "problems/set_cover/set_cover.h"

typedef struct Listing
{
	const MrCoverage *coverage;
	int64 expected_rows;
	MrSum covered;
} Listing;

static void
check_budget(double budget)
{
	if (isnan(budget) || budget < 0)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE), errmsg("budget must be 0 or more"),
				errhint("It is the most that the chosen sets may weigh together, or without "
						"weights their number."));
}

/* No choice can spend more than all the weights, or a part of their common divisor. */
static double
usable_budget(const MrCoverage *coverage, double budget)
{
	double divisor = mr_common_divisor(coverage->weight, coverage->set_count);
	double total = 0;
	double multiple;

	for (uint32 set = 0; set < coverage->set_count; set++)
		total += coverage->weight[set];
	budget = Min(budget * MR_WEIGHT_SCALE, 2 * total);
	if (divisor == 0 || budget * MR_BOUND_ROUNDING > divisor)
		return budget;
	multiple = floor(budget / divisor) + 1;
	while (multiple * divisor > budget)
		multiple--;
	return multiple * divisor;
}

/* The census left the elements' values after the sets' weights, and NaN for one not listed. */
static void
take_values(MrCoverage *coverage, double *listed)
{
	const MrRun *run = coverage->run;
	MrSum total = {0};

	coverage->value = listed;
	for (uint32 element = coverage->set_count; element < run->ids.count; element++)
	{
		if (listed && isnan(listed[element]))
			listed[element] = MR_WEIGHT_SCALE;
		if (run->vertices.degree[element] > 0)
			mr_sum_add(&total, mr_element_value(coverage, element));
	}
	coverage->bound = mr_sum_value(total);
	coverage->divisor =
		listed ? mr_common_divisor(listed + coverage->set_count, run->ids.side[1].count) : 1;
}

static void
list_set(Listing *listing, uint32 set, double gain)
{
	const MrCoverage *coverage = listing->coverage;
	MrResultRow row = {{set, MR_NONE},
					   {mr_unscaled(coverage->weight[set]), mr_unscaled_value(coverage, gain)}};

	coverage->run->sink(coverage->run, row, listing->expected_rows);
	mr_sum_add(&listing->covered, gain);
}

static bool
list_candidate(MrGreedy *greedy, const MrCandidate *candidate, double slack)
{
	list_set(greedy->argument, candidate->set, candidate->gain);
	return true;
}

/* Greedy with no slack, among the chosen sets and those that are open already. */
static void
list_best_first(MrCoverage *coverage)
{
	Listing listing = {coverage};
	MrGreedy greedy = {.run = coverage->run,
					   .weight = coverage->weight,
					   .value = coverage->value,
					   .factor = 1,
					   .max_weight = INFINITY,
					   .fills_memory = true,
					   .decide = list_candidate,
					   .argument = &listing};

	for (uint32 set = 0; set < coverage->set_count; set++)
	{
		coverage->chosen[set] |= coverage->weight[set] == 0;
		listing.expected_rows += coverage->chosen[set];
	}
	mr_greedy_begin(&greedy);
	mr_greedy_rounds(&greedy, coverage->chosen, MR_SETUP);
	mr_greedy_end(&greedy);
	coverage->covered = mr_sum_value(listing.covered);
}

static void
solve_exactly(MrCoverage *coverage)
{
	MrRun *run = coverage->run;
	uint32 *sets_of = mr_fetch_sets_of_elements(run);
	MrClasses classes = mr_classes_create(
		run->budget, sets_of, coverage->value ? coverage->value + coverage->set_count : NULL,
		run->ids.side[1].count);
	MrCoverageStep steps[MR_FEW_SETS];
	Listing listing = {coverage};

	mr_free(sets_of);
	listing.expected_rows = mr_find_best_coverage(&classes, coverage->weight, coverage->set_count,
												  coverage->budget, steps);
	mr_classes_free(&classes);
	for (int64 i = 0; i < listing.expected_rows; i++)
		list_set(&listing, steps[i].set, steps[i].gain);
	coverage->bound = coverage->covered = mr_sum_value(listing.covered);
}

static void
solve_in_rounds(MrCoverage *coverage)
{
	coverage->chosen = mr_array(coverage->run->budget, bool, coverage->set_count);
	mr_choose_greedily(coverage);
	if (coverage->run->effort > 0 && !mr_is_best_coverage(coverage))
		mr_refine_coverage(coverage);
	list_best_first(coverage);
}

void
mr_solve_max_coverage(MrRun *run, const MrSource *sets, const MrSource *elements, double budget)
{
	MrCoverage coverage = {run};
	double *listed;

	check_budget(budget);
	mr_start(run, &(MrCensusPlan){.lists = {sets, elements}, .scales_weights = true});
	listed = elements && elements->column[2] ? run->vertices.value : NULL;
	coverage.set_count = run->ids.side[0].count;
	coverage.weight = mr_take_weights(run, sets);
	coverage.budget = usable_budget(&coverage, budget);
	take_values(&coverage, listed);
	run->proof.guarantee = mr_coverage_guarantee(&coverage);
	if (run->effort > 0 && coverage.set_count <= MR_FEW_SETS)
		solve_exactly(&coverage);
	else
		solve_in_rounds(&coverage);
	mr_prove(run, MR_MAXIMIZE, mr_unscaled_value(&coverage, coverage.covered),
			 mr_unscaled_value(&coverage, mr_is_best_coverage(&coverage)
											  ? Min(coverage.bound, coverage.covered)
											  : coverage.bound));
}
