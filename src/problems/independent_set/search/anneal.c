/*
 * anneal.c
 *	  A heavy independent set by simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983).
 *
 * The one move puts a vertex in and throws its neighbours out.  Each sweep tries
 * it at every vertex, and accepts a loss with a chance that shrinks as the
 * steps run out.
 */
#include "postgres.h"

#include <math.h>

#include "core/compat.h"
#include "problems/independent_set/search/anneal.h"

/*
 * Temperatures, as fractions of a vertex's heat.  A hotter start forgets more of
 * the first set and a colder end polishes longer, each at the cost of steps between.
 */
#define HOTTEST 0.24
#define COLDEST 0.03
#define COLDEST_IF_EQUAL 0.1

/* A vertex's heat is the typical weight, but within these multiples of its own. */
#define MIN_HEAT 0.25
#define MAX_HEAT 2.0

/* The arithmetic mean of evenly spread weights over their geometric mean, which no outlier moves.
 */
#define MEAN_OVER_GEOMETRIC 1.36

/* How finely chances are drawn.  More would reach rarer moves, and take longer to set up. */
#define CHANCES 1024

/* Moves are chosen this many at a time, so that their neighbours can be prefetched. */
#define BLOCK 32

/* Added to the loss of a vertex that is in the set, so that one test passes over it. */
#define IN_SET ((int64) 1 << 62)

typedef struct Annealing
{
	const MrGraph *graph;
	const uint32 *weight;
	int64 *loss; /* of the move at each vertex */
	int64 total;
	uint32 leavers[BLOCK]; /* out of the set, but still counted in the losses and the total */
	int leaver_count;
	uint32 *open; /* the vertices that have weight */
	uint32 open_count;
	int64 pass_steps;
	bool has_equal_weights;
	double typical_weight;
	double greatest_heat;
	MrRandom *random;
	MrSteps steps;
} Annealing;

/* Quantiles of the logistic distribution, descending: always taking an even swap would cycle. */
static const float *
chance_table(void)
{
	static float chances[CHANCES];

	for (int i = 0; chances[CHANCES - 1] == 0; i++)
		chances[i] = (float) log((CHANCES - i - 0.9) / (i + 0.1));
	return chances;
}

static inline bool
is_in(const Annealing *state, uint32 vertex)
{
	return state->loss[vertex] >= IN_SET / 2;
}

/* Tells the neighbours of the vertices that have left. */
static void
settle_leavers(Annealing *state)
{
	const MrGraph *graph = state->graph;
	int64 *loss = state->loss;

	for (int i = 0; i < state->leaver_count; i++)
		mr_prefetch_neighbors(graph, state->leavers[i]);
	for (int i = 0; i < state->leaver_count; i++)
	{
		uint32 vertex = state->leavers[i];
		int64 weight = state->weight[vertex];

		mr_foreach_arc (arc, graph, vertex)
			loss[graph->neighbor[arc]] -= weight;
		state->total -= weight;
		state->steps.left -= MR_VISIT_STEPS + mr_degree(graph, vertex);
	}
	state->leaver_count = 0;
}

static inline void
take_out(Annealing *state, uint32 vertex)
{
	if (state->leaver_count == BLOCK)
		settle_leavers(state);
	state->loss[vertex] -= IN_SET;
	state->leavers[state->leaver_count++] = vertex;
	mr_prefetch(&state->graph->first[vertex]);
	mr_prefetch(&state->weight[vertex]);
}

static inline void
put_in(Annealing *state, uint32 vertex)
{
	const MrGraph *graph = state->graph;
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
	(void) mr_spend(&state->steps, MR_VISIT_STEPS + mr_degree(graph, vertex));
}

static inline double
heat_of(const Annealing *state, uint32 vertex)
{
	double weight = state->weight[vertex];

	return Max(Min(state->typical_weight, MAX_HEAT * weight), MIN_HEAT * weight);
}

