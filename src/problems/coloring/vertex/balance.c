/*
 * balance.c
 *	  Evens out the sizes of the colour classes.
 *
 * Vertices move to smaller classes that have none of their neighbours.  When none
 * can, the classes are paired at random, and each pair swaps the Kempe chains that
 * bring its sizes closer.  Moves that leave the sizes as uneven as they were are
 * made too, at random, since they may clear the way for better ones.
 */
#include "postgres.h"

#include "problems/coloring/vertex/balance.h"

/* Rounds without a gain before it gives up, for each level of effort and one more. */
#define PATIENCE 24

/* The steps at effort 0, as for mr_allowance.  They double with each level. */
#define PASSES 2000
#define CEILING 30000000
#define STEPS_PER_ITEM 4

/* What fetching one vertex's neighbours counts as. */
#define FETCH_STEPS 8

typedef struct Balance
{
	MrNeighbors *neighbors;
	const uint32 *fixed;
	MrRandom *random;
	MrSteps steps;
	uint32 colors;
	uint32 *color;
	uint32 *size;	 /* by colour */
	uint32 *partner; /* by colour: the one that it is paired with */
	uint32 *ring;	 /* the colours, in the order in which vertices are offered them */
	uint32 *seen_by; /* by colour: the last vertex, from 1, to see it beside itself */
	bool *is_visited;
	uint32 *chain;
} Balance;

static inline bool
is_fixed(const Balance *state, uint32 vertex)
{
	return state->fixed && state->fixed[vertex] != MR_NONE;
}

static const uint32 *
fetch_neighbors(Balance *state, uint32 vertex)
{
	(void) mr_spend(&state->steps, FETCH_STEPS + mr_neighbor_count(state->neighbors, vertex));
	return mr_neighbors_of(state->neighbors, vertex);
}

static void
move_vertex(Balance *state, uint32 vertex, uint32 to)
{
	state->size[state->color[vertex]]--;
	state->size[to]++;
	state->color[vertex] = to;
}

static bool
is_even(const Balance *state)
{
	uint32 smallest = PG_UINT32_MAX;
	uint32 largest = 0;

	for (uint32 c = 1; c <= state->colors; c++)
	{
		smallest = Min(smallest, state->size[c]);
		largest = Max(largest, state->size[c]);
	}
	return largest <= smallest + 1;
}

static void
shuffle_ring(Balance *state)
{
	for (uint32 i = 0; i < state->colors; i++)
	{
		uint32 other = mr_random_below(state->random, i + 1);

		state->ring[i] = state->ring[other];
		state->ring[other] = i + 1;
	}
}

/*
 * The smallest class open to the vertex, or 0.  Among very many colours it looks at
 * a few more than its neighbours can block, and the next vertex goes on from there.
 */
static uint32
smallest_open_class(Balance *state, uint32 vertex, uint32 *offer)
{
	const uint32 *list = fetch_neighbors(state, vertex);
	uint32 degree = mr_neighbor_count(state->neighbors, vertex);
	uint32 smallest = 0;

	state->seen_by[state->color[vertex]] = vertex + 1;
	for (uint32 i = 0; i < degree; i++)
		state->seen_by[state->color[list[i]]] = vertex + 1;
	for (uint32 i = 0; i < Min(state->colors, degree + 2 * FETCH_STEPS); i++)
	{
		uint32 c = state->ring[*offer];

		*offer = *offer + 1 < state->colors ? *offer + 1 : 0;
		if (state->seen_by[c] != vertex + 1 &&
			(smallest == 0 || state->size[c] < state->size[smallest]))
			smallest = c;
	}
	return smallest;
}

