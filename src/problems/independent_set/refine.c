/*
 * refine.c
 *	  Improves a weighted independent set on one induced subgraph after another.
 *
 * The first kernel takes the vertices of lowest degree for their weight.  If it
 * could not take all, later ones take the set and the vertices that displace
 * least of it; the last ones take only those that displace nothing.
 *
 * Effort goes level by level.  Each level ends with an answer that could be
 * returned, and the next goes on from there.
 */
#include "postgres.h"

#include "problems/independent_set/kernel/kernel.h"
#include "problems/independent_set/kernel/solver.h"
#include "problems/independent_set/refine.h"

/* Beyond the first kernel, level 1 scans about this many rows in all. */
#define ROW_ALLOWANCE 8000000

/* In one level.  More gain little, and each takes two scans. */
#define MOST_KERNELS 10

/* A tally adds whole numbers, in which a typical member of the set weighs this much. */
#define TYPICAL_UNITS 0x1p14

/*
 * Pricing edges is as slow as the search.  A set's bound does without it unless it might close
 * this share of the gap; a cover's never does, since it should be as tight as a certificate's.
 */
#define WORTHWHILE_SHARE 0.05

typedef struct Refinement
{
	const MrSetProblem *problem;
	MrRun *run;
	MrRanking ranking;
	MrRandom random;
	double bound;
} Refinement;

static MrSubgraph
fetch_kernel(Refinement *state)
{
	return mr_fetch_kernel(state->problem, &state->ranking,
						   (MrKernelCost){mr_solver_vertex_bytes, mr_solver_edge_bytes}, NULL);
}

static bool
holds_all_ranked(const Refinement *state)
{
	return state->ranking.held == state->ranking.count;
}

/* A vertex outside the kernel may be in the set, and must be in the cover only if it is barred. */
static void
tighten_bound(Refinement *state, MrBounds bounds)
{
	const MrSetProblem *problem = state->problem;
	MrSum total = problem->is_cover ? bounds.cover : bounds.set;

	for (uint32 v = 0; v < state->run->ids.count; v++)
	{
		if (problem->is_cover ? mr_is_barred(problem, v) : !mr_is_held(&state->ranking, v))
			mr_sum_add(&total, problem->weight[v]);
	}
	state->bound = problem->is_cover ? Max(state->bound, mr_sum_value(total))
									 : Min(state->bound, mr_sum_value(total));
}

static void
note_progress(const Refinement *state, const bool *in_set)
{
	mr_note_progress(state->run, mr_set_objective(state->problem, in_set), state->bound);
}

/* Their geometric mean, roughly: one heavy vertex must not round the others to nothing. */
static double
typical_member_weight(const Refinement *state, const bool *in_set)
{
	uint64 bits = 0;
	uint32 count = 0;

	for (uint32 v = 0; v < state->run->ids.count; v++)
	{
		if (in_set[v] && state->problem->weight[v] > 0)
		{
			bits += mr_shorten(state->problem->weight[v]);
			count++;
		}
	}
	return mr_lengthen((MrShortWeight) (bits / Max(count, 1)));
}

static inline double
units_of(double weight, double typical)
{
	return 1 + Min(weight / typical, PG_INT32_MAX / TYPICAL_UNITS) * TYPICAL_UNITS;
}

/* Returns whether any vertex is ranked. */
static bool
rank_by_displacement(Refinement *state, const bool *in_set, bool only_free)
{
	MrRun *run = state->run;
	const double *weight = state->problem->weight;
	double typical = typical_member_weight(state, in_set);
	uint32 *value = mr_array(run->budget, uint32, run->ids.count);
	uint64 *displaced;

	for (uint32 v = 0; v < run->ids.count; v++)
		value[v] = in_set[v] ? (uint32) units_of(weight[v], typical) : 0;
	displaced = mr_fetch_tally(run, MR_REFINE, value);
	mr_ranking_reset(&state->ranking, MR_DEAD);
	for (uint32 v = 0; v < run->ids.count; v++)
	{
		double share = (1 + (double) displaced[v]) / units_of(weight[v], typical);

		if (mr_is_barred(state->problem, v) || (only_free && (in_set[v] || displaced[v] > 0)))
			continue;
		mr_rank(&state->ranking, v, in_set[v] ? 0 : mr_rough_key(share, &state->random));
	}
	mr_free(displaced);
	mr_free(value);
	return state->ranking.count > 0;
}

