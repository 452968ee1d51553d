/*
 * improve.c
 *	  Improves and bounds the cover of a connected kernel.
 *
 * Each level of effort raises the prices, dives by them into parts of the cover,
 * and ends with a local search among the sets that they favour.
 */
#include "postgres.h"

#include "problems/set_cover/search/dive.h"
#include "problems/set_cover/search/improve.h"
#include "problems/set_cover/search/region.h"
#include "problems/set_cover/search/row_weighting.h"

/* The most of a level's steps that each may take.  The local search has its own, and the dives'. */
#define PRICING_SHARE 0.25
#define DIVING_SHARE 0.4
#define SEARCH_SHARE 0.35

/* A dive builds this much of the cover again.  More can find more, but takes longer. */
#define MIN_FREED_SHARE 0.2
#define MAX_FREED_SHARE 0.7

/* One dive in so many builds all of it, since an early mistake is not undone in parts. */
#define DIVES_PER_WHOLE_COVER 16

/* What it takes for each set to prepare a dive. */
#define DIVE_STEPS_PER_SET 8

/* A greedy cover this far above the bound shows that fractional covers are a poor guide. */
#define WIDE_GAP 1.35

/* More sets an element let the local search reach more covers, but slow its moves. */
#define SEARCHED_SETS_PER_ELEMENT 8

typedef struct Improvement
{
	MrCoverKernel *kernel;
	MrRandom random;
	double divisor; /* of the costs, or 0 */
	double bound;
	bool is_guided; /* by the prices */
} Improvement;

static double
proven_cost(const Improvement *state)
{
	return state->bound * (1 + MR_EXACT_SHARE);
}

static bool
is_proven(const Improvement *state)
{
	return mr_cover_cost(state->kernel) <= proven_cost(state);
}

static void
dive_repeatedly(Improvement *state, MrAscent *ascent, MrSteps steps)
{
	MrCoverKernel *kernel = state->kernel;
	bool *fixed = mr_array(kernel->budget, bool, kernel->set_count);

	for (int dive = 0; steps.left > 0 && !is_proven(state); dive++)
	{
		double share = MIN_FREED_SHARE +
					   (MAX_FREED_SHARE - MIN_FREED_SHARE) * mr_random_fraction(&state->random);
		double limit = mr_cover_cost(kernel) * (1 + MR_BOUND_ROUNDING) - state->divisor;

		if (dive % DIVES_PER_WHOLE_COVER == 0)
			memset(fixed, 0, kernel->set_count * sizeof(bool));
		else
			mr_fix_all_but_region(kernel, share, &state->random, fixed);
		mr_dive(kernel, ascent, fixed, limit, &state->random, &steps);
		steps.left -= DIVE_STEPS_PER_SET * (int64) kernel->set_count;
	}
	mr_free(fixed);
}

/* Returns the sets that are worth a local search. */
static bool *
follow_prices(Improvement *state, int64 steps, bool is_first)
{
	MrCoverKernel *kernel = state->kernel;
	MrAscent ascent = mr_ascent_create(kernel);
	MrSteps pricing = mr_share_of_steps(steps, PRICING_SHARE);
	double bound = mr_improve_prices(kernel, &ascent, &pricing);
	bool *is_promising;

	state->bound = Max(state->bound, mr_tighten_lower_bound(bound, state->divisor));
	mr_cover_by_prices(kernel);
	if (is_first)
		state->is_guided = mr_cover_cost(kernel) < WIDE_GAP * bound;
	if (state->is_guided)
		dive_repeatedly(state, &ascent, mr_share_of_steps(steps, DIVING_SHARE));
	mr_ascent_restart(&ascent);
	(void) mr_activate_sets(&ascent, SEARCHED_SETS_PER_ELEMENT, &pricing);
	is_promising = mr_array(kernel->budget, bool, kernel->set_count);
	for (uint32 set = 0; set < kernel->set_count; set++)
		is_promising[set] = ascent.is_active[set] || kernel->chosen[set];
	mr_ascent_free(&ascent);
	return is_promising;
}

static void
improve_once(Improvement *state, int64 steps, bool is_first)
{
	MrCoverKernel *kernel = state->kernel;
	bool *is_promising = mr_ascent_fits(kernel) ? follow_prices(state, steps, is_first) : NULL;
	MrSteps search = mr_share_of_steps(steps, SEARCH_SHARE + (state->is_guided ? 0 : DIVING_SHARE));
	MrCoverKernel core;
	bool has_core = is_promising && state->is_guided &&
					mr_cover_kernel_subset(kernel, is_promising, NULL, &core);

	mr_free(is_promising);
	mr_cover_by_row_weighting(has_core ? &core : kernel, proven_cost(state), state->is_guided,
							  search, &state->random);
	if (has_core)
	{
		mr_copy_choice_back(&core, kernel);
		mr_cover_kernel_free(&core);
	}
	mr_drop_redundant(kernel, kernel->chosen);
}

double
mr_improve_cover(MrCoverKernel *kernel, int levels, int64 steps, MrRandom random)
{
	Improvement state = {kernel, random, mr_common_divisor(kernel->cost, kernel->set_count)};

	mr_drop_redundant(kernel, kernel->chosen);
	mr_start_prices(kernel);
	for (int level = 1; level <= levels && !is_proven(&state); level++)
		improve_once(&state, steps * mr_work_of_level(level), level == 1);
	return state.bound;
}
