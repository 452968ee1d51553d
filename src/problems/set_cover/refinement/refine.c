/*
 * refine.c
 *	  Improves a set cover on one kernel after another.
 *
 * A kernel frees some of the cover's sets, and holds the most promising sets for
 * the elements that the rest leave open.  If memory holds everything, one kernel
 * is all it takes.  If not, the first ones of each level of effort free the whole
 * cover where they can, and give prices for the bound; later ones free so little
 * that every set that could help fits.
 */
#include "postgres.h"

#include "problems/set_cover/kernel/schedule.h"
#include "problems/set_cover/refinement/bound.h"
#include "problems/set_cover/refinement/redundant.h"
#include "problems/set_cover/refinement/refine.h"
#include "problems/set_cover/search/parts.h"

/* The share of the cover that a kernel frees at first, and how that adapts to what fits. */
#define FIRST_FREED_SHARE 0.4
#define FREED_SHARE_STEP 0.15

typedef struct Refinement
{
	MrRun *run;
	MrSetCover *cover;
	uint32 set_count;
	int64 limit; /* on a kernel's memberships */
	MrRandom random;
	MrRanking ranking;
	double *price;	/* by vertex: an element's latest, and for a set their sum as last tallied */
	bool *is_fixed; /* by set: in the cover, and kept out of the next kernel */
	double freed_share;
	bool may_be_redundant;
} Refinement;

/* Returns whether any set is fixed. */
static bool
fix_sets(Refinement *state, double freed_share)
{
	return mr_fix_sets(state->run, state->cover->chosen, freed_share, state->limit, &state->random,
					   state->is_fixed);
}

static MrSample
fetch_kernel(Refinement *state, bool any_fixed)
{
	mr_rank_around_fixed_sets(&state->ranking, any_fixed ? state->is_fixed : NULL);
	return mr_fetch_promising_sets(&state->ranking, state->cover->chosen, state->price,
								   state->cover->weight, state->limit, &state->random);
}

/* Returns the kernel's bound. */
static double
solve(Refinement *state, MrEdges *memberships, MrKernelEffort effort, bool keeps_prices)
{
	MrRun *run = state->run;
	MrCoverKernel kernel = mr_cover_kernel_build(run->budget, memberships, run->ids.count,
												 state->cover->weight, state->cover->chosen);
	double bound;

	effort.seed = mr_random(&state->random);
	bound = mr_solve_cover_kernel(&kernel, effort);
	mr_adopt_choice(&state->ranking, &kernel, state->cover->chosen);
	for (uint32 element = 0; keeps_prices && element < kernel.element_count; element++)
		state->price[kernel.element_origin[element]] = kernel.price[element];
	mr_cover_kernel_free(&kernel);
	return bound;
}

static void
note_progress(const Refinement *state)
{
	mr_note_progress(state->run, mr_unscaled(mr_set_cover_weight(state->run, state->cover)),
					 mr_unscaled(state->cover->priced_bound));
}

/* No tally is needed: these prices are known to overpay for no set. */
static void
improve_whole(Refinement *state)
{
	MrSetCover *cover = state->cover;
	MrEdges memberships = fetch_kernel(state, false).edges;
	MrSum total = {0};

	cover->searched_bound =
		solve(state, &memberships,
			  (MrKernelEffort){state->run->effort, 1, mr_keep_certificate, true}, true);
	for (uint32 element = state->set_count; element < state->run->ids.count; element++)
		mr_sum_add(&total, state->price[element]);
	if (mr_sum_value(total) <= cover->priced_bound)
		return;
	cover->priced_bound = mr_sum_value(total);
	for (uint32 element = state->set_count; element < state->run->ids.count; element++)
		cover->price[element] = state->price[element];
}

static void
bound_by_prices(Refinement *state)
{
	MrSetCover *cover = state->cover;

	mr_offer_prices(state->run, cover, state->price, state->price);
	cover->searched_bound = mr_tighten_lower_bound(
		cover->priced_bound, mr_common_divisor(cover->weight, state->set_count));
}

static void
improve_on_kernel(Refinement *state, double share_of_steps, bool is_for_prices)
{
	bool any_fixed = fix_sets(state, is_for_prices ? 1 : state->freed_share);
	MrSample sample = fetch_kernel(state, any_fixed);

	if (mr_holds_freed_sets(&state->ranking, state->cover->chosen))
	{
		(void) solve(state, &sample.edges, (MrKernelEffort){1, share_of_steps, is_for_prices},
					 is_for_prices);
		state->may_be_redundant = any_fixed;
	}
	mr_edges_free(&sample.edges);
	if (is_for_prices)
		bound_by_prices(state);
	else
		state->freed_share = Min(
			state->freed_share * (sample.is_complete ? 1 + FREED_SHARE_STEP : 1 - FREED_SHARE_STEP),
			1);
	note_progress(state);
}

static void
drop_redundant_sets(Refinement *state)
{
	if (state->may_be_redundant)
		mr_drop_redundant_sets(state->cover, &state->ranking, state->limit);
	state->may_be_redundant = false;
}

static bool
is_proven(const Refinement *state)
{
	return mr_set_cover_weight(state->run, state->cover) <= state->cover->searched_bound;
}

static void
improve_piecewise(Refinement *state)
{
	mr_note_memory_for_one_kernel(state->run);

	/* Local ratio can leave a cover many times the size that it needs. */
	if (fix_sets(state, 1))
		drop_redundant_sets(state);
	for (int level = 1; level <= state->run->effort; level++)
	{
		MrKernelSchedule schedule = mr_schedule_kernels(state->run, level);

		for (int i = 0; i < schedule.kernels && !is_proven(state); i++)
			improve_on_kernel(state, schedule.share_of_steps, i <= schedule.kernels / 4);
		drop_redundant_sets(state);
	}
}

void
mr_refine_set_cover(MrRun *run, MrSetCover *cover)
{
	Refinement state = {.run = run,
						.cover = cover,
						.set_count = run->ids.side[0].count,
						.random = {run->base_header.format.salt[0]},
						.ranking = mr_ranking_create(run),
						.price = mr_array(run->budget, double, run->ids.count),
						.is_fixed = mr_array(run->budget, bool, run->ids.side[0].count),
						.freed_share = FIRST_FREED_SHARE,
						.may_be_redundant = true};

	state.limit = mr_kernel_limit(run, MR_KERNEL_STATE_BYTES, false);
	mr_offer_equal_prices(run, cover, state.price);
	for (uint32 element = state.set_count; element < run->ids.count; element++)
		state.price[element] = cover->price[element];
	note_progress(&state);
	if (run->totals.edge_rows <= state.limit)
		improve_whole(&state);
	else
		improve_piecewise(&state);
	mr_free(state.is_fixed);
	mr_free(state.price);
	mr_ranking_free(&state.ranking);
}
