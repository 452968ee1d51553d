/*
 * local_ratio.c
 *	  Weighted matching and b-matching by local ratio: Algorithms 4 and 7 of Harvey,
 *	  Liaw and Liu, "Greedy and Local Ratio Algorithms in the MapReduce Model" (2018).
 *
 * Every vertex has a potential, phi.  An edge lives while it outweighs
 * (1 + epsilon) times the potentials of its ends.  Reducing it raises them and
 * stacks the edge; at the end the stack is unwound greedily.
 *
 * The central step leaves no sampled edge alive but those it stacks, and no
 * edge is sampled twice.  So rounding cannot revive a reduced edge, and a pair
 * is stacked once.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/compat.h"
#include "core/sort.h"
#include "problems/matching/local_ratio.h"

/* For each vertex, so much of the stack stays in memory.  The rest goes to a file. */
#define STACK_BYTES sizeof(uint32)

/* The key, here and in the broadcast; the same for the potential; four counts; the stack. */
#define STATE_BYTES                                                                                \
	((int) (2 * sizeof(uint64) + 2 * sizeof(double) + 4 * sizeof(uint32) + STACK_BYTES))

/* Of a unit's memory, for samples.  More saves rounds, but leaves no room to share their scan. */
#define SAMPLE_BYTES_PER_UNIT (MR_CAPACITY_FLOOR / 2)

/* Edges read from the stack at a time, whose cache misses overlap. */
#define UNWIND_CHUNK 256

/* A potential asked for this many edges ago has arrived. */
#define LOOK_AHEAD 24

typedef struct Stacked
{
	MrEdge edge;
	double weight;
} Stacked;

static inline double
capacity_of(const MrReduction *state, uint32 vertex)
{
	return state->capacity ? state->capacity[vertex] : 1;
}

static void
reduce_if_alive(MrReduction *state, MrEdge edge, double weight)
{
	uint32 u = mr_low(edge);
	uint32 v = mr_high(edge);
	double paid = state->potential[u] + state->potential[v];
	Stacked stacked = {edge, weight};

	if (weight <= state->factor * paid)
		return;
	state->potential[u] += (weight - paid) / capacity_of(state, u);
	state->potential[v] += (weight - paid) / capacity_of(state, v);
	mr_tape_write(state->stack, &stacked, sizeof(stacked));
}

static inline double
weight_less_far_end(const MrReduction *state, const MrEdges *sample, int64 i)
{
	uint32 later = mr_high(sample->edge[Min(i + LOOK_AHEAD, sample->count - 1)]);

	mr_prefetch(&state->potential[later]);
	if (state->capacity)
		mr_prefetch(&state->capacity[later]);
	return sample->weight[i] - state->potential[mr_high(sample->edge[i])];
}

/* Algorithm 4: the heaviest edge at a vertex, once reduced, kills the others. */
static void
reduce_heaviest(MrReduction *state, const MrEdges *sample, int64 start, int64 end)
{
	int64 heaviest = start;
	double most = -INFINITY;

	for (int64 i = start; i < end; i++)
	{
		double reduced = weight_less_far_end(state, sample, i);

		heaviest = reduced > most ? i : heaviest;
		most = Max(most, reduced);
	}
	reduce_if_alive(state, sample->edge[heaviest], sample->weight[heaviest]);
}

/*
 * Algorithm 7: heaviest first, for as long as they live.  About b ln(1/delta) do.
 * Even at capacity 1 each must be tried: with epsilon, a lighter edge can outlive a heavier.
 */
static void
reduce_in_order(MrReduction *state, const MrEdges *sample, int64 start, int64 end, uint64 *order)
{
	double potential = state->potential[mr_low(sample->edge[start])];
	int64 count = 0;

	for (int64 i = start; i < end; i++)
	{
		double reduced = weight_less_far_end(state, sample, i) - potential;

		order[count] = mr_sort_key(~mr_shorten(reduced), (uint32) (i - start));
		count += reduced > 0;
	}
	mr_sort(state->run->budget, order, NULL, count);
	for (int64 k = 0; k < count; k++)
		reduce_if_alive(state, sample->edge[start + (uint32) order[k]],
						sample->weight[start + (uint32) order[k]]);
}

