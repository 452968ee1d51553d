/*
 * refine.c
 *	  Improves a choice of sets under a budget on one kernel after another.
 *
 * A kernel frees as many of the chosen sets as fill half of it, and holds the sets of best
 * load for their weight beside them.  If it holds everything, it is the only one.  If not, a
 * scan then adds up its prices in every set, for the bound and for the next kernel.
 */
#include "postgres.h"

#include <float.h>

#include "problems/set_cover/coverage/improve.h"
#include "problems/set_cover/coverage/prices.h"
#include "problems/set_cover/coverage/refine.h"
#include "problems/set_cover/kernel/schedule.h"

/* A small kernel may be passed over this many times, up to the ceiling, at the first level. */
#define PASSES 20000
#define STEP_CEILING 400000000
#define STEPS_PER_MEMBERSHIP 60

/* What a kernel's prices count against those before.  More follows it faster, but swings. */
#define NEW_PRICE_SHARE 0.5

typedef struct Refinement
{
	MrCoverage *coverage;
	int64 limit; /* on a kernel's memberships */
	MrRandom random;
	MrRanking ranking;
	double *price;	/* by vertex: an element's, and for a set their sum as last tallied */
	bool *is_fixed; /* by set: chosen, and kept out of the next kernel */
	bool has_prices;
} Refinement;

/* Returns whether any set is fixed. */
static bool
fix_sets(Refinement *state)
{
	const MrCoverage *coverage = state->coverage;

	return mr_fix_sets(coverage->run, coverage->chosen, 1, state->limit, &state->random,
					   state->is_fixed);
}

static MrSum
weight_of_fixed_sets(const Refinement *state)
{
	MrSum spent = {0};

	for (uint32 set = 0; set < state->coverage->set_count; set++)
		mr_sum_add(&spent, state->is_fixed[set] ? state->coverage->weight[set] : 0);
	return spent;
}

static MrSample
fetch_kernel(Refinement *state, bool any_fixed)
{
	const MrCoverage *coverage = state->coverage;
	MrRanking *ranking = &state->ranking;
	MrSum spent = weight_of_fixed_sets(state);

	mr_rank_around_fixed_sets(ranking, any_fixed ? state->is_fixed : NULL);
	for (uint32 v = 0; v < coverage->run->ids.count; v++)
	{
		if (v < coverage->set_count
				? !coverage->chosen[v] &&
					  !mr_is_affordable(spent, coverage->weight[v], coverage->budget)
				: mr_element_value(coverage, v) == 0)
			ranking->level[v] = MR_DEAD;
	}
	return mr_fetch_promising_sets(ranking, coverage->chosen, state->price, coverage->weight,
								   state->limit, &state->random);
}

static void
note_progress(const MrCoverage *coverage)
{
	mr_note_progress(coverage->run, mr_unscaled_value(coverage, coverage->covered),
					 mr_unscaled_value(coverage, coverage->bound));
}

/* Only the bound of a kernel that "is_whole" holds for the input. */
static void
improve(Refinement *state, const MrCoverageKernel *problem, double share_of_steps, bool is_whole)
{
	MrCoverage *coverage = state->coverage;
	int64 size = mr_membership_count(problem->kernel);
	double steps = share_of_steps *
				   (double) Max(Min(size * PASSES, STEP_CEILING), size * STEPS_PER_MEMBERSHIP);
	MrCoverageProgress progress =
		mr_improve_coverage(problem, coverage->divisor, (int64) steps, &state->random);

	coverage->covered += progress.gain;
	if (is_whole)
		mr_offer_coverage_bound(coverage, progress.bound);
	note_progress(coverage);
}

static void
adopt_prices(Refinement *state, const MrCoverKernel *kernel)
{
	double share = state->has_prices ? NEW_PRICE_SHARE : 1;

	for (uint32 element = 0; element < kernel->element_count; element++)
	{
		double *price = &state->price[kernel->element_origin[element]];

		*price = Min(share * kernel->price[element] + (1 - share) * *price,
					 mr_element_value(state->coverage, kernel->element_origin[element]));
	}
	state->has_prices = true;
}

