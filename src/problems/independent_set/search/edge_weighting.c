/*
 * edge_weighting.c
 *	  A large independent set by edge weighting (NuMVC: Cai, Su, Luo and Sattar, 2013).
 *
 * The set has one vertex more than the best so far, and so a few edges: its
 * conflicts.  Each move adds the vertex whose conflicts would have the lowest
 * penalty, and drops an end of a random conflict.  The penalty of every conflict
 * that stays goes up, which drives the search out of where it is stuck.
 */
#include "postgres.h"

#include "core/steps.h"
#include "problems/independent_set/search/edge_weighting.h"

/* Every move reads all costs, which pays only up to this many vertices for each neighbour. */
#define VERTICES_PER_NEIGHBOR 40

/* Costs are 16 bits wide and come in blocks, so that the compiler compares many at a time. */
#define BLOCK 64

/* The steps that a move is charged for one block. */
#define BLOCK_STEPS 4

/* Moves are quicker for each arc than annealing's, so they get this many times the steps. */
#define STEP_FACTOR 5

/* Added to the cost of a member, and above any other cost. */
#define MEMBER 0x4000

/* The degree and the size of the set must leave room for penalties to grow at least this far. */
#define MIN_PENALTY_RANGE 8

typedef int16 Cost;

typedef struct Conflict
{
	uint32 end[2];
	uint32 arc[2]; /* from each end to the other */
} Conflict;

typedef struct Weighting
{
	const MrGraph *graph;
	Cost *penalty; /* by arc */
	Cost *cost;	   /* by vertex: the penalties of its edges to members, and perhaps MEMBER */
	Cost *block_minimum;
	uint32 block_count;
	int64 *moved_at; /* by vertex */
	int64 clock;
	Conflict *conflicts;
	uint32 conflict_count;
	uint32 conflict_capacity;
	uint32 size;
	uint32 max_degree;
	MrRandom *random;
	MrSteps steps;
} Weighting;

static inline bool
is_member(const Weighting *state, uint32 vertex)
{
	return state->cost[vertex] >= MEMBER;
}

static pg_noinline void
add_conflict(Weighting *state, uint32 vertex, uint32 arc)
{
	uint32 other = state->graph->neighbor[arc];

	state->conflicts[state->conflict_count++] = (Conflict){{vertex, other}, {arc, MR_NONE}};
}

static void
add_vertex(Weighting *state, uint32 vertex)
{
	const uint32 *neighbor = state->graph->neighbor;
	const Cost *penalty = state->penalty;
	Cost *cost = state->cost;

	mr_foreach_arc (arc, state->graph, vertex)
	{
		Cost raised = (Cost) (cost[neighbor[arc]] + penalty[arc]);

		cost[neighbor[arc]] = raised;
		if (unlikely(raised >= MEMBER))
			add_conflict(state, vertex, arc);
	}
	cost[vertex] += MEMBER;
	state->moved_at[vertex] = ++state->clock;
	state->size++;
	state->steps.left -= MR_VISIT_STEPS + mr_degree(state->graph, vertex);
}

static void
drop_vertex(Weighting *state, uint32 vertex)
{
	const uint32 *neighbor = state->graph->neighbor;
	const Cost *penalty = state->penalty;
	Cost *cost = state->cost;
	uint32 kept = 0;

	mr_foreach_arc (arc, state->graph, vertex)
		cost[neighbor[arc]] = (Cost) (cost[neighbor[arc]] - penalty[arc]);
	cost[vertex] -= MEMBER;
	for (uint32 i = 0; i < state->conflict_count; i++)
	{
		state->conflicts[kept] = state->conflicts[i];
		kept += state->conflicts[i].end[0] != vertex && state->conflicts[i].end[1] != vertex;
	}
	state->conflict_count = kept;
	state->moved_at[vertex] = ++state->clock;
	state->size--;
	state->steps.left -= MR_VISIT_STEPS + mr_degree(state->graph, vertex);
}

static inline Cost
minimum_of_block(const Cost *cost)
{
	Cost minimum = PG_INT16_MAX;

	for (int i = 0; i < BLOCK; i++)
		minimum = Min(minimum, cost[i]);
	return minimum;
}

/* Of those that cost the least, the one that has waited longest.  Never "barred". */
static uint32
cheapest_outsider(Weighting *state, uint32 barred)
{
	Cost barred_cost = state->cost[barred];
	Cost minimum = PG_INT16_MAX;
	int64 earliest = PG_INT64_MAX;
	uint32 best = MR_NONE;

	state->cost[barred] |= MEMBER;
	for (uint32 block = 0; block < state->block_count; block++)
	{
		state->block_minimum[block] = minimum_of_block(state->cost + block * BLOCK);
		minimum = Min(minimum, state->block_minimum[block]);
	}
	for (uint32 block = 0; block < state->block_count && minimum < MEMBER; block++)
	{
		for (uint32 v = block * BLOCK;
			 state->block_minimum[block] == minimum && v < (block + 1) * BLOCK; v++)
		{
			if (state->cost[v] == minimum && state->moved_at[v] < earliest)
			{
				earliest = state->moved_at[v];
				best = v;
			}
		}
	}
	state->cost[barred] = barred_cost;
	state->steps.left -= BLOCK_STEPS * (int64) state->block_count;
	return best;
}

