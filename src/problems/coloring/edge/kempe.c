/*
 * kempe.c
 *	  Finds an edge a colour of the palette, by recolouring others.
 *
 * Swapping two colours along a Kempe chain frees one for the edge, unless the
 * chain closes an odd cycle with it: that is Konig's proof (1916) that a bipartite
 * graph needs only Delta colours.  Where it fails, a random walk of chain swaps
 * and evictions goes on until it does not.
 */
#include "postgres.h"

#include "problems/coloring/edge/kempe.h"

/* Random looks for a free colour.  One that succeeds saves following a chain. */
#define RANDOM_TRIES 24

/* Moves for one edge before the next has its turn, which may change what stood in the way. */
#define MOVES_PER_TURN 16

static uint32
random_color(MrIncidence *state)
{
	state->steps.left--;
	return 1 + mr_random_below(&state->random, state->palette);
}

/* 0 if it finds none. */
static uint32
find_common_color(MrIncidence *state, uint32 u, uint32 v)
{
	uint32 color = state->palette;

	for (int i = 0; i < RANDOM_TRIES; i++, color = random_color(state))
	{
		if (mr_is_free(state, u, color) && mr_is_free(state, v, color))
			return color;
	}
	return 0;
}

bool
mr_color_directly(MrIncidence *state, MrHalfEdge edge)
{
	uint32 u = edge.vertex;
	uint32 v = edge.link >> 1;
	uint32 at_u = mr_free_color(state, u);
	uint32 at_v = mr_free_color(state, v);
	uint32 color = mr_is_free(state, v, at_u) ? at_u : at_v;

	if (!mr_is_free(state, u, color))
		color = find_common_color(state, u, v);
	if (color == 0)
	{
		if (mr_chain_end(state, v, at_u, at_v) == u)
			return false;
		mr_flip_chain(state, v, at_u, at_v);
		color = at_u;
	}
	mr_paint(state, edge, color);
	return true;
}

/* Has mr_free_color give a random one of the vertex's free colours, if it has many. */
static void
vary_free_color(MrIncidence *state, uint32 vertex)
{
	MrColorTable *table = &state->tables[vertex];

	for (int i = 0; i < RANDOM_TRIES && table->used + 1 < state->palette; i++)
	{
		uint32 color = random_color(state);

		if (mr_is_free(state, vertex, color))
		{
			table->spare = color;
			return;
		}
	}
}

bool
mr_color_after_move(MrIncidence *state, MrHalfEdge *edge)
{
	uint64 choice = mr_random(&state->random);
	MrHalfEdge half = (choice & 1) ? mr_other_half(*edge) : *edge;
	uint32 color;

	(void) mr_spend(&state->steps, RANDOM_TRIES);
	vary_free_color(state, half.vertex);
	color = mr_free_color(state, half.vertex);
	if (choice & 2)
	{
		uint32 other = random_color(state);

		if (!mr_is_free(state, half.vertex, other))
			mr_flip_chain(state, half.vertex, other, color);
	}
	else if (!mr_is_free(state, half.link >> 1, color))
	{
		*edge = mr_unpaint(state, half.link >> 1, color);
		mr_paint(state, half, color);
		vary_free_color(state, edge->link >> 1);
	}
	return mr_color_directly(state, *edge);
}

static bool
take_turn(MrIncidence *state, MrHalfEdge *edge)
{
	bool is_colored = mr_color_directly(state, *edge);

	for (int move = 0; move < MOVES_PER_TURN && !is_colored; move++)
		is_colored = mr_color_after_move(state, edge);
	return is_colored;
}

bool
mr_drop_last_color(MrBudget *budget, MrIncidence *state)
{
	MrHalfEdge *waiting = mr_array(budget, MrHalfEdge, state->vertex_count / 2);
	uint32 count = 0;

	for (uint32 v = 0; v < state->vertex_count; v++)
	{
		(void) mr_spend(&state->steps, 1);
		if (!mr_is_free(state, v, state->palette))
			waiting[count++] = mr_unpaint(state, v, state->palette);
	}
	state->palette--;
	while (count > 0 && state->steps.left > 0)
	{
		uint32 place = mr_random_below(&state->random, count);

		if (take_turn(state, &waiting[place]))
			waiting[place] = waiting[--count];
	}
	mr_free(waiting);
	return count == 0;
}
