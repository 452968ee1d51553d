/*
 * local_ratio.c
 *	  Weighted matching and b-matching by local ratio: Algorithms 4 and 7.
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

#include <math.h>

#include "miscadmin.h"

#include "core/sort.h"
#include "core/files/tape.h"
#include "engine/start.h"
#include "problems/matching/matching.h"
#include "problems/matching/pricing/pricing.h"

/* Dictionary, degrees, potentials, stack and broadcast.  Capacities come with room of their own. */
#define STATE_BYTES 52
#define UNWIND_CHUNK 256

typedef struct Stacked
{
	MrEdge edge;
	double weight;
} Stacked;

typedef struct LocalRatio
{
	MrRun *run;
	double factor;			/* 1 + epsilon */
	const double *capacity; /* NULL if all are 1 */
	double *potential;
	MrTape *stack;
} LocalRatio;

static inline double
capacity_of(const LocalRatio *state, uint32 vertex)
{
	return state->capacity ? state->capacity[vertex] : 1;
}

static void
reduce_if_alive(LocalRatio *state, MrEdge edge, double weight)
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
weight_less_far_end(const LocalRatio *state, const MrEdges *sample, int64 i)
{
	return sample->weight[i] - state->potential[mr_high(sample->edge[i])];
}

/* Algorithm 4: the heaviest edge at a vertex, once reduced, kills the others. */
static void
reduce_heaviest(LocalRatio *state, const MrEdges *sample, int64 start, int64 end)
{
	int64 heaviest = start;

	for (int64 i = start + 1; i < end; i++)
	{
		if (weight_less_far_end(state, sample, i) > weight_less_far_end(state, sample, heaviest))
			heaviest = i;
	}
	reduce_if_alive(state, sample->edge[heaviest], sample->weight[heaviest]);
}

/* Algorithm 7: heaviest first, for as long as they live.  About b ln(1/delta) do. */
static void
reduce_in_order(LocalRatio *state, const MrEdges *sample, int64 start, int64 end, uint64 *order)
{
	double potential = state->potential[mr_low(sample->edge[start])];
	int64 count = 0;

	for (int64 i = start; i < end; i++)
	{
		double reduced = weight_less_far_end(state, sample, i) - potential;

		if (reduced > 0)
			order[count++] = mr_sort_key(~mr_shorten(reduced), (uint32) (i - start));
	}
	mr_sort(state->run->budget, order, NULL, count);
	for (int64 k = 0; k < count; k++)
		reduce_if_alive(state, sample->edge[start + (uint32) order[k]],
						sample->weight[start + (uint32) order[k]]);
}

static void
reduce_sample(LocalRatio *state, const MrEdges *sample)
{
	uint64 *order =
		state->capacity ? mr_array(state->run->budget, uint64, state->run->ids.count) : NULL;

	for (int64 start = 0, end; start < sample->count; start = end)
	{
		end = mr_edges_run_end(sample, start);
		if (order == NULL || capacity_of(state, mr_low(sample->edge[start])) <= 1)
			reduce_heaviest(state, sample, start, end);
		else
			reduce_in_order(state, sample, start, end, order);
	}
	mr_free(order);
}

static void
reduce_until_no_edge_lives(LocalRatio *state)
{
	MrRun *run = state->run;
	MrSample sample = run->first_sample;
	MrScan round = {.stage = MR_ROUND,
					.sample = {.limit = mr_round_limit(run, STATE_BYTES, true),
							   .price_factor = state->factor,
							   .order = MR_BY_HASH,
							   .is_weighted = true},
					.price = state->potential};

	for (;;)
	{
		reduce_sample(state, &sample.edges);
		mr_edges_free(&sample.edges);
		if (sample.is_complete)
			break;
		round.sample.cursor = sample.next_cursor;
		sample = mr_scan(run, &round).sample;
	}
}

