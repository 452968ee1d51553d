/*
 * kernels.c
 *	  Looks for a larger clique in induced subgraphs that fit in memory.
 *
 * The first kernel takes the vertices of highest degree.  If it could not take
 * all, later ones take the neighbours of the best clique's members, or of a
 * vertex of high degree, and the paper's rounds make the winner maximal.  A dense
 * graph that is held as a bit matrix is searched whole as well.  Each level of
 * effort goes on from the answer that the level below would give.
 */
#include "postgres.h"

#include "engine/ranking.h"
#include "problems/clique/kernels.h"
#include "problems/clique/search/penalties.h"
#include "problems/clique/search/search.h"
#include "problems/independent_set/independent_set.h"

/* Beyond the first kernel, effort 1 scans about this many rows in all, and so does each doubling.
 */
#define ROW_ALLOWANCE ((int64) 8000000)
#define MOST_KERNELS 8

/* The steps for one kernel at effort 1: so many for each edge, within a ceiling and a minimum. */
#define SEARCH_PASSES 20000
#define SEARCH_CEILING 150000000
#define FEWEST_STEPS_PER_EDGE 3

/* Getting a kernel ready counts against the ceiling, so that a large one costs little more. */
#define SETUP_STEPS_PER_EDGE 32

/* The local search gets this fraction of the steps again.  More finds more, and proves nothing. */
#define LOCAL_SHARE 2

/* For the local search of a whole matrix at effort 1.  More finds more, as above. */
#define MATRIX_STEPS ((int64) 100000000)

/* Kernels then get one part in this many of their steps, for the cliques that mislead that search.
 */
#define BESIDE_MATRIX 8

/* A kernel may be centred on any of this many vertices that the last one ranked first. */
#define CENTERS 64

typedef struct Refinement
{
	MrRun *run;
	bool *chosen;
	MrClique best;
	uint32 bound;
	int divisor; /* of each kernel's steps */
	bool is_maximal;
	bool is_finished;	  /* one kernel held everything, and has had all levels of effort */
	uint32 centered_size; /* of the last clique that a kernel was centred on */
	uint32 centers[CENTERS];
	uint32 center_count;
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
		/* The degree, as a fraction, only decides between vertices that are equally near. */
		if (degree[v] >= state->best.size)
			mr_rank(&state->ranking, v,
					~mr_shorten((nearness ? (double) nearness[v] : 0) +
								degree[v] / (degree[v] + 64.0)));
	}
}

/* Levels 1 and 2 get the same, so that the sum doubles with each. */
static MrSteps
steps_for(const Refinement *state, int level, int64 edges)
{
	MrSteps steps =
		mr_allowance(Max(level - 1, 1), edges + 1, SEARCH_PASSES,
					 SEARCH_CEILING - SETUP_STEPS_PER_EDGE * edges, FEWEST_STEPS_PER_EDGE);

	return (MrSteps){steps.left / state->divisor};
}

static void
choose_best(Refinement *state, bool is_maximal)
{
	memset(state->chosen, 0, state->run->ids.count * sizeof(bool));
	for (uint32 i = 0; i < state->best.size; i++)
		state->chosen[state->best.members[i]] = true;
	state->is_maximal = is_maximal;
}

static void
search_graph(Refinement *state, const MrGraph *graph, bool is_complete, int level)
{
	MrRun *run = state->run;
	MrCliqueSearch *search =
		mr_clique_search_create(run->budget, graph, &state->random, &state->best);

	/* A clique that is not yet maximal must be made so first, as a lower effort would. */
	state->is_finished = is_complete && state->is_maximal;
	do
	{
		MrSteps steps = steps_for(state, level, mr_arc_count(graph) / 2);
		uint32 bound =
			mr_search_clique(search, steps, (MrSteps){steps.left / LOCAL_SHARE}, state->bound);

		if (is_complete)
			state->bound = bound;
		mr_note_progress(run, state->best.size, state->bound);
	} while (state->is_finished && state->best.size < state->bound && ++level <= run->effort);
	mr_clique_search_free(search);
}

