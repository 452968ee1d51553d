/*
 * budgeted_greedy.c
 *	  Maximum coverage by the rounds of epsilon-greedy (after Khuller, Moss and Naor).
 *
 * It takes the sets of best gain for their weight that still fit.  Until one does not,
 * each step proves a bound: what is covered, and the whole budget spent at that ratio.
 * The sets so far and that first misfit cover 1 - exp(-1 / (1 + epsilon)) of the least
 * such bound, so the better of the two covers half as much.
 */
#include "postgres.h"

#include <float.h>

#include "engine/ranking.h"
#include "problems/set_cover/coverage/budgeted_greedy.h"
#include "problems/set_cover/greedy_rounds.h"

/* As set cover's default.  Less tightens the guarantee, and takes more rounds. */
#define EPSILON 0.1

typedef struct Spending
{
	MrCoverage *coverage;
	MrSum spent;
	MrSum covered;
	bool sees_all_sets; /* it has passed over none that the whole budget allows */
	uint32 misfit;
	double misfit_gain;
} Spending;

/* A little more than is left, since the sum of the weights may round down. */
static double
heaviest_that_may_fit(const Spending *state)
{
	double budget = state->coverage->budget;

	return Min(budget - mr_sum_value(state->spent) + 2 * DBL_EPSILON * budget, budget);
}

static bool
take_if_affordable(MrGreedy *greedy, const MrCandidate *candidate, double slack)
{
	Spending *state = greedy->argument;
	MrCoverage *coverage = state->coverage;
	bool fits = mr_is_affordable(state->spent, candidate->weight, coverage->budget);

	if (state->sees_all_sets && candidate->weight > 0)
		mr_offer_coverage_bound(coverage, mr_sum_value(state->covered) +
											  slack * candidate->gain *
												  (coverage->budget / candidate->weight));
	if (fits)
	{
		coverage->chosen[candidate->set] = true;
		mr_sum_add(&state->spent, candidate->weight);
		mr_sum_add(&state->covered, candidate->gain);
	}
	else if (state->sees_all_sets)
	{
		state->misfit = candidate->set;
		state->misfit_gain = candidate->gain;
	}
	if (!fits || (candidate->weight > 0 && mr_sum_value(state->spent) == coverage->budget))
		state->sees_all_sets = false;
	if (!state->sees_all_sets)
		greedy->max_weight = heaviest_that_may_fit(state);
	return fits;
}

static void
start_with(Spending *state, MrGreedy *greedy, uint32 set)
{
	MrCoverage *coverage = state->coverage;
	MrRun *run = coverage->run;
	uint32 *is_first = mr_array0(run->budget, uint32, run->ids.count);
	uint64 *holds;

	is_first[set] = coverage->chosen[set] = true;
	holds = mr_fetch_tally(run, MR_SETUP, is_first);
	for (uint32 element = coverage->set_count; element < run->ids.count; element++)
	{
		if (holds[element] == 0 || !greedy->open[element])
			continue;
		greedy->open[element] = 0;
		greedy->open_count--;
		mr_sum_add(&state->covered, mr_element_value(coverage, element));
	}
	mr_free(holds);
	mr_free(is_first);
	mr_sum_add(&state->spent, coverage->weight[set]);
	greedy->max_weight = heaviest_that_may_fit(state);
}

/* "first" is a set to begin with, or MR_NONE. */
static Spending
spend_budget(MrCoverage *coverage, uint32 first)
{
	Spending state = {.coverage = coverage, .sees_all_sets = first == MR_NONE};
	MrGreedy greedy = {.run = coverage->run,
					   .weight = coverage->weight,
					   .value = coverage->value,
					   .factor = 1 + EPSILON,
					   .max_weight = coverage->budget,
					   .decide = take_if_affordable,
					   .argument = &state};

	memset(coverage->chosen, 0, coverage->set_count * sizeof(bool));
	mr_greedy_begin(&greedy);
	if (first != MR_NONE)
		start_with(&state, &greedy, first);
	mr_greedy_rounds(&greedy, NULL, MR_ROUND);
	mr_greedy_end(&greedy);
	coverage->covered = mr_sum_value(state.covered);
	return state;
}

void
mr_choose_greedily(MrCoverage *coverage)
{
	Spending state = spend_budget(coverage, MR_NONE);

	if (state.sees_all_sets)
		mr_offer_coverage_bound(coverage, coverage->covered);
	else if (state.misfit_gain > coverage->covered)
		(void) spend_budget(coverage, state.misfit);
}

/* Equal weights spend the budget in full, as it is a multiple of them, so there is no misfit. */
double
mr_coverage_guarantee(const MrCoverage *coverage)
{
	double share = 1 - exp(-1 / (1 + EPSILON));
	double common = 0;

	for (uint32 set = 0; set < coverage->set_count; set++)
	{
		if (coverage->weight[set] == 0)
			continue;
		if (common > 0 && coverage->weight[set] != common)
			return 2 / share;
		common = coverage->weight[set];
	}
	return 1 / share;
}
