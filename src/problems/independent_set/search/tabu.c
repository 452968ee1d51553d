/*
 * tabu.c
 *	  A heavy independent set of a dense graph by tabu search over swaps (Jin and
 *	  Hao, 2015; with weights, Wu, Hao and Glover, 2012).
 *
 * A move brings one vertex in and throws its neighbours out.  It takes a vertex
 * that displaces nobody if there is one, or else one that displaces one member:
 * the most gainful, and of equals the one that has waited longest.  A vertex that
 * has just left may not return.  Now and then a kick displaces two or more.
 */
#include "postgres.h"

#include "core/steps.h"
#include "problems/independent_set/search/tabu.h"
#include "problems/independent_set/search/tightness.h"

/* A move reads whole rows, which beats lists up to about this many vertices for each neighbour. */
#define VERTICES_PER_NEIGHBOR 64

/* Annealing is better at trading weights, unless the graph is so dense that every set is small. */
#define VERTICES_PER_NEIGHBOR_IF_WEIGHTED 8

/* A vertex stays out for up to this many moves.  Longer cycles less, but shuts out good moves. */
#define TENURE 4

/* One move in this many is a kick.  More kicks explore more, and leave good sets sooner. */
#define MOVES_PER_KICK 120

/* One kick in this many takes any vertex at all, which in a very dense graph is a new start. */
#define KICKS_PER_JUMP 64

/* What a move costs beside its rows, and what it costs to consider a vertex. */
#define MOVE_STEPS 12
#define CANDIDATE_STEPS 1

typedef struct Tabu
{
	MrTightness set;
	const uint32 *weight;
	bool has_equal_weights;
	int64 total;
	int64 clock;
	int64 *left_at; /* by vertex */
	uint32 *open;	/* the vertices that have weight */
	uint32 open_count;
	uint32 *candidates;
	uint32 *displaced;
	MrRandom *random;
	MrSteps steps;
} Tabu;

static inline uint32
list_displaced(Tabu *state, uint32 vertex)
{
	state->steps.left -= state->set.words / 2;
	if (mr_row_has(state->set.tight[1], vertex))
	{
		state->displaced[0] = mr_only_rival(&state->set, vertex);
		return 1;
	}
	return mr_list_common(&state->set, mr_neighbor_row(&state->set, vertex), state->set.members,
						  state->displaced);
}

static void
bring_in(Tabu *state, uint32 vertex)
{
	MrTightness *set = &state->set;
	uint32 count = list_displaced(state, vertex);

	state->clock++;
	for (uint32 i = 0; i < count; i++)
	{
		state->left_at[state->displaced[i]] = state->clock;
		state->total -= state->weight[state->displaced[i]];
		if (i > 0)
			mr_exchange(set, set->nobody, state->displaced[i]);
	}
	mr_exchange(set, vertex, count > 0 ? state->displaced[0] : set->nobody);
	state->total += state->weight[vertex];
	state->steps.left -= (int64) Max(count, 1) * (set->words / 2);
}

static uint32
list_candidates(Tabu *state, int tightness)
{
	const uint64 *row = state->set.tight[tightness];
	uint32 count = mr_list_common(&state->set, row, row, state->candidates);

	state->steps.left -= CANDIDATE_STEPS * (int64) count;
	return count;
}

/* This and the next return MR_NONE unless a candidate left before "deadline". */
static uint32
longest_waiting(Tabu *state, int tightness, int64 deadline)
{
	uint32 count = list_candidates(state, tightness);
	uint32 best = MR_NONE;

	for (uint32 i = 0; i < count; i++)
	{
		uint32 v = state->candidates[i];

		best = state->left_at[v] < deadline ? v : best;
		deadline = Min(deadline, state->left_at[v]);
	}
	return best;
}

static uint32
most_gainful(Tabu *state, int tightness, int64 deadline)
{
	uint32 count = list_candidates(state, tightness);
	uint32 best = MR_NONE;
	int64 best_gain = PG_INT64_MIN;

	for (uint32 i = 0; i < count; i++)
	{
		uint32 v = state->candidates[i];
		int64 gain = state->weight[v];

		if (state->left_at[v] >= deadline)
			continue;
		if (tightness > 0 && list_displaced(state, v) > 0)
			gain -= state->weight[state->displaced[0]];
		if (gain > best_gain || (gain == best_gain && state->left_at[v] < state->left_at[best]))
		{
			best = v;
			best_gain = gain;
		}
	}
	return best;
}

