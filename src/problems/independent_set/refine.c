/*
 * refine.c
 *	  Improves a weighted independent set on one induced subgraph after another.
 *
 * The first kernel takes the vertices of least degree for their weight.  If it
 * could not take all, later ones take the set and the vertices that displace
 * least of it; the last ones take only those that displace nothing.
 */
#include "postgres.h"

#include "problems/independent_set/refine.h"
#include "problems/independent_set/search/anneal.h"

/* What annealing keeps for each vertex. */
#define ANNEAL_BYTES 32

/* Beyond the first kernel, effort 1 scans about this many rows in all. */
#define ROW_ALLOWANCE 8000000
#define MOST_KERNELS 10

typedef struct Refinement
{
	MrRun *run;
	const uint32 *weight;
	bool *in_set;
	MrRanking ranking;
	MrRandom random;
} Refinement;

static MrKernel
fetch_kernel(Refinement *state)
{
	MrRun *run = state->run;
	int64 limit = mr_kernel_limit(run, ANNEAL_BYTES, false);
	MrKernel kernel = {
		run->budget, &state->ranking,
		mr_fetch_ranked(&state->ranking, MR_REFINE, MR_BY_LAST_END, limit, NULL).sample.edges};

	kernel.graph = mr_graph_build(run->budget, run->ids.count, &kernel.edges);
	return kernel;
}

static void
improve_in(Refinement *state, MrKernel *kernel)
{
	mr_edges_free(&kernel->edges);
	mr_anneal(kernel, state->weight, state->run->effort, &state->random, state->in_set);
	mr_graph_free(&kernel->graph);
}

/* Returns whether any vertex is ranked. */
static bool
rank_by_displacement(Refinement *state, bool only_free)
{
	MrRun *run = state->run;
	uint32 *value = mr_array(run->budget, uint32, run->ids.count);
	uint64 *displaced;

	for (uint32 v = 0; v < run->ids.count; v++)
		value[v] = state->in_set[v] ? state->weight[v] : 0;
	displaced = mr_fetch_tally(run, MR_REFINE, value);
	mr_ranking_reset(&state->ranking, MR_DEAD);
	for (uint32 v = 0; v < run->ids.count; v++)
	{
		if (state->weight[v] == 0 || (only_free && (state->in_set[v] || displaced[v] > 0)))
			continue;
		mr_rank(&state->ranking, v,
				state->in_set[v]
					? 0
					: mr_rough_key((double) displaced[v] / state->weight[v], &state->random));
	}
	mr_free(displaced);
	mr_free(value);
	return state->ranking.count > 0;
}

static void
improve_in_next_kernel(Refinement *state)
{
	MrKernel kernel = fetch_kernel(state);

	improve_in(state, &kernel);
}

static void
make_maximal(Refinement *state)
{
	while (rank_by_displacement(state, true))
	{
		improve_in_next_kernel(state);
		if (state->ranking.held == state->ranking.count)
			break;
	}
}

static uint64
weight_of(const Refinement *state, const bool *in_set)
{
	uint64 total = 0;

	for (uint32 v = 0; v < state->run->ids.count; v++)
		total += in_set[v] ? state->weight[v] : 0;
	return total;
}

/* The given set may have neighbours outside the kernel, so this starts afresh beside it. */
static void
improve_piecewise(Refinement *state, MrKernel *kernel)
{
	MrRun *run = state->run;
	int64 kernels = mr_affordable_passes(run, ROW_ALLOWANCE, MOST_KERNELS);
	bool *given = state->in_set;
	bool *fresh = mr_array0(run->budget, bool, run->ids.count);

	state->in_set = fresh;
	improve_in(state, kernel);
	for (int64 i = 0; i < kernels && rank_by_displacement(state, false); i++)
		improve_in_next_kernel(state);
	make_maximal(state);
	state->in_set = given;
	if (weight_of(state, fresh) >= weight_of(state, given))
		memcpy(given, fresh, run->ids.count * sizeof(bool));
	else
		make_maximal(state);
	mr_free(fresh);
}

void
mr_refine_independent_set(MrRun *run, const uint32 *weight, bool *in_set, MrKernelHook hook,
						  void *argument)
{
	Refinement state = {
		run, weight, in_set, mr_ranking_create(run), {run->base_header.format.salt[0]}};
	MrKernel kernel;

	mr_ranking_reset(&state.ranking, MR_DEAD);
	for (uint32 v = 0; v < run->ids.count; v++)
	{
		if (weight[v] > 0)
			mr_rank(&state.ranking, v, mr_shorten((double) run->vertices.degree[v] / weight[v]));
	}
	kernel = fetch_kernel(&state);
	hook(&kernel, argument);
	if (state.ranking.held == state.ranking.count)
		improve_in(&state, &kernel);
	else
		improve_piecewise(&state, &kernel);
	mr_ranking_free(&state.ranking);
}