/* Returns false if the set was already the best of the kernel: the next would be much the same. */
static bool
improve_in_next_kernel(Refinement *state, int level, bool *in_set)
{
	MrSubgraph kernel = fetch_kernel(state);
	MrKernelSolver solver = mr_solver_create(&kernel, (MrBoundPlan){0});
	bool may_improve =
		mr_solver_improve(&solver, level, mr_random(&state->random), in_set) || solver.unsolved > 0;

	mr_solver_free(&solver);
	mr_kernel_free(&kernel);
	return may_improve;
}

static void
make_maximal(Refinement *state, bool *in_set)
{
	while (rank_by_displacement(state, in_set, true))
	{
		(void) improve_in_next_kernel(state, 1, in_set);
		if (holds_all_ranked(state))
			break;
	}
}

/* Going over edges that are held in memory is as slow as a scan, near enough. */
static void
improve_piecewise(Refinement *state, int level, bool *in_set)
{
	int64 kernels = ((int64) ROW_ALLOWANCE << (level - 1)) / state->run->totals.edge_rows;

	kernels = Max(Min(kernels, MOST_KERNELS), level > 1);
	for (int64 i = 0; i < kernels && rank_by_displacement(state, in_set, false); i++)
	{
		if (!improve_in_next_kernel(state, level, in_set))
			break;
	}
	make_maximal(state, in_set);
}

static bool
is_heavier(const Refinement *state, const bool *one, const bool *other)
{
	MrSum gain = {0};

	for (uint32 v = 0; v < state->run->ids.count; v++)
		mr_sum_add(&gain, (one[v] - other[v]) * state->problem->weight[v]);
	return mr_sum_value(gain) > 0;
}

/* With room for every vertex, and for a sample of every edge and its sort. */
static void
note_memory_wanted(const Refinement *state)
{
	MrRun *run = state->run;
	double edge_bytes = (double) MR_MB / (double) mr_sample_capacity(MR_MB, false);

	mr_note_memory_wanted(run, run->budget->limit - mr_room(run->budget) +
								   2 * mr_solver_vertex_bytes * run->ids.count +
								   (int64) (edge_bytes * (double) run->totals.edge_rows));
}

/* "fresh" is a set of the first kernel, which the given set may have neighbours outside of. */
static void
refine_piecewise(Refinement *state, bool *fresh, bool *in_set)
{
	note_memory_wanted(state);
	improve_piecewise(state, 1, fresh);
	if (is_heavier(state, in_set, fresh))
		make_maximal(state, in_set);
	else
		memcpy(in_set, fresh, state->run->ids.count * sizeof(bool));
	for (int level = 2; level <= state->run->effort; level++)
	{
		note_progress(state, in_set);
		improve_piecewise(state, level, in_set);
	}
}

/* Leaves its answer in "in_set".  Returns whether that is the best of the kernel. */
static bool
solve_first_kernel(Refinement *state, MrSubgraph *kernel, int levels, bool *in_set)
{
	MrBoundPlan plan = {state->run->effort, state->problem->is_cover ? 0 : WORTHWHILE_SHARE};
	MrKernelSolver solver = mr_solver_create(kernel, plan);
	int level = 1;
	bool is_solved;

	tighten_bound(state, solver.bounds);
	do
	{
		(void) mr_solver_improve(&solver, level, mr_random(&state->random), in_set);
		if (holds_all_ranked(state))
			note_progress(state, in_set);
		is_solved = solver.unsolved == 0;
	} while (!is_solved && ++level <= levels);
	mr_solver_free(&solver);
	mr_kernel_free(kernel);
	return is_solved;
}

MrSetBound
mr_refine_independent_set(const MrSetProblem *problem, double bound, bool *in_set)
{
	MrRun *run = problem->run;
	Refinement state = {problem, run, {0}, {run->base_header.format.salt[0]}, bound};
	bool is_reached = false;
	MrSubgraph kernel;
	bool *fresh;

	if (run->totals.edge_rows == 0)
		return (MrSetBound){.is_reached = true};
	note_progress(&state, in_set);
	fresh = mr_array0(run->budget, bool, run->ids.count);
	state.ranking = mr_ranking_create(run);
	mr_rank_greedily(problem, &state.ranking);
	kernel = fetch_kernel(&state);
	if (holds_all_ranked(&state))
		is_reached = solve_first_kernel(&state, &kernel, run->effort, in_set);
	else
	{
		(void) solve_first_kernel(&state, &kernel, 1, fresh);
		refine_piecewise(&state, fresh, in_set);
	}
	mr_ranking_free(&state.ranking);
	mr_free(fresh);
	return (MrSetBound){state.bound, is_reached};
}
