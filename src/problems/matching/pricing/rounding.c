/*
 * rounding.c
 *	  From an auction's assignment to a b-matching.
 *
 * An edge that both its ends won is taken.  The other won arcs are halves of
 * edges.  Pairing the halves that enter and leave each vertex makes paths and
 * cycles, and in each the best set of halves with no two in a row is taken.
 */
#include "postgres.h"

#include "core/compat.h"
#include "problems/matching/pricing/market.h"

/* A line asked for this many arcs ago has arrived. */
#define LOOK_AHEAD 16

typedef struct Half
{
	uint32 arc;
	uint32 next; /* MR_NONE at the end of a path */
} Half;

typedef struct Rounding
{
	const MrMarket *market;
	MrMates mates;
	Half *halves;
	uint32 half_count;
	uint32 *first_half; /* by tail, and one more */
	uint8 *state;
	uint32 *chain;
} Rounding;

enum
{
	HAS_PREVIOUS = 1,
	IS_CHAINED = 2,
	ENDS_BEST_PREFIX = 4,
};

static void
take_whole_edges(Rounding *rounding, const bool *is_won)
{
	const MrGraph *graph = &rounding->market->graph;
	uint32 arc_count = mr_arc_count(graph);

	/* Neighbours ascend, so each vertex's arcs come up in turn as reverses of earlier ones. */
	uint32 *reverse = mr_array(rounding->market->budget, uint32, graph->vertex_count);

	memcpy(reverse, graph->first, graph->vertex_count * sizeof(uint32));
	for (uint32 u = 0; u < graph->vertex_count; u++)
	{
		CHECK_FOR_INTERRUPTS();
		mr_foreach_arc (arc, graph, u)
		{
			uint32 v = graph->neighbor[arc];
			uint32 back = reverse[v]++;

			if (arc + 2 * LOOK_AHEAD < arc_count)
			{
				mr_prefetch(&reverse[graph->neighbor[arc + 2 * LOOK_AHEAD]]);
				mr_prefetch(&is_won[reverse[graph->neighbor[arc + LOOK_AHEAD]]]);
			}
			if (is_won[arc] && !is_won[back])
				rounding->halves[rounding->half_count++] = (Half){arc, MR_NONE};
			else if (is_won[arc])
				mr_add_mate(rounding->market, &rounding->mates, u, v, graph->weight[arc]);
		}
		rounding->first_half[u + 1] = rounding->half_count;
	}
	mr_free(reverse);
}

static void
link_halves(Rounding *rounding)
{
	uint32 count = rounding->market->graph.vertex_count;
	uint32 *end = mr_array(rounding->market->budget, uint32, count);

	memcpy(end, rounding->first_half + 1, count * sizeof(uint32));
	for (uint32 i = 0; i < rounding->half_count; i++)
	{
		uint32 head = rounding->market->graph.neighbor[rounding->halves[i].arc];

		CHECK_FOR_INTERRUPTS();
		if (end[head] > rounding->first_half[head])
		{
			rounding->halves[i].next = --end[head];
			rounding->state[end[head]] |= HAS_PREVIOUS;
		}
	}
	mr_free(end);
}

static inline uint32
head_of(const Rounding *rounding, uint32 half)
{
	return rounding->market->graph.neighbor[rounding->halves[half].arc];
}

/* The weight of the best choice in a path, which it marks for take_best. */
static double
weigh_path(Rounding *rounding, const uint32 *path, uint32 length)
{
	double best = 0;
	double best_before = 0;

	for (uint32 i = 0; i < length; i++)
	{
		double with = best_before +
					  mr_lengthen(rounding->market->graph.weight[rounding->halves[path[i]].arc]);

		rounding->state[path[i]] = IS_CHAINED | (with >= best ? ENDS_BEST_PREFIX : 0);
		best_before = best;
		best = Max(best, with);
	}
	return best;
}

static void
take_best(Rounding *rounding, uint32 first_tail, const uint32 *path, uint32 length)
{
	const MrGraph *graph = &rounding->market->graph;

	(void) weigh_path(rounding, path, length);
	for (int64 i = (int64) length - 1; i >= 0; i--)
	{
		if (rounding->state[path[i]] & ENDS_BEST_PREFIX)
		{
			mr_join(rounding->market, &rounding->mates,
					i > 0 ? head_of(rounding, path[i - 1]) : first_tail, head_of(rounding, path[i]),
					graph->weight[rounding->halves[path[i]].arc]);
			i--;
		}
	}
}

static void
round_chain(Rounding *rounding, uint32 tail, uint32 start, bool is_cycle)
{
	uint32 *chain = rounding->chain;
	uint32 length = 0;

	for (uint32 at = start; at != MR_NONE && (at != start || length == 0);
		 at = rounding->halves[at].next)
	{
		CHECK_FOR_INTERRUPTS();
		chain[length++] = at;
	}

	/* A cycle must do without its first half or its last. */
	if (is_cycle)
	{
		length--;
		if (weigh_path(rounding, chain + 1, length) > weigh_path(rounding, chain, length))
			tail = head_of(rounding, *chain++);
	}
	take_best(rounding, tail, chain, length);
}

/* Every half that is left after the paths lies on a cycle. */
static void
round_chains(Rounding *rounding, bool are_cycles)
{
	for (uint32 v = 0; v < rounding->market->graph.vertex_count; v++)
	{
		for (uint32 i = rounding->first_half[v]; i < rounding->first_half[v + 1]; i++)
		{
			if (rounding->state[i] == (are_cycles ? HAS_PREVIOUS : 0))
				round_chain(rounding, v, i, are_cycles);
		}
	}
}

int64
mr_rounding_bytes(int64 vertices, int64 units)
{
	return vertices * (int64) (3 * sizeof(uint32)) +
		   units * (int64) (sizeof(MrMate) + sizeof(Half) + sizeof(uint8) + sizeof(uint32));
}

MrMates
mr_round_assignment(const MrMarket *market, const bool *is_won)
{
	MrBudget *budget = market->budget;
	uint32 count = market->graph.vertex_count;
	uint32 units = market->first_unit[count];
	Rounding rounding = {
		.market = market,
		.mates = {mr_array(budget, MrMate, units), mr_array0(budget, uint32, count)},
		.halves = mr_array(budget, Half, units),
		.first_half = mr_array0(budget, uint32, count + 1)};

	take_whole_edges(&rounding, is_won);
	rounding.state = mr_array0(budget, uint8, rounding.half_count);
	link_halves(&rounding);
	rounding.chain = mr_array(budget, uint32, rounding.half_count);
	round_chains(&rounding, false);
	round_chains(&rounding, true);
	mr_free(rounding.first_half);
	mr_free(rounding.chain);
	mr_free(rounding.state);
	mr_free(rounding.halves);
	return rounding.mates;
}