/* Only a stacked edge can outweigh the final prices, so the bound is exact. */
static void
unwind(LocalRatio *state, MrMatching *matching, int64 units)
{
	MrRun *run = state->run;
	uint32 *used = mr_array0(run->budget, uint32, run->ids.count);
	int64 left = mr_tape_length(state->stack) / (int64) sizeof(Stacked);
	Stacked chunk[UNWIND_CHUNK];

	matching->edges = mr_edges_create(run->budget, units / 2, true);
	matching->price = state->potential;
	for (uint32 v = 0; v < run->ids.count; v++)
	{
		matching->price[v] *= state->factor;
		matching->bound += capacity_of(state, v) * matching->price[v];
	}
	while (left > 0)
	{
		int count = (int) Min(left, UNWIND_CHUNK);

		left -= count;
		mr_tape_read(state->stack, left * (int64) sizeof(Stacked), chunk, count * sizeof(Stacked));
		while (count-- > 0)
		{
			uint32 u = mr_low(chunk[count].edge);
			uint32 v = mr_high(chunk[count].edge);

			matching->bound +=
				Max(chunk[count].weight - matching->price[u] - matching->price[v], 0);
			if (used[u] >= matching->capacity[u] || used[v] >= matching->capacity[v])
				continue;
			used[u]++;
			used[v]++;
			mr_edges_append(&matching->edges, chunk[count].edge, chunk[count].weight);
		}
	}
	matching->weight = mr_edges_total_weight(&matching->edges);
	mr_free(used);
}

static bool
is_plain_matching(const MrCapacities *capacities)
{
	return capacities->fallback[0] == 1 && capacities->fallback[1] == 1 && !capacities->lists[0] &&
		   !capacities->lists[1];
}

static double *
take_capacities(MrRun *run, const MrCapacities *capacities)
{
	double *listed = run->vertices.value;
	double *capacity = listed ? listed : mr_array(run->budget, double, run->ids.count);

	for (uint32 v = 0; v < run->ids.count; v++)
	{
		if (listed == NULL || isnan(listed[v]))
			capacity[v] = capacities->fallback[mr_side_of(&run->ids, v)];
	}
	return capacity;
}

/* Returns the usable capacity of all vertices together. */
static int64
apply_capacities(LocalRatio *state, uint32 *usable)
{
	MrRun *run = state->run;
	double largest = 2;
	int64 units = 0;

	for (uint32 v = 0; v < run->ids.count; v++)
	{
		uint32 degree = Min(run->vertices.degree[v], run->ids.count - 1);

		usable[v] = (uint32) Min(capacity_of(state, v), degree);
		units += usable[v];
		largest = Max(largest, capacity_of(state, v));
		if (usable[v] == 0 && degree > 0)
			state->potential[v] = run->totals.heaviest;
	}
	run->proof.guarantee = 3 - 2 / largest + 2 * (state->factor - 1);
	if (units > MR_MAX_VERTICES)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED), errmsg("too much capacity in all"),
				errhint("Lower the capacities, or solve parts of the input separately."));
	return units;
}

static void
give_answer(MrRun *run, const MrMatching *matching)
{
	for (int64 i = 0; i < matching->edges.count; i++)
		mr_emit(run, mr_source(matching->edges.edge[i]), mr_target(matching->edges.edge[i]),
				matching->edges.weight[i], matching->edges.count);
	for (uint32 v = 0; v < run->ids.count; v++)
	{
		bool is_target = mr_side_of(&run->ids, v);

		mr_certify(run, is_target ? MR_NONE : v, is_target ? v : MR_NONE, matching->price[v]);
	}
	run->proof.objective = matching->weight;
	run->proof.bound = Max(matching->bound, matching->weight);
}

void
mr_solve_matching(MrRun *run, const MrCapacities *capacities, double epsilon)
{
	bool is_plain = is_plain_matching(capacities);
	MrCensusPlan plan = {.order = MR_BY_HASH,
						 .is_weighted = true,
						 .lists = {capacities->lists[0], capacities->lists[1]},
						 .capacity =
							 is_plain ? 0 : Max(capacities->fallback[0], capacities->fallback[1])};
	LocalRatio state = {.run = run, .factor = 1 + epsilon};
	MrMatching matching = {0};
	uint32 *usable;
	int64 units;

	mr_take_census(run, &plan);
	state.capacity = is_plain ? NULL : take_capacities(run, capacities);
	state.potential = mr_array0(run->budget, double, run->ids.count);
	matching.capacity = usable = mr_array(run->budget, uint32, run->ids.count);
	units = apply_capacities(&state, usable);
	mr_settle_budget(run, is_plain ? 0 : MR_CAPACITY_FLOOR * units);

	state.stack = mr_tape_create(run->budget, MR_TAPE_BUFFER + 4 * (Size) run->ids.count);
	reduce_until_no_edge_lives(&state);
	unwind(&state, &matching, units);
	mr_tape_free(state.stack);
	mr_free(unconstify(double *, state.capacity));
	if (run->effort > 0 && matching.edges.count > 0)
		mr_refine_matching(run, &matching);
	give_answer(run, &matching);
}