static inline uint32
best_candidate(Tabu *state, int tightness, int64 deadline)
{
	return state->has_equal_weights ? longest_waiting(state, tightness, deadline)
									: most_gainful(state, tightness, deadline);
}

/* It may be a member, and then there is no move. */
static uint32
choose_vertex(Tabu *state)
{
	int64 deadline = state->clock - mr_random_below(state->random, TENURE);
	uint32 vertex = MR_NONE;

	if (state->set.has_free)
		vertex = best_candidate(state, 0, deadline);
	if (vertex == MR_NONE && mr_random_below(state->random, MOVES_PER_KICK) > 0)
		vertex = best_candidate(state, 1, deadline);
	if (vertex == MR_NONE && mr_random_below(state->random, KICKS_PER_JUMP) > 0)
		vertex = longest_waiting(state, 2, deadline);
	if (vertex == MR_NONE)
		vertex = state->open[mr_random_below(state->random, state->open_count)];
	return vertex;
}

static void
search(Tabu *state, bool *best)
{
	int64 best_total = state->total;

	while (mr_spend(&state->steps, MOVE_STEPS))
	{
		uint32 vertex = choose_vertex(state);

		if (!mr_row_has(state->set.members, vertex))
			bring_in(state, vertex);
		if (state->total <= best_total)
			continue;
		best_total = state->total;
		for (uint32 i = 0; i < state->open_count; i++)
			best[state->open[i]] = mr_row_has(state->set.members, state->open[i]);
		state->steps.left -= state->open_count;
	}
}

/* Returns the steps of one pass over the open vertices. */
static int64
start_from(Tabu *state, const MrGraph *graph, const bool *in_set)
{
	int64 pass_steps = 0;

	state->has_equal_weights = true;
	for (uint32 v = 0; v < graph->vertex_count; v++)
	{
		state->left_at[v] = -TENURE;
		if (state->weight[v] == 0)
			continue;
		state->open[state->open_count++] = v;
		state->has_equal_weights &= state->weight[v] == state->weight[state->open[0]];
		pass_steps += MR_VISIT_STEPS + mr_degree(graph, v);
		if (in_set[v])
			bring_in(state, v);
	}
	return pass_steps;
}

static bool
are_all_equal(const double *weight, uint32 count)
{
	for (uint32 v = 1; v < count; v++)
	{
		if (weight[v] != weight[0])
			return false;
	}
	return true;
}

bool
mr_suits_tabu_search(const MrSubgraph *subgraph)
{
	const MrGraph *graph = &subgraph->graph;
	int64 count = graph->vertex_count;
	int64 sparsest = are_all_equal(subgraph->weight, graph->vertex_count)
						 ? VERTICES_PER_NEIGHBOR
						 : VERTICES_PER_NEIGHBOR_IF_WEIGHTED;
	int64 list_bytes = count * (int64) (sizeof(int64) + 3 * sizeof(uint32));

	return count * count <= sparsest * (int64) mr_arc_count(graph) &&
		   mr_tightness_bytes(graph) + list_bytes <= mr_room(subgraph->budget);
}

void
mr_tabu_search(const MrSubgraph *subgraph, const uint32 *weight, double passes, MrRandom *random,
			   bool *in_set)
{
	uint32 count = subgraph->graph.vertex_count;
	Tabu state = {.set = mr_tightness_create(subgraph, weight),
				  .weight = weight,
				  .left_at = mr_array(subgraph->budget, int64, count),
				  .open = mr_array(subgraph->budget, uint32, count),
				  .candidates = mr_array(subgraph->budget, uint32, count + 1),
				  .displaced = mr_array(subgraph->budget, uint32, count + 1),
				  .random = random};
	int64 pass_steps = start_from(&state, &subgraph->graph, in_set);

	state.steps.left = (int64) (passes * (double) pass_steps);
	search(&state, in_set);
	mr_free(state.displaced);
	mr_free(state.candidates);
	mr_free(state.open);
	mr_free(state.left_at);
	mr_tightness_free(&state.set);
}
