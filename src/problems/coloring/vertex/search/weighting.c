/*
 * weighting.c
 *	  Search among partial colourings, with vertex weights: the conflict optimizer
 *	  of Crombez, da Fonseca and others, "Conflict optimization for binary CSP
 *	  applied to minimum partition into plane subgraphs and graph coloring" (2023).
 *
 * Vertices with no colour wait in a queue.  The first takes the colour whose
 * holders among its neighbours weigh least, and those lose it and join the queue.
 * Each loss makes a vertex heavier, so the hard ones come to be coloured first.
 */
#include "postgres.h"

#include "problems/coloring/vertex/search/weighting.h"

/* What a move costs beside its arcs and colours. */
#define MOVE_STEPS 24

typedef struct Weighting
{
	MrAttempt attempt;
	uint32 *weight;
	uint64 *cost;  /* by colour */
	uint32 *queue; /* a ring */
	uint32 head;
	uint32 waiting;
} Weighting;

static inline void
join_queue(Weighting *state, uint32 vertex)
{
	uint32 count = state->attempt.graph->vertex_count;
	uint32 place = state->head + state->waiting++;

	state->attempt.color[vertex] = 0;
	state->queue[place < count ? place : place - count] = vertex;
}

static uint32
cheapest_color(Weighting *state, uint32 vertex)
{
	const MrGraph *graph = state->attempt.graph;
	const uint32 *neighbor = graph->neighbor;
	const uint32 *color = state->attempt.color;
	const uint32 *weight = state->weight;
	uint64 *cost = state->cost;
	uint32 colors = state->attempt.colors;
	uint32 salt = (uint32) mr_random(state->attempt.random);
	uint64 cheapest = PG_UINT64_MAX;
	uint32 chosen = 0;

	memset(cost, 0, (colors + 1) * sizeof(uint64));
	mr_foreach_arc (arc, graph, vertex)
		cost[color[neighbor[arc]]] += weight[neighbor[arc]];
	for (uint32 c = 1; c <= colors; c++)
	{
		uint64 key = cost[c] << 8 | (c ^ salt) * (uint32) MR_GOLDEN >> 24;

		chosen = key < cheapest ? c : chosen;
		cheapest = Min(key, cheapest);
	}
	return chosen;
}

static void
color_first_in_queue(Weighting *state)
{
	const MrGraph *graph = state->attempt.graph;
	uint32 *color = state->attempt.color;
	uint32 vertex = state->queue[state->head];
	uint32 chosen = cheapest_color(state, vertex);
	uint64 left = state->cost[chosen];

	state->head = state->head + 1 < graph->vertex_count ? state->head + 1 : 0;
	state->waiting--;
	color[vertex] = chosen;
	for (const uint32 *u = graph->neighbor + graph->first[vertex]; left > 0; u++)
	{
		if (likely(color[*u] != chosen))
			continue;
		left -= state->weight[*u];
		state->weight[*u] += state->weight[*u] < PG_INT32_MAX;
		join_queue(state, *u);
	}
	(void) mr_spend(state->attempt.steps,
					MOVE_STEPS + (int64) mr_degree(graph, vertex) + state->attempt.colors);
}

bool
mr_color_by_weighting(const MrAttempt *attempt)
{
	uint32 count = attempt->graph->vertex_count;
	Weighting state = {.attempt = *attempt,
					   .weight = mr_array(attempt->budget, uint32, count),
					   .cost = mr_array(attempt->budget, uint64, attempt->colors + 1),
					   .queue = mr_array(attempt->budget, uint32, count)};

	for (uint32 v = 0; v < count; v++)
	{
		state.weight[v] = 1;
		if (attempt->color[v] == 0)
			join_queue(&state, v);
	}
	while (state.waiting > 0 && attempt->steps->left > 0)
		color_first_in_queue(&state);
	mr_free(state.queue);
	mr_free(state.cost);
	mr_free(state.weight);
	return state.waiting == 0;
}