/* Both return whether the sizes came closer. */
static bool
move_vertices(Balance *state)
{
	bool has_gained = false;
	uint32 offer = 0;

	memset(state->seen_by, 0, (state->colors + 1) * sizeof(uint32));
	for (uint32 v = 0; v < state->neighbors->vertex_count; v++)
	{
		uint32 own = state->size[state->color[v]];
		uint32 to = is_fixed(state, v) ? 0 : smallest_open_class(state, v, &offer);

		if (to == 0 || state->size[to] >= own)
			continue;
		has_gained |= state->size[to] + 1 < own;
		if (state->size[to] + 1 < own || mr_random_below(state->random, 2) == 0)
			move_vertex(state, v, to);
	}
	return has_gained;
}

/* Fills chain[] with all that two colours connect to the vertex.  Returns how many; 0 if one is
 * fixed. */
static uint32
trace_chain(Balance *state, uint32 start)
{
	uint32 length = 1;
	bool has_fixed = false;

	state->chain[0] = start;
	state->is_visited[start] = true;
	for (uint32 done = 0; done < length; done++)
	{
		uint32 v = state->chain[done];
		uint32 other = state->partner[state->color[v]];
		const uint32 *list = fetch_neighbors(state, v);

		has_fixed |= is_fixed(state, v);
		for (uint32 i = 0; i < mr_neighbor_count(state->neighbors, v); i++)
		{
			if (state->color[list[i]] != other || state->is_visited[list[i]])
				continue;
			state->is_visited[list[i]] = true;
			state->chain[length++] = list[i];
		}
	}
	return has_fixed ? 0 : length;
}

static bool
swap_chains(Balance *state)
{
	bool has_gained = false;

	memset(state->is_visited, 0, state->neighbors->vertex_count * sizeof(bool));
	for (uint32 i = 0; i < state->colors; i++)
		state->partner[state->ring[i]] = state->ring[Min(i ^ 1, state->colors - 1)];
	for (uint32 v = 0; v < state->neighbors->vertex_count; v++)
	{
		uint32 own = state->color[v];
		int64 before = (int64) state->size[own] - state->size[state->partner[own]];
		int64 after = before;
		uint32 length;

		if (state->is_visited[v] || state->partner[own] == own)
			continue;
		length = trace_chain(state, v);
		for (uint32 i = 0; i < length; i++)
			after += state->color[state->chain[i]] == own ? -2 : 2;
		if (llabs(after) > llabs(before) ||
			(llabs(after) == llabs(before) && mr_random_below(state->random, 2) == 0))
			continue;
		has_gained |= llabs(after) < llabs(before);
		for (uint32 i = 0; i < length; i++)
			move_vertex(state, state->chain[i], state->partner[state->color[state->chain[i]]]);
	}
	return has_gained;
}

static void
even_out(Balance *state, int patience)
{
	for (int idle = 0; idle < patience && state->steps.left > 0 && !is_even(state);)
	{
		shuffle_ring(state);
		idle = move_vertices(state) || swap_chains(state) ? 0 : idle + 1;
	}
}

void
mr_balance_classes(MrBudget *budget, MrNeighbors *neighbors, const uint32 *fixed, int effort,
				   MrRandom *random, MrColoring *coloring)
{
	uint32 count = neighbors->vertex_count;
	Size row = coloring->count + 1;
	uint32 *by_color = mr_array0(budget, uint32, 4 * row);
	Balance state = {.neighbors = neighbors,
					 .fixed = fixed,
					 .random = random,
					 .steps = mr_allowance(effort + 1,
										   FETCH_STEPS * (int64) count + neighbors->arc_count,
										   PASSES, CEILING, STEPS_PER_ITEM),
					 .colors = coloring->count,
					 .color = coloring->color,
					 .size = by_color,
					 .partner = by_color + row,
					 .ring = by_color + 2 * row,
					 .seen_by = by_color + 3 * row,
					 .is_visited = mr_array(budget, bool, count),
					 .chain = mr_array(budget, uint32, count)};

	for (uint32 v = 0; v < count; v++)
		state.size[state.color[v]]++;
	even_out(&state, PATIENCE * (effort + 1));
	mr_free(state.chain);
	mr_free(state.is_visited);
	mr_free(by_color);
}
