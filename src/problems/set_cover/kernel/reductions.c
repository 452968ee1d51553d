/*
 * reductions.c
 *	  Settles the sets and elements of a set cover that need no search.
 *
 * An element with one set forces it.  A set whose elements all lie in another that
 * costs no more is dominated.  An element that lies in all the sets of another is
 * covered along with it.  Each step can enable more, so what it touches is queued.
 */
#include "postgres.h"

#include "port/pg_bitutils.h"

#include "problems/set_cover/kernel/reductions.h"

/* The sets or the elements. */
typedef struct Side
{
	const MrGraph *graph;
	struct Side *other;
	bool *is_left;
	uint32 *degree;	   /* among those left */
	uint64 *signature; /* a bit for each neighbour, modulo 64 */
	uint32 *queue;	   /* a ring */
	bool *is_queued;
	uint32 head;
	uint32 queued;
} Side;

typedef struct Reduction
{
	MrCoverKernel *kernel;
	Side sets;
	Side elements;
	MrSteps steps; /* for dominance: forced sets are always found */
	MrSum forced_cost;
} Reduction;

static inline uint64
signature_bit(uint32 vertex)
{
	return UINT64CONST(1) << (vertex % 64);
}

static void
enqueue(Side *side, uint32 vertex)
{
	if (side->is_queued[vertex])
		return;
	side->is_queued[vertex] = true;
	side->queue[(side->head + side->queued++) % side->graph->vertex_count] = vertex;
}

static uint32
dequeue(Side *side)
{
	uint32 vertex = side->queue[side->head];

	CHECK_FOR_INTERRUPTS();
	side->head = (side->head + 1) % side->graph->vertex_count;
	side->queued--;
	side->is_queued[vertex] = false;
	return vertex;
}

static void
begin_side(Side *side, MrBudget *budget)
{
	uint32 count = side->graph->vertex_count;

	side->degree = mr_array(budget, uint32, count);
	side->signature = mr_array0(budget, uint64, count);
	side->queue = mr_array(budget, uint32, count);
	side->is_queued = mr_array0(budget, bool, count);
	for (uint32 v = 0; v < count; v++)
	{
		CHECK_FOR_INTERRUPTS();
		side->is_left[v] = true;
		side->degree[v] = mr_degree(side->graph, v);
		mr_foreach_arc (arc, side->graph, v)
			side->signature[v] |= signature_bit(side->graph->neighbor[arc]);
		enqueue(side, v);
	}
}

static void
end_side(Side *side)
{
	mr_free(side->degree);
	mr_free(side->signature);
	mr_free(side->queue);
	mr_free(side->is_queued);
}

static void
remove_vertex(Side *side, uint32 vertex)
{
	side->is_left[vertex] = false;
	mr_foreach_arc (arc, side->graph, vertex)
	{
		uint32 neighbor = side->graph->neighbor[arc];

		if (!side->other->is_left[neighbor])
			continue;
		side->other->degree[neighbor]--;
		enqueue(side->other, neighbor);
	}
}

/* Whatever dominates the vertex is beside its rarest neighbour.  Renews its signature too. */
static uint32
rarest_neighbor(Reduction *state, Side *side, uint32 vertex)
{
	uint32 rarest = MR_NONE;
	uint32 fewest = PG_UINT32_MAX;
	uint64 signature = 0;

	mr_foreach_arc (arc, side->graph, vertex)
	{
		uint32 neighbor = side->graph->neighbor[arc];

		if (!side->other->is_left[neighbor])
			continue;
		signature |= signature_bit(neighbor);
		if (side->other->degree[neighbor] < fewest)
		{
			fewest = side->other->degree[neighbor];
			rarest = neighbor;
		}
	}
	side->signature[vertex] = signature;
	state->steps.left -= mr_degree(side->graph, vertex) + mr_degree(side->other->graph, rarest);
	return rarest;
}