static void
search_kernel(Refinement *state, int level)
{
	MrRun *run = state->run;
	int64 limit = mr_kernel_limit(run, MR_CLIQUE_VERTEX_BYTES, false);
	MrSample sample =
		mr_fetch_ranked(&state->ranking, MR_REFINE, MR_BY_LAST_END, limit, NULL).sample;
	MrGraph graph = mr_graph_build(run->budget, run->ids.count, &sample.edges);
	uint32 size = state->best.size;

	mr_edges_free(&sample.edges);
	state->center_count = Min(state->ranking.count, CENTERS);
	for (uint32 i = 0; i < state->center_count; i++)
		state->centers[i] = mr_ranked(&state->ranking, i);
	search_graph(state, &graph, sample.is_complete, level);
	mr_graph_free(&graph);
	if (state->best.size > size)
		choose_best(state, sample.is_complete);
}

/* False if no matrix is held, or there is no room to search it. */
static bool
search_matrix(Refinement *state, int level)
{
	MrRun *run = state->run;
	const MrBitMatrix *matrix = mr_held_matrix(run);
	uint32 size = state->best.size;
	MrPhasedSearch search;

	if (matrix == NULL || mr_phased_search_bytes(matrix->row_count) > mr_room(run->budget))
		return false;
	search = mr_phased_search_in_matrix(run->budget, matrix, &state->random);
	mr_search_in_phases(&search, (MrSteps){MATRIX_STEPS << Max(level - 2, 0)}, state->bound,
						&state->best);
	mr_phased_search_free(&search);
	if (state->best.size > size)
		choose_best(state, false);
	mr_note_progress(run, state->best.size, state->bound);
	return true;
}

/* Around the clique itself after it has grown, and otherwise around one of the first ranked. */
static void
rank_neighborhood(Refinement *state)
{
	MrRun *run = state->run;
	bool has_grown = state->best.size > state->centered_size;
	uint32 *value = mr_array0(run->budget, uint32, run->ids.count);
	uint64 *nearness;

	for (uint32 v = 0; has_grown && v < run->ids.count; v++)
		value[v] = state->chosen[v];
	if (!has_grown)
		value[state->centers[mr_random_below(&state->random, state->center_count)]] = 1;
	state->centered_size = state->best.size;
	nearness = mr_fetch_tally(run, MR_REFINE, value);
	for (uint32 v = 0; v < run->ids.count; v++)
		nearness[v] += 2 * (uint64) value[v];
	rank_vertices(state, nearness);
	mr_free(nearness);
	mr_free(value);
}

static bool
can_improve(const Refinement *state)
{
	return !state->is_finished && state->best.size < state->bound;
}

static void
refine_at_level(Refinement *state, int level)
{
	MrRun *run = state->run;
	int64 kernels = Min((ROW_ALLOWANCE << Max(level - 2, 0)) / run->totals.edge_rows, MOST_KERNELS);

	state->best.members = mr_array(run->budget, uint32, run->ids.count);
	state->ranking = mr_ranking_create(run);
	if (level == 1)
	{
		rank_vertices(state, NULL);
		search_kernel(state, level);
	}
	if (can_improve(state) && search_matrix(state, level))
		state->divisor = BESIDE_MATRIX;
	for (int64 i = 0; i < Max(kernels, level > 1) && can_improve(state); i++)
	{
		rank_neighborhood(state);
		search_kernel(state, level);
	}
	mr_ranking_free(&state->ranking);
	mr_free(state->best.members);
	if (!state->is_maximal)
		state->best.size = mr_hungry_greedy(
			run, (MrGreedyOptions){MR_REFINE, .in_complement = true}, state->chosen);
	state->is_maximal = true;
}

/* The inverse of mr_kernel_limit, for a kernel of every row. */
static int64
memory_for_one_kernel(const MrRun *run)
{
	return mr_floor(&run->base_header.sizing, run->ids.count, run->ids.pool.total_length) +
		   run->totals.edge_rows * mr_sampled_edge_bytes(false) * 9 / 4;
}

uint32
mr_refine_clique(MrRun *run, bool *chosen, uint32 size, uint32 bound)
{
	Refinement state = {.run = run,
						.chosen = chosen,
						.best = {size},
						.bound = bound,
						.divisor = 1,
						.is_maximal = true,
						.random = {run->base_header.format.salt[0]}};

	for (int level = 1; level <= run->effort && can_improve(&state); level++)
		refine_at_level(&state, level);
	if (can_improve(&state))
		mr_note_memory_wanted(run, memory_for_one_kernel(run));
	return state.bound;
}
