/*
 * anneal.c
 *	  A heavy independent set of a kernel: safe reductions, greedy, then annealing.
 *
 * The one move puts a vertex in and throws its neighbours out.  Each sweep tries
 * it at every vertex, and accepts a loss with a chance that shrinks as the
 * steps run out.
 */
#include "postgres.h"

#include <math.h>

#include "refine/independent_set.h"

/* Temperatures, as fractions of the moving vertex's weight. */
#define HOTTEST 0.22
#define COLDEST 0.01
#define COLDEST_IF_EQUAL 0.1
#define CHANCES 1024

/* Added to the loss of a vertex that is in the set, so that one test passes over it. */
#define IN_SET ((int64) 1 << 62)

typedef struct Annealing
{
	const MrKernel *kernel;
	const uint32 *weight;
	int64 *loss; /* of the move at each vertex */
	int64 total;
	uint32 *open; /* the vertices that no reduction decided */
	uint32 open_count;
	MrSteps steps;
} Annealing;

static inline bool
is_in(const Annealing *state, uint32 vertex)
{
	return state->loss[vertex] >= IN_SET / 2;
}

static inline void
take_out(Annealing *state, uint32 vertex)
{
	const MrGraph *graph = &state->kernel->graph;
	int64 weight = state->weight[vertex];

	mr_foreach_arc(arc, graph, vertex)
		state->loss[graph->neighbor[arc]] -= weight;
	state->loss[vertex] -= IN_SET;
	state->total -= weight;
	state->steps.left -= 8 + mr_degree(graph, vertex);
}

static inline void
put_in(Annealing *state, uint32 vertex)
{
	const MrGraph *graph = &state->kernel->graph;
	int64 weight = state->weight[vertex];

	mr_foreach_arc(arc, graph, vertex)
	{
		state->loss[graph->neighbor[arc]] += weight;
		if (unlikely(is_in(state, graph->neighbor[arc])))
			take_out(state, graph->neighbor[arc]);
	}
	state->loss[vertex] += IN_SET;
	state->total += weight;
	(void) mr_spend(&state->steps, 8 + mr_degree(graph, vertex));
}

static inline bool
is_free(const Annealing *state, uint32 vertex)
{
	return state->loss[vertex] == -(int64) state->weight[vertex];
}

/* Returns the new number of vertices to look at. */
static uint32
rule_out(Annealing *state, uint32 vertex, int64 *around, uint32 waiting)
{
	const MrGraph *graph = &state->kernel->graph;

	mr_foreach_arc(arc, graph, vertex)
	{
		uint32 u = graph->neighbor[arc];

		if (around[u] > state->weight[u] && around[u] - state->weight[vertex] <= state->weight[u])
			state->open[waiting++] = u;
		around[u] -= state->weight[vertex];
	}
	return waiting;
}

/* A vertex as heavy as all its undecided neighbours together is in some best set. */
static void
reduce(Annealing *state)
{
	const MrGraph *graph = &state->kernel->graph;
	const MrRanking *ranking = state->kernel->ranking;
	int64 *around = mr_array0(state->kernel->budget, int64, graph->vertex_count);
	uint32 waiting = 0;

	for (uint32 v = 0; v < graph->vertex_count; v++)
	{
		CHECK_FOR_INTERRUPTS();
		mr_foreach_arc(arc, graph, v)
			around[v] += state->weight[graph->neighbor[arc]];
		if (mr_is_held(ranking, v) && around[v] <= state->weight[v])
			state->open[waiting++] = v;
	}
	while (waiting > 0)
	{
		uint32 v = state->open[--waiting];

		if (!is_free(state, v))
			continue;
		mr_foreach_arc(arc, graph, v)
		{
			if (is_free(state, graph->neighbor[arc]))
				waiting = rule_out(state, graph->neighbor[arc], around, waiting);
		}
		put_in(state, v);
	}
	for (uint32 v = 0; v < graph->vertex_count; v++)
	{
		if (mr_is_held(ranking, v) && is_free(state, v))
			state->open[state->open_count++] = v;
	}
	mr_free(around);
}

static void
fill_greedily(Annealing *state)
{
	const MrRanking *ranking = state->kernel->ranking;

	for (uint32 place = 0; place < ranking->held; place++)
	{
		if (is_free(state, mr_ranked(ranking, place)))
			put_in(state, mr_ranked(ranking, place));
	}
}

