/*
 * anneal.c
 *	  A heavy independent set of a kernel: reductions, greedy, then annealing.
 *
 * The one move puts a vertex in and throws its neighbours out.  Each sweep tries
 * it at every vertex, and accepts a loss with a chance that shrinks as the
 * steps run out.
 */
#include "postgres.h"

#include <math.h>

#include "core/compat.h"
#include "problems/independent_set/kernel/reductions.h"
#include "problems/independent_set/search/anneal.h"

/* Temperatures, as fractions of the mean weight, or of twice a light vertex's own. */
#define HOTTEST 0.24
#define COLDEST 0.01
#define COLDEST_IF_EQUAL 0.1
#define CHANCES 1024
#define RESTARTS 8

/* Moves are chosen this many at a time, so that their neighbours can be prefetched. */
#define BLOCK 32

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
	double mean_weight;
	MrSteps steps;
} Annealing;

typedef struct Attempt
{
	int64 steps;
	MrRandom *random;
	bool starts_greedily; /* rather than at random */
} Attempt;

static inline bool
is_in(const Annealing *state, uint32 vertex)
{
	return state->loss[vertex] >= IN_SET / 2;
}

static inline void
take_out(Annealing *state, uint32 vertex)
{
	const MrGraph *graph = &state->kernel->graph;
	int64 *loss = state->loss;
	int64 weight = state->weight[vertex];

	mr_foreach_arc (arc, graph, vertex)
		loss[graph->neighbor[arc]] -= weight;
	loss[vertex] -= IN_SET;
	state->total -= weight;
	state->steps.left -= 8 + mr_degree(graph, vertex);
}

static inline void
put_in(Annealing *state, uint32 vertex)
{
	const MrGraph *graph = &state->kernel->graph;
	int64 *loss = state->loss;
	int64 weight = state->weight[vertex];

	mr_foreach_arc (arc, graph, vertex)
	{
		loss[graph->neighbor[arc]] += weight;
		if (unlikely(loss[graph->neighbor[arc]] >= IN_SET / 2))
			take_out(state, graph->neighbor[arc]);
	}
	loss[vertex] += IN_SET;
	state->total += weight;
	(void) mr_spend(&state->steps, 8 + mr_degree(graph, vertex));
}

static inline void
put_in_if_free(Annealing *state, uint32 vertex)
{
	if (state->weight[vertex] > 0 && state->loss[vertex] == -(int64) state->weight[vertex])
		put_in(state, vertex);
}

static void
fill_greedily(Annealing *state)
{
	for (uint32 place = 0; place < state->kernel->ranking->held; place++)
		put_in_if_free(state, mr_ranked(state->kernel->ranking, place));
}

static inline double
heat_of(const Annealing *state, uint32 vertex)
{
	return Min(state->mean_weight, 2.0 * state->weight[vertex]);
}

static void
sweep(Annealing *state, double temperature, const float *chances, MrRandom *random)
{
	const MrGraph *graph = &state->kernel->graph;
	int64 hopeless = (int64) (temperature * chances[0] * state->mean_weight);
	uint32 mover[BLOCK] = {0};
	int64 tolerated[BLOCK] = {0};

	for (uint32 i = 0; i < state->open_count;)
	{
		int count = 0;

		for (; i < state->open_count && count < BLOCK; i++)
		{
			uint32 v = state->open[i];

			if (state->loss[v] > hopeless)
				continue;
			mover[count] = v;
			tolerated[count] = (int64) ceil(temperature * heat_of(state, v) *
											chances[mr_random_below(random, CHANCES)]);
			count += state->loss[v] < tolerated[count];
		}
		for (int k = 0; k < count; k++)
			mr_prefetch(&graph->neighbor[graph->first[mover[k]]]);
		for (int k = 0; k < count; k++)
		{
			if (state->loss[mover[k]] < tolerated[k])
				put_in(state, mover[k]);
		}
	}
	(void) mr_spend(&state->steps, 8 + state->open_count);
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
		if (wanted[state->open[i]] && !is_in(state, state->open[i]))
			put_in(state, state->open[i]);
	}
}