/* A kernel that holds everything gets all levels of effort at once. */
static void
solve(Refinement *state, MrEdges *memberships, double share_of_steps, bool is_whole)
{
	MrCoverage *coverage = state->coverage;
	MrRun *run = coverage->run;
	MrCoverKernel kernel = mr_cover_kernel_build(run->budget, memberships, run->ids.count,
												 coverage->weight, coverage->chosen);
	double *value = mr_array(run->budget, double, kernel.element_count);
	MrCoverageKernel problem = {&kernel, value, weight_of_fixed_sets(state), coverage->budget};

	for (uint32 element = 0; element < kernel.element_count; element++)
	{
		value[element] = mr_element_value(coverage, kernel.element_origin[element]);
		kernel.price[element] = state->price[kernel.element_origin[element]];
	}
	if (!is_whole)
		improve(state, &problem, share_of_steps, false);
	for (int level = 1; is_whole && level <= run->effort && !mr_is_best_coverage(coverage); level++)
		improve(state, &problem, (double) mr_work_of_level(level), true);
	mr_adopt_choice(&state->ranking, &kernel, coverage->chosen);
	adopt_prices(state, &kernel);
	mr_free(value);
	mr_cover_kernel_free(&kernel);
}

/* The prices are rounded down to whole numbers of a unit, which a tally adds exactly. */
static void
bound_by_prices(Refinement *state)
{
	MrCoverage *coverage = state->coverage;
	MrRun *run = coverage->run;
	uint32 *whole = mr_array0(run->budget, uint32, run->ids.count);
	double top = DBL_MIN * PG_UINT32_MAX;
	double rest = 0;
	double unit;
	uint64 *tally;

	for (uint32 element = coverage->set_count; element < run->ids.count; element++)
		top = Max(top, state->price[element]);
	unit = ldexp(1, ilogb(top) - 30);
	for (uint32 element = coverage->set_count; element < run->ids.count; element++)
	{
		whole[element] = (uint32) (state->price[element] / unit);
		rest += mr_element_value(coverage, element) - whole[element] * unit;
	}
	tally = mr_fetch_tally(run, MR_REFINE, whole);
	for (uint32 set = 0; set < coverage->set_count; set++)
		state->price[set] = (double) tally[set] * unit;
	mr_free(tally);
	mr_free(whole);
	mr_offer_coverage_bound(coverage,
							rest + mr_most_load(run->budget, state->price, coverage->weight,
												coverage->set_count,
												coverage->budget * (1 + 2 * DBL_EPSILON)));
	note_progress(coverage);
}

/* Returns whether more kernels could help. */
static bool
improve_on_kernel(Refinement *state, double share_of_steps)
{
	bool any_fixed = fix_sets(state);
	MrSample sample = fetch_kernel(state, any_fixed);
	bool is_whole = sample.is_complete && !any_fixed;

	if (sample.edges.count > 0 && mr_holds_freed_sets(&state->ranking, state->coverage->chosen))
		solve(state, &sample.edges, share_of_steps, is_whole);
	mr_edges_free(&sample.edges);
	if (is_whole)
		return false;
	mr_note_memory_for_one_kernel(state->coverage->run);
	bound_by_prices(state);
	return !mr_is_best_coverage(state->coverage);
}

static void
improve_level_by_level(Refinement *state)
{
	for (int level = 1; level <= state->coverage->run->effort; level++)
	{
		MrKernelSchedule schedule = mr_schedule_kernels(state->coverage->run, level);

		for (int i = 0; i < schedule.kernels; i++)
		{
			if (!improve_on_kernel(state, schedule.share_of_steps))
				return;
		}
	}
}

void
mr_refine_coverage(MrCoverage *coverage)
{
	MrRun *run = coverage->run;
	Refinement state = {.coverage = coverage,
						.random = {run->base_header.format.salt[0]},
						.ranking = mr_ranking_create(run),
						.price = mr_array(run->budget, double, run->ids.count),
						.is_fixed = mr_array(run->budget, bool, coverage->set_count)};

	state.limit = mr_kernel_limit(run, MR_KERNEL_STATE_BYTES, false);
	for (uint32 v = 0; v < run->ids.count; v++)
		state.price[v] =
			v < coverage->set_count ? run->vertices.degree[v] : mr_element_value(coverage, v) / 2;
	note_progress(coverage);

	/* A set's size says little about its load where values differ. */
	if (coverage->value && run->totals.edge_rows > state.limit)
		bound_by_prices(&state);
	improve_level_by_level(&state);
	mr_free(state.is_fixed);
	mr_free(state.price);
	mr_ranking_free(&state.ranking);
}