/* The end of a random conflict that costs more, or has waited longer; but not the newest member. */
static uint32
costlier_end(Weighting *state)
{
	const uint32 *end = state->conflicts[mr_random_below(state->random, state->conflict_count)].end;

	/* The first end joined later. */
	if (state->moved_at[end[0]] == state->clock)
		return end[1];
	return state->cost[end[0]] > state->cost[end[1]] ? end[0] : end[1];
}

/* Shrinks every penalty, so that the costs stay in range and old conflicts are forgotten. */
static void
halve_penalties(Weighting *state)
{
	const MrGraph *graph = state->graph;

	for (uint32 v = 0; v < graph->vertex_count; v++)
	{
		int cost = is_member(state, v) ? MEMBER : 0;

		mr_foreach_arc (arc, graph, v)
		{
			state->penalty[arc] = (Cost) ((state->penalty[arc] + 1) / 2);
			cost += is_member(state, graph->neighbor[arc]) ? state->penalty[arc] : 0;
		}
		state->cost[v] = (Cost) cost;
	}
	state->steps.left -= mr_pass_steps(graph);
}

static void
raise_penalties(Weighting *state)
{
	int highest = 0;

	for (uint32 i = 0; i < state->conflict_count; i++)
	{
		Conflict *conflict = &state->conflicts[i];

		if (conflict->arc[1] == MR_NONE)
			conflict->arc[1] = mr_find_arc(state->graph, conflict->end[1], conflict->end[0]);
		for (int side = 0; side < 2; side++)
		{
			state->penalty[conflict->arc[side]]++;
			state->cost[conflict->end[side]]++;
		}
		highest = Max(highest, state->penalty[conflict->arc[0]]);
	}
	if ((highest + 1) * (int64) state->max_degree >= MEMBER)
		halve_penalties(state);
}

static void
search(Weighting *state, bool *best)
{
	uint32 count = state->graph->vertex_count;

	/* The last place is padding, and stands for no vertex. */
	uint32 dropped = count;

	while (mr_spend(&state->steps, MR_VISIT_STEPS + 2 * (int64) state->conflict_count))
	{
		bool is_independent = state->conflict_count == 0;
		uint32 added;

		for (uint32 v = 0; is_independent && v < count; v++)
			best[v] = is_member(state, v);
		added = cheapest_outsider(state, dropped);
		if (added == MR_NONE ||
			state->conflict_count + state->max_degree > state->conflict_capacity)
			return;
		add_vertex(state, added);
		if (is_independent)
			continue;
		dropped = costlier_end(state);
		drop_vertex(state, dropped);
		raise_penalties(state);
	}
}

static int64
bytes_needed(const MrGraph *graph)
{
	return (int64) (mr_arc_count(graph) * sizeof(Cost) +
					(graph->vertex_count + (Size) BLOCK) *
						(2 * sizeof(Cost) + sizeof(int64) + 2 * sizeof(Conflict)));
}

bool
mr_suits_edge_weighting(const MrSubgraph *subgraph)
{
	const MrGraph *graph = &subgraph->graph;
	int64 count = graph->vertex_count;

	return count * count <= VERTICES_PER_NEIGHBOR * (int64) mr_arc_count(graph) &&
		   mr_max_degree(graph) * (int64) MIN_PENALTY_RANGE < MEMBER &&
		   bytes_needed(graph) <= mr_room(subgraph->budget);
}

void
mr_weigh_edges(const MrSubgraph *subgraph, double passes, MrRandom *random, bool *in_set)
{
	const MrGraph *graph = &subgraph->graph;
	uint32 count = graph->vertex_count;
	uint32 blocks = count / BLOCK + 1;
	Weighting state = {.graph = graph,
					   .penalty = mr_array(subgraph->budget, Cost, mr_arc_count(graph)),
					   .cost = mr_array0(subgraph->budget, Cost, blocks * BLOCK),
					   .block_minimum = mr_array(subgraph->budget, Cost, blocks),
					   .block_count = blocks,
					   .moved_at = mr_array0(subgraph->budget, int64, count),
					   .conflicts = mr_array(subgraph->budget, Conflict, 2 * count),
					   .conflict_capacity = 2 * count,
					   .max_degree = mr_max_degree(graph),
					   .random = random};

	for (uint32 arc = 0; arc < mr_arc_count(graph); arc++)
		state.penalty[arc] = 1;
	for (uint32 v = count; v < blocks * BLOCK; v++)
		state.cost[v] = MEMBER;
	for (uint32 v = 0; v < count; v++)
	{
		if (in_set[v])
			add_vertex(&state, v);
	}
	state.steps.left = (int64) (STEP_FACTOR * passes * (double) mr_pass_steps(graph));
	search(&state, in_set);
	mr_free(state.conflicts);
	mr_free(state.moved_at);
	mr_free(state.block_minimum);
	mr_free(state.cost);
	mr_free(state.penalty);
}