/* Lists the vertices that have weight.  Returns whether all have the same. */
static bool
list_open_vertices(Annealing *state)
{
	double total = 0;
	bool are_equal = true;

	for (uint32 v = 0; v < state->kernel->graph.vertex_count; v++)
	{
		state->loss[v] = -(int64) state->weight[v];
		if (state->weight[v] == 0)
			continue;
		state->open[state->open_count++] = v;
		total += state->weight[v];
		are_equal &= state->weight[v] == state->weight[state->open[0]];
	}
	state->mean_weight = total / Max(state->open_count, 1);
	return are_equal;
}

static void
cool(Annealing *state, Attempt attempt, bool *best)
{
	double coldest = list_open_vertices(state) ? COLDEST_IF_EQUAL : COLDEST;
	int64 best_total;
	float chances[CHANCES];

	/* Quantiles of the logistic distribution: always taking an even swap would cycle. */
	for (int i = 0; i < CHANCES; i++)
		chances[i] = (float) log((CHANCES - i - 0.9) / (i + 0.1));
	if (attempt.starts_greedily)
		fill_greedily(state);
	for (uint32 i = 0; !attempt.starts_greedily && i < state->open_count; i++)
		put_in_if_free(state, state->open[mr_random_below(attempt.random, state->open_count)]);
	remember(state, best);
	best_total = state->total;
	for (state->steps.left = attempt.steps; state->steps.left > 0;)
	{
		sweep(state,
			  coldest + (HOTTEST - coldest) * (double) state->steps.left / (double) attempt.steps,
			  chances, attempt.random);
		if (state->total > best_total)
		{
			best_total = state->total;
			remember(state, best);
		}
	}
	restore(state, best);
	sweep(state, 0, chances, attempt.random);
	remember(state, best);
}

/* Goes back to the true weights, with the vertices that were set aside. */
static void
lift(Annealing *state, const MrReduction *reduction, const uint32 *weight, const bool *best)
{
	state->weight = weight;
	for (uint32 v = 0; v < state->kernel->graph.vertex_count; v++)
		state->loss[v] = -(int64) weight[v];
	restore(state, best);
	for (uint32 i = reduction->count; i-- > 0;)
		put_in_if_free(state, reduction->set_aside[i]);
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
		mr_foreach_arc (arc, graph, v)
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

static void
anneal_once(const MrKernel *kernel, const MrReduction *reduction, const uint32 *weight,
			Attempt attempt, bool *in_set)
{
	uint32 count = kernel->graph.vertex_count;
	bool *flags = mr_array(kernel->budget, bool, count);
	Annealing state = {.kernel = kernel,
					   .weight = reduction->weight,
					   .loss = mr_array(kernel->budget, int64, count),
					   .open = mr_array(kernel->budget, uint32, count)};

	cool(&state, attempt, flags);
	lift(&state, reduction, weight, flags);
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

/* No temperature gets from one side of a dense bipartite part to the other, but a new start may. */
void
mr_anneal(const MrKernel *kernel, const uint32 *weight, int effort, MrRandom *random, bool *in_set)
{
	MrReduction reduction = mr_reduce(kernel, weight);
	int64 size = 0;
	int64 steps;

	for (uint32 v = 0; v < kernel->graph.vertex_count; v++)
		size += reduction.weight[v] > 0 ? 8 + mr_degree(&kernel->graph, v) : 0;
	steps = mr_allowance(effort, size, 1500, 60000000, 2).left;
	anneal_once(kernel, &reduction, weight, (Attempt){steps, random, true}, in_set);
	for (int i = 0; i < RESTARTS && steps > 200 * size; i++)
		anneal_once(kernel, &reduction, weight, (Attempt){steps / 2 / RESTARTS, random, false},
					in_set);
	mr_free(reduction.set_aside);
	mr_free(reduction.weight);
}
