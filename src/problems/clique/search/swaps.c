/*
 * swaps.c
 *	  Tabu search for a large clique in a sparse graph.
 *
 * It adds a vertex adjacent to the whole clique if there is one, and otherwise
 * swaps in one that misses a single member.  When it stalls it forces in a
 * random vertex, and keeps the members adjacent to that.
 */
#include "postgres.h"

#include "problems/clique/search/swaps.h"

/* A vertex that left stays out for up to twice this many moves.  Longer forbids good moves too. */
#define TENURE 7

/* Moves, beside a few for each member, before it jumps elsewhere. */
#define PATIENCE 100

typedef struct Swapping
{
	const MrGraph *graph;
	MrRandom *random;
	MrSteps steps;
	uint32 *hits;		  /* by vertex: members adjacent to it */
	uint32 *barred_until; /* by vertex: a move's number; members are barred for ever */
	uint32 *members;
	uint32 size;
	uint32 move;
} Swapping;

static void
count_hits(Swapping *state, uint32 vertex, int change)
{
	mr_foreach_arc (arc, state->graph, vertex)
		state->hits[state->graph->neighbor[arc]] += change;
	(void) mr_spend(&state->steps, 8 + mr_degree(state->graph, vertex));
}

static void
force_in(Swapping *state, uint32 vertex)
{
	for (uint32 i = state->size; i-- > 0 && state->hits[vertex] < state->size;)
	{
		uint32 member = state->members[i];

		state->steps.left -= 4;
		if (mr_find_arc(state->graph, vertex, member) != MR_NONE)
			continue;
		state->members[i] = state->members[--state->size];
		state->barred_until[member] = state->move + TENURE + mr_random_below(state->random, TENURE);
		count_hits(state, member, -1);
	}
	state->members[state->size++] = vertex;
	state->barred_until[vertex] = PG_UINT32_MAX;
	count_hits(state, vertex, 1);
}

/* A vertex that misses at most one member is adjacent to one of any two. */
static uint32
choose_move(Swapping *state)
{
	uint32 chosen = MR_NONE;
	uint64 chosen_merit = 0;

	for (uint32 i = 0; i < Min(state->size, 2); i++)
	{
		mr_foreach_arc (arc, state->graph, state->members[i])
		{
			uint32 v = state->graph->neighbor[arc];
			uint64 merit;

			if (state->hits[v] + 1 < state->size || state->barred_until[v] > state->move)
				continue;
			merit = (uint64) state->hits[v] << 32 | mr_random(state->random) >> 32;
			chosen = merit > chosen_merit ? v : chosen;
			chosen_merit = Max(merit, chosen_merit);
		}
		state->steps.left -= mr_degree(state->graph, state->members[i]);
	}
	return chosen;
}

void
mr_swap_into_clique(MrBudget *budget, const MrGraph *graph, const uint32 *starts,
					uint32 start_count, MrSteps steps, MrRandom *random, MrClique *best)
{
	Swapping state = {.graph = graph,
					  .random = random,
					  .steps = steps,
					  .hits = mr_array0(budget, uint32, graph->vertex_count),
					  .barred_until = mr_array0(budget, uint32, graph->vertex_count),
					  .members = mr_array(budget, uint32, graph->vertex_count)};

	for (; mr_spend(&state.steps, 1) && state.move < PG_INT32_MAX; state.move++)
	{
		uint32 vertex =
			state.move % (PATIENCE + 4 * best->size) == 0 ? MR_NONE : choose_move(&state);

		if (vertex == MR_NONE)
			vertex = starts[mr_random_below(random, start_count)];
		if (state.barred_until[vertex] != PG_UINT32_MAX)
			force_in(&state, vertex);
		if (state.size > best->size)
		{
			best->size = state.size;
			memcpy(best->members, state.members, state.size * sizeof(uint32));
		}
	}
	mr_free(state.members);
	mr_free(state.barred_until);
	mr_free(state.hits);
}
