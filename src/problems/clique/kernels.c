/*
 * kernels.c
 *	  Looks for a larger clique in induced subgraphs that fit in memory.
 *
 * The first kernel takes the vertices of highest degree.  If it could not take
 * all, later ones take the neighbours of the best clique's members, or of a
 * vertex of high degree, and the paper's rounds make the winner maximal.
 */
#include "postgres.h"

#include "engine/ranking.h"
#include "problems/clique/kernels.h"
#include "problems/clique/search/branch_and_bound.h"
#include "problems/independent_set/independent_set.h"

/* Beyond the first kernel, effort 1 scans about this many rows in all. */
#define ROW_ALLOWANCE 8000000
#define MOST_KERNELS 8

typedef struct Refinement
{
	MrRun *run;
	bool *chosen;
	MrClique best;
	bool is_maximal;
	MrRanking ranking;
	MrRandom random;
} Refinement;

/* Only a vertex with as many neighbours as the best clique has members can be in a larger one. */
static void
rank_vertices(Refinement *state, const uint64 *nearness)
{
	const uint32 *degree = state->run->vertices.degree;

	mr_ranking_reset(&state->ranking, MR_DEAD);
	for (uint32 v = 0; v < state->run->ids.count; v++)
	{
		if (degree[v] >= state->best.size)
			mr_rank(&state->ranking, v,
					~mr_shorten((nearness ? (double) nearness[v] : 0) +
								degree[v] / (degree[v] + 64.0)));
	}
}

/* Returns whether the kernel held every ranked vertex. */
static bool
search_kernel(Refinement *state)
{
	MrRun *run = state->run;
	int64 limit = mr_kernel_limit(run, MR_CLIQUE_VERTEX_BYTES, false);
	MrSample sample =
		mr_fetch_ranked(&state->ranking, MR_REFINE, MR_BY_LAST_END, limit, NULL).sample;
	MrGraph graph = mr_graph_build(run->budget, run->ids.count, &sample.edges);
	MrSteps steps = mr_allowance(run->effort, 1000 + sample.edges.count, 20000, 150000000, 4);
	uint32 size = state->best.size;
	uint32 bound;

	mr_edges_free(&sample.edges);
	bound = mr_search_clique(run->budget, &graph, steps, &state->random, &state->best);
	mr_graph_free(&graph);
	if (state->best.size > size)
	{
		memset(state->chosen, 0, run->ids.count * sizeof(bool));
		for (uint32 i = 0; i < state->best.size; i++)
			state->chosen[state->best.members[i]] = true;
		state->is_maximal = sample.is_complete;
	}
	if (sample.is_complete)
		run->proof.bound = Min(run->proof.bound, bound);
	return sample.is_complete;
}

/* Around the clique itself after it has grown, and otherwise around one of the first ranked. */
static void
rank_neighborhood(Refinement *state, bool of_clique)
{
	MrRun *run = state->run;
	uint32 *value = mr_array0(run->budget, uint32, run->ids.count);
	uint64 *nearness;

	for (uint32 v = 0; of_clique && v < run->ids.count; v++)
		value[v] = state->chosen[v];
	if (!of_clique)
		value[mr_ranked(&state->ranking,
						mr_random_below(&state->random, Min(state->ranking.count, 64)))] = 1;
	nearness = mr_fetch_tally(run, MR_REFINE, value);
	for (uint32 v = 0; v < run->ids.count; v++)
		nearness[v] += 2 * (uint64) value[v];
	rank_vertices(state, nearness);
	mr_free(nearness);
	mr_free(value);
}

static void
search_more_kernels(Refinement *state)
{
	MrRun *run = state->run;
	int64 kernels = mr_affordable_passes(run, ROW_ALLOWANCE, MOST_KERNELS);
	uint32 size = 0;

	for (int64 i = 0;
		 i < kernels && state->best.size < run->proof.bound && state->ranking.count > 0; i++)
	{
		rank_neighborhood(state, state->best.size > size);
		size = state->best.size;
		if (search_kernel(state))
			break;
	}
}

void
mr_refine_clique(MrRun *run, bool *chosen, uint32 size)
{
	Refinement state = {.run = run,
						.chosen = chosen,
						.best = {size, mr_array(run->budget, uint32, run->ids.count)},
						.is_maximal = true,
						.ranking = mr_ranking_create(run),
						.random = {run->base_header.format.salt[0]}};

	rank_vertices(&state, NULL);
	if (!search_kernel(&state))
		search_more_kernels(&state);
	mr_ranking_free(&state.ranking);
	mr_free(state.best.members);
	if (!state.is_maximal)
		(void) mr_hungry_greedy(run, (MrGreedyOptions){MR_REFINE, .in_complement = true}, chosen);
}