static void
sweep(Annealing *state, double temperature, const float *chances, MrRandom *random)
{
	double hopeless = temperature * chances[0];

	for (uint32 i = 0; i < state->open_count; i++)
	{
		uint32 v = state->open[i];
		double loss = (double) state->loss[v];
		double weight = state->weight[v];

		if (loss <= hopeless * weight &&
			loss < temperature * weight * chances[mr_random_below(random, CHANCES)])
			put_in(state, v);
	}
	(void) mr_spend(&state->steps, 8 + state->open_count);
}

static bool
has_equal_weights(const Annealing *state)
{
	for (uint32 i = 1; i < state->open_count; i++)
	{
		if (state->weight[state->open[i]] != state->weight[state->open[0]])
			return false;
	}
	return true;
}

static void
remember(const Annealing *state, bool *best)
{
	for (uint32 i = 0; i < state->open_count; i++)
		best[state->open[i]] = is_in(state, state->open[i]);
}

/* Makes the set on the listed vertices what "wanted" says, which must be independent. */
static void
restore(Annealing *state, const bool *wanted)
{
	for (uint32 i = 0; i < state->open_count; i++)
	{
		uint32 v = state->open[i];

		if (wanted[v] && !is_in(state, v))
			put_in(state, v);
	}
}

static void
cool(Annealing *state, MrRandom *random, bool *best)
{
	double coldest = has_equal_weights(state) ? COLDEST_IF_EQUAL : COLDEST;
	double allowance = (double) state->steps.left;
	int64 best_total = state->total;
	float chances[CHANCES];

	/* Quantiles of the exponential distribution, the largest first. */
	for (int i = 0; i < CHANCES; i++)
		chances[i] = (float) -log((i + 0.05) / CHANCES);
	remember(state, best);
	while (state->steps.left > 0 && state->open_count > 0)
	{
		sweep(state, coldest + (HOTTEST - coldest) * (double) state->steps.left / allowance, chances,
			  random);
		if (state->total > best_total)
		{
			best_total = state->total;
			remember(state, best);
		}
	}
	restore(state, best);
	sweep(state, 0, chances, random);
}

/* Lists in state->open the part of the two sets' difference that "start" is connected to. */
static int64
gain_of_part(Annealing *state, const bool *other, bool *seen, uint32 start)
{
	const MrGraph *graph = &state->kernel->graph;
	int64 gain = 0;

	state->open[0] = start;
	state->open_count = 1;
	seen[start] = true;
	for (uint32 i = 0; i < state->open_count; i++)
	{
		uint32 v = state->open[i];

		CHECK_FOR_INTERRUPTS();
		gain += other[v] ? (int64) state->weight[v] : -(int64) state->weight[v];
		mr_foreach_arc(arc, graph, v)
		{
			uint32 u = graph->neighbor[arc];

			if (!seen[u])
			{
				seen[u] = true;
				state->open[state->open_count++] = u;
			}
		}
	}
	return gain;
}

/* Where two independent sets differ, each connected part can take the better of them. */
static void
merge_with(Annealing *state, const bool *other, bool *seen)
{
	uint32 count = state->kernel->graph.vertex_count;

	for (uint32 v = 0; v < count; v++)
		seen[v] = other[v] == is_in(state, v) || !mr_is_held(state->kernel->ranking, v);
	for (uint32 v = 0; v < count; v++)
	{
		if (!seen[v] && gain_of_part(state, other, seen, v) > 0)
			restore(state, other);
	}
}

void
mr_anneal(const MrKernel *kernel, const uint32 *weight, MrSteps steps, MrRandom *random, bool *in_set)
{
	uint32 count = kernel->graph.vertex_count;
	bool *flags = mr_array(kernel->budget, bool, count);
	Annealing state = {.kernel = kernel,
					   .weight = weight,
					   .loss = mr_array(kernel->budget, int64, count),
					   .open = mr_array(kernel->budget, uint32, count)};

	for (uint32 v = 0; v < count; v++)
		state.loss[v] = -(int64) weight[v];
	reduce(&state);
	fill_greedily(&state);
	state.steps = steps;
	cool(&state, random, flags);
	merge_with(&state, in_set, flags);
	fill_greedily(&state);
	for (uint32 v = 0; v < count; v++)
	{
		if (mr_is_held(kernel->ranking, v))
			in_set[v] = is_in(&state, v);
	}
	mr_free(state.open);
	mr_free(state.loss);
	mr_free(flags);
}
