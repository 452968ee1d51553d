/*
 * lagrangian.c
 *	  Prices for the elements of a set cover, and greedy covers guided by them.
 *
 * Any prices y >= 0 prove the bound  sum of y - sum over sets of max(0, y(set) - cost).
 * The volume algorithm (Barahona and Anbil) climbs it along an average of past
 * subgradients, which zigzags far less than the last one alone.
 */
#include "postgres.h"

#include "core/heap.h"
#include "problems/set_cover/search/kernel.h"

#define PATIENCE 15
#define SMALLEST_STRIDE 1e-4

/* Its arrays are by vertex, and only the elements' entries are used. */
typedef struct Ascent
{
	const MrCore *core;
	double *trial;
	float *direction;
	int32 *slope; /* 1 less the element's sets of negative reduced cost */
} Ascent;

static double
evaluate(const Ascent *ascent)
{
	const MrCore *core = ascent->core;
	double bound = 0;

	for (uint32 element = core->set_count; element < core->graph.vertex_count; element++)
	{
		bound += ascent->trial[element];
		ascent->slope[element] = 1;
	}
	for (uint32 set = 0; set < core->set_count; set++)
	{
		double reduced = mr_reduced_cost(core, ascent->trial, set);

		if (reduced >= 0)
			continue;
		bound += reduced;
		mr_foreach_arc (arc, &core->graph, set)
			ascent->slope[core->graph.neighbor[arc]]--;
	}
	return bound;
}

/* Each element's cheapest share of a set, which overpays for none. */
static void
start_prices(const MrCore *core, double *price)
{
	for (uint32 v = 0; v < core->graph.vertex_count; v++)
		price[v] = v < core->set_count ? 0 : 2;
	for (uint32 set = 0; set < core->set_count; set++)
	{
		double share = core->cost[set] / mr_degree(&core->graph, set);

		CHECK_FOR_INTERRUPTS();
		mr_foreach_arc (arc, &core->graph, set)
			price[core->graph.neighbor[arc]] = Min(price[core->graph.neighbor[arc]], share);
	}
}

static void
step_from(const Ascent *ascent, const double *price, double expected_gain)
{
	const MrCore *core = ascent->core;
	double length = 1e-9;

	for (uint32 e = core->set_count; e < core->graph.vertex_count; e++)
		length += price[e] > 0 || ascent->direction[e] > 0
					  ? (double) ascent->direction[e] * ascent->direction[e]
					  : 0;
	for (uint32 e = core->set_count; e < core->graph.vertex_count; e++)
		ascent->trial[e] = Max(price[e] + expected_gain / length * ascent->direction[e], 0);
}

/* Mixes in as much of the new slope as shortens the direction.  Returns whether they agreed. */
static bool
turn(const Ascent *ascent, double most)
{
	const MrCore *core = ascent->core;
	double old_old = 0;
	double old_new = 0;
	double new_new = 0;
	double share;

	for (uint32 e = core->set_count; e < core->graph.vertex_count; e++)
	{
		old_old += (double) ascent->direction[e] * ascent->direction[e];
		old_new += (double) ascent->direction[e] * ascent->slope[e];
		new_new += (double) ascent->slope[e] * ascent->slope[e];
	}
	share = (old_old - old_new) / Max(old_old - 2 * old_new + new_new, 1e-9);
	share = Max(Min(share, most), most / 10);
	for (uint32 e = core->set_count; e < core->graph.vertex_count; e++)
		ascent->direction[e] =
			(float) (share * ascent->slope[e] + (1 - share) * ascent->direction[e]);
	return old_new >= 0;
}