void
mr_reduce_sample(MrReduction *state, const MrSample *sample)
{
	const MrEdges *edges = &sample->edges;
	bool is_algorithm_4 = state->capacity == NULL && state->factor == 1;
	uint64 *order =
		is_algorithm_4 ? NULL : mr_array(state->run->budget, uint64, state->run->ids.count);

	for (int64 start = 0, end; start < edges->count; start = end)
	{
		end = mr_edges_run_end(edges, start);
		if (is_algorithm_4)
			reduce_heaviest(state, edges, start, end);
		else
			reduce_in_order(state, edges, start, end, order);
	}
	mr_free(order);
	state->next_round.sample.cursor = sample->next_cursor;
}

/* Algorithm 7 samples b times as many edges as Algorithm 4, in the memory that capacity adds. */
static int64
round_limit_with_capacities(const MrRun *run, int64 units)
{
	int64 plain = mr_round_limit(run, STATE_BYTES, true);
	int64 added = SAMPLE_BYTES_PER_UNIT * units;
	double wanted = (double) plain * (double) units / Max(run->ids.count, 1);
	MrRun roomier = *run;
	MrSizing *sizing = &roomier.base_header.sizing;
	int64 limit;

	/* At mu = 1 only memory limits a sample. */
	sizing->mu = 1;
	sizing->work_memory = Max(sizing->work_memory,
							  mr_floor(sizing, run->ids.count, run->ids.pool.total_length) + added);
	limit = Min(mr_round_limit(&roomier, STATE_BYTES + sizeof(double), true),
				plain + mr_sample_capacity(added, true));
	return Max(plain, (int64) Min(wanted, (double) limit));
}

MrReduction
mr_begin_reduction(MrRun *run, const MrMatching *matching, const double *capacity, double epsilon)
{
	MrReduction state = {
		.run = run,
		.capacity = capacity,
		.factor = 1 + epsilon,
		.potential = mr_array0(run->budget, double, run->ids.count),
		.stack = mr_tape_create(run->budget, MR_TAPE_BUFFER + STACK_BYTES * run->ids.count)};

	for (uint32 v = 0; capacity && v < run->ids.count; v++)
	{
		if (capacity[v] == 0 && run->vertices.degree[v] > 0)
			state.potential[v] = run->totals.heaviest;
	}
	state.next_round =
		(MrScan){.stage = MR_ROUND,
				 .sample = {.limit = capacity ? round_limit_with_capacities(run, matching->units)
											  : mr_round_limit(run, STATE_BYTES, true),
							.price_factor = state.factor,
							.order = MR_BY_HASH,
							.is_weighted = true},
				 .price = state.potential};
	return state;
}

/* Returns by how much these edges outweigh their prices. */
static double
unwind_chunk(MrMatching *matching, uint32 *spare, const Stacked *chunk, int count)
{
	double excess = 0;

	for (int i = 0; i < count; i++)
	{
		mr_prefetch(&spare[mr_high(chunk[i].edge)]);
		mr_prefetch(&matching->price[mr_high(chunk[i].edge)]);
	}
	for (int i = count - 1; i >= 0; i--)
	{
		uint32 u = mr_low(chunk[i].edge);
		uint32 v = mr_high(chunk[i].edge);

		excess += Max(chunk[i].weight - matching->price[u] - matching->price[v], 0);
		if (spare[u] == 0 || spare[v] == 0)
			continue;
		spare[u]--;
		spare[v]--;
		mr_edges_append(&matching->edges, chunk[i].edge, chunk[i].weight);
	}
	return excess;
}

/* Only a stacked edge can outweigh the final prices, so the stack gives their whole bound. */
void
mr_unwind_stack(MrReduction *state, MrMatching *matching)
{
	MrRun *run = state->run;
	uint32 *spare = mr_array(run->budget, uint32, run->ids.count);
	int64 left = mr_tape_length(state->stack) / (int64) sizeof(Stacked);
	Stacked chunk[UNWIND_CHUNK];
	MrBound bound = {0};

	matching->edges = mr_edges_create(run->budget, matching->units / 2, true);
	matching->price = state->potential;
	for (uint32 v = 0; v < run->ids.count; v++)
	{
		spare[v] = matching->capacity[v];
		matching->price[v] *= state->factor;
		bound.known += capacity_of(state, v) * matching->price[v];
		bound.certified += capacity_of(state, v) * mr_certified_price(matching->price[v]);
	}
	while (left > 0)
	{
		int count = (int) Min(left, UNWIND_CHUNK);
		double excess;

		left -= count;
		mr_tape_read(state->stack, left * (int64) sizeof(Stacked), chunk, count * sizeof(Stacked));
		excess = unwind_chunk(matching, spare, chunk, count);
		bound.known += excess;
		bound.certified += excess;
	}
	matching->bound = bound;
	mr_free(spare);
	mr_tape_free(state->stack);
}