/* Whether "wider" has every neighbour that "vertex" has left. */
static inline bool
includes(Reduction *state, const Side *side, uint32 wider, uint32 vertex)
{
	if ((side->signature[vertex] & ~side->signature[wider]) != 0 || wider == vertex ||
		!side->is_left[wider] || side->degree[wider] < side->degree[vertex])
		return false;
	mr_foreach_arc (arc, side->graph, vertex)
	{
		uint32 neighbor = side->graph->neighbor[arc];

		if (!mr_spend(&state->steps, 4 + 4 * pg_leftmost_one_pos32(mr_degree(side->graph, wider))))
			return false;
		if (side->other->is_left[neighbor] && mr_find_arc(side->graph, wider, neighbor) == MR_NONE)
			return false;
	}
	return true;
}

static void
discard_set(Reduction *state, uint32 set)
{
	state->kernel->chosen[set] = false;
	remove_vertex(&state->sets, set);
}

static void
examine_set(Reduction *state, uint32 set)
{
	MrCoverKernel *kernel = state->kernel;
	uint32 element;

	if (state->sets.degree[set] == 0)
		discard_set(state, set);
	if (state->sets.degree[set] == 0 || state->steps.left <= 0)
		return;
	element = rarest_neighbor(state, &state->sets, set);
	mr_foreach_arc (arc, &kernel->elements, element)
	{
		uint32 rival = kernel->elements.neighbor[arc];

		if ((state->sets.signature[set] & ~state->sets.signature[rival]) == 0 &&
			kernel->cost[rival] <= kernel->cost[set] && includes(state, &state->sets, rival, set))
		{
			kernel->chosen[rival] |= kernel->chosen[set];
			discard_set(state, set);
			return;
		}
	}
}

/* The set is in the cover already.  The element that forces it pays for it. */
static void
force_set_of(Reduction *state, uint32 element)
{
	MrCoverKernel *kernel = state->kernel;
	uint32 set = rarest_neighbor(state, &state->elements, element);

	Assert(kernel->chosen[set]);
	kernel->price[element] = kernel->cost[set];
	mr_sum_add(&state->forced_cost, kernel->cost[set]);
	state->sets.is_left[set] = false;
	mr_foreach_arc (arc, &kernel->sets, set)
	{
		if (state->elements.is_left[kernel->sets.neighbor[arc]])
			remove_vertex(&state->elements, kernel->sets.neighbor[arc]);
	}
}

static void
examine_element(Reduction *state, uint32 element)
{
	const MrGraph *sets = &state->kernel->sets;
	uint32 set;

	if (state->elements.degree[element] == 1)
		force_set_of(state, element);
	if (!state->elements.is_left[element] || state->steps.left <= 0)
		return;
	set = rarest_neighbor(state, &state->elements, element);
	mr_foreach_arc (arc, sets, set)
	{
		if (includes(state, &state->elements, sets->neighbor[arc], element))
			remove_vertex(&state->elements, sets->neighbor[arc]);
	}
}

static void
drain(Reduction *state, Side *side, void (*examine)(Reduction *, uint32))
{
	while (side->queued > 0)
	{
		uint32 vertex = dequeue(side);

		if (side->is_left[vertex])
			examine(state, vertex);
	}
}

double
mr_reduce_cover(MrCoverKernel *kernel, MrSteps steps, bool *set_is_left, bool *element_is_left)
{
	Reduction state = {.kernel = kernel,
					   .sets = {&kernel->sets, &state.elements, set_is_left},
					   .elements = {&kernel->elements, &state.sets, element_is_left}};

	begin_side(&state.sets, kernel->budget);
	begin_side(&state.elements, kernel->budget);

	/* With no steps yet, this only takes the forced sets, which is the cheapest way to shrink. */
	drain(&state, &state.elements, examine_element);
	for (uint32 element = 0; element < kernel->element_count; element++)
		enqueue(&state.elements, element);
	state.steps = steps;
	while (state.sets.queued > 0 || state.elements.queued > 0)
	{
		drain(&state, &state.sets, examine_set);
		drain(&state, &state.elements, examine_element);
	}
	end_side(&state.elements);
	end_side(&state.sets);
	return mr_sum_value(state.forced_cost);
}