static void
sweep(Annealing *state, double temperature)
{
	const MrGraph *graph = state->graph;
	const float *chances = chance_table();
	int64 hopeless = (int64) (temperature * chances[0] * state->greatest_heat);
	uint32 mover[BLOCK] = {0};
	double tolerated[BLOCK] = {0};

	for (uint32 i = 0; i < state->open_count;)
	{
		int count = 0;

		for (; i < state->open_count && count < BLOCK; i++)
		{
			uint32 v = state->open[i];

			if (state->loss[v] > hopeless)
				continue;
			mover[count] = v;
			tolerated[count] =
				temperature * heat_of(state, v) * chances[mr_random_below(state->random, CHANCES)];
			count += (double) state->loss[v] < tolerated[count];
		}
		for (int k = 0; k < count; k++)
			mr_prefetch_neighbors(graph, mover[k]);
		for (int k = 0; k < count; k++)
		{
			if ((double) state->loss[mover[k]] < tolerated[k])
				put_in(state, mover[k]);
		}
		settle_leavers(state);
	}
	(void) mr_spend(&state->steps, MR_VISIT_STEPS + state->open_count);
}

static void
remember(const Annealing *state, bool *best)
{
	for (uint32 i = 0; i < state->open_count; i++)
		best[state->open[i]] = is_in(state, state->open[i]);
}

/* Brings in every vertex of "wanted", which must be independent. */
static void
restore(Annealing *state, const bool *wanted)
{
	for (uint32 i = 0; i < state->open_count; i++)
	{
		if (wanted[state->open[i]] && !is_in(state, state->open[i]))
			put_in(state, state->open[i]);
	}
	settle_leavers(state);
}

static void
fill_at_random(Annealing *state)
{
	for (uint32 i = 0; i < state->open_count; i++)
	{
		uint32 v = state->open[mr_random_below(state->random, state->open_count)];

		if (state->loss[v] == -(int64) state->weight[v])
			put_in(state, v);
	}
}

/* The bits of a double grow as its logarithm does, so their mean is near the geometric mean. */
static void
list_open_vertices(Annealing *state)
{
	uint64 bits = 0;
	uint32 heaviest = 0;

	state->has_equal_weights = true;
	for (uint32 v = 0; v < state->graph->vertex_count; v++)
	{
		state->loss[v] = -(int64) state->weight[v];
		if (state->weight[v] == 0)
			continue;
		state->open[state->open_count++] = v;
		state->pass_steps += MR_VISIT_STEPS + mr_degree(state->graph, v);
		state->has_equal_weights &= state->weight[v] == state->weight[state->open[0]];
		bits += mr_shorten(state->weight[v]);
		heaviest = Max(heaviest, state->weight[v]);
	}
	state->typical_weight = mr_lengthen((MrShortWeight) (bits / Max(state->open_count, 1)));
	state->typical_weight = Min(state->typical_weight * MEAN_OVER_GEOMETRIC, heaviest);
	state->greatest_heat = Max(state->typical_weight, MIN_HEAT * heaviest);
}

static void
cool(Annealing *state, int64 steps, bool *best)
{
	double coldest = state->has_equal_weights ? COLDEST_IF_EQUAL : COLDEST;
	int64 best_total = state->total;

	for (state->steps.left = steps; state->steps.left > 0;)
	{
		sweep(state, coldest + (HOTTEST - coldest) * (double) state->steps.left / (double) steps);
		if (state->total > best_total)
		{
			best_total = state->total;
			remember(state, best);
		}
	}
}

void
mr_anneal(const MrSubgraph *subgraph, const uint32 *weight, double passes, MrRandom *random,
		  bool *in_set)
{
	uint32 count = subgraph->graph.vertex_count;
	Annealing state = {.graph = &subgraph->graph,
					   .weight = weight,
					   .loss = mr_array(subgraph->budget, int64, count),
					   .open = mr_array(subgraph->budget, uint32, count),
					   .random = random};

	list_open_vertices(&state);
	restore(&state, in_set);
	if (state.total == 0)
		fill_at_random(&state);
	remember(&state, in_set);
	cool(&state, (int64) (passes * (double) state.pass_steps), in_set);
	restore(&state, in_set);
	sweep(&state, 0);
	remember(&state, in_set);
	mr_free(state.open);
	mr_free(state.loss);
}