double
mr_price_elements(const MrCore *core, MrSteps steps, double *price)
{
	uint32 count = core->graph.vertex_count;
	Ascent ascent = {core, mr_array(core->budget, double, count),
					 mr_array0(core->budget, float, count), mr_array(core->budget, int32, count)};
	double stride = 0.2;
	double best;

	start_prices(core, price);
	memcpy(ascent.trial, price, count * sizeof(double));
	best = evaluate(&ascent);
	for (uint32 e = core->set_count; e < count; e++)
		ascent.direction[e] = (float) ascent.slope[e];
	for (int failures = 0; stride > SMALLEST_STRIDE && best < 1 - 1e-9 &&
						   mr_spend(&steps, mr_arc_count(&core->graph) / 2 + count);)
	{
		double bound;
		bool agreed;

		step_from(&ascent, price, stride * (Min(1.2 * best + 0.02, 1.02) - best));
		bound = evaluate(&ascent);
		agreed = turn(&ascent, 0.2);
		if (bound > best)
		{
			best = bound;
			memcpy(price, ascent.trial, count * sizeof(double));
			stride = Min(stride * (agreed ? 1.2 : 1), 2);
			failures = 0;
		}
		else if (++failures % PATIENCE == 0)
			stride *= 0.66;
	}
	mr_free(ascent.slope);
	mr_free(ascent.direction);
	mr_free(ascent.trial);
	return best;
}

/* A heap key, or 0 for a set that covers nothing new.  It only falls as elements are covered. */
static uint64
appeal_of(const MrCore *core, const double *open_price, uint32 set)
{
	double reduced = core->cost[set];
	uint32 open = 0;

	mr_foreach_arc (arc, &core->graph, set)
	{
		double price = open_price[core->graph.neighbor[arc]];

		reduced -= Max(price, 0);
		open += price >= 0;
	}
	if (open == 0)
		return 0;
	return reduced > 0 ? PG_INT64_MAX - mr_double_bits(reduced / open)
					   : mr_double_bits(-reduced * open) | UINT64CONST(1) << 63;
}

/* A covered element's price becomes negative. */
static void
cover_greedily(const MrCore *core, double *open_price, MrHeap *heap, MrSteps *steps, bool *chosen)
{
	uint32 open = core->graph.vertex_count - core->set_count;

	memset(chosen, 0, core->set_count * sizeof(bool));
	for (uint32 set = 0; set < core->set_count; set++)
		mr_heap_set(heap, set, appeal_of(core, open_price, set));
	while (open > 0)
	{
		uint32 set = heap->item[0];
		uint64 appeal = appeal_of(core, open_price, set);

		(void) mr_spend(steps, 32 + mr_degree(&core->graph, set));
		if (appeal != heap->key[0])
		{
			mr_heap_set(heap, set, appeal);
			continue;
		}
		chosen[mr_heap_pop(heap)] = true;
		mr_foreach_arc (arc, &core->graph, set)
		{
			open -= open_price[core->graph.neighbor[arc]] >= 0;
			open_price[core->graph.neighbor[arc]] = -1;
		}
	}
	mr_heap_clear(heap);
}

void
mr_cover_by_prices(const MrCore *core, const double *price, MrSteps steps, MrRandom *random,
				   bool *chosen)
{
	double *open_price = mr_array(core->budget, double, core->graph.vertex_count);
	bool *trial = mr_array(core->budget, bool, core->set_count);
	MrHeap heap = mr_heap_create(core->budget, core->set_count);
	double best = mr_cover_cost(core, chosen);

	for (double noise = 0; mr_spend(&steps, mr_arc_count(&core->graph) / 2); noise = 0.1)
	{
		for (uint32 e = core->set_count; e < core->graph.vertex_count; e++)
			open_price[e] = price[e] * (1 + noise * (mr_random_below(random, 1024) / 1024.0 - 0.5));
		cover_greedily(core, open_price, &heap, &steps, trial);
		mr_drop_redundant(core, trial);
		if (mr_cover_cost(core, trial) < best)
		{
			best = mr_cover_cost(core, trial);
			memcpy(chosen, trial, core->set_count * sizeof(bool));
		}
	}
	mr_heap_free(&heap);
	mr_free(trial);
	mr_free(open_price);
}
