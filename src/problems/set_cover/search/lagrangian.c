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
#include "problems/set_cover/search/lagrangian.h"

#define PATIENCE 15
#define SMALLEST_STRIDE 1e-4

/* Its arrays are by vertex, and only the elements' entries are used. */
typedef struct Ascent
{
	const MrCoverKernel *kernel;
	double *trial;
	float *direction;
	int32 *slope; /* 1 less the element's sets of negative reduced cost */
} Ascent;

static double
evaluate(const Ascent *ascent)
{
	const MrCoverKernel *kernel = ascent->kernel;
	double bound = 0;

	for (uint32 element = kernel->set_count; element < kernel->graph.vertex_count; element++)
	{
		bound += ascent->trial[element];
		ascent->slope[element] = 1;
	}
	for (uint32 set = 0; set < kernel->set_count; set++)
	{
		double reduced = mr_reduced_cost(kernel, ascent->trial, set);

		if (reduced >= 0)
			continue;
		bound += reduced;
		mr_foreach_arc (arc, &kernel->graph, set)
			ascent->slope[kernel->graph.neighbor[arc]]--;
	}
	return bound;
}

/* Each element's cheapest share of a set, which overpays for none. */
static void
start_prices(const MrCoverKernel *kernel, double *price)
{
	for (uint32 v = 0; v < kernel->graph.vertex_count; v++)
		price[v] = v < kernel->set_count ? 0 : 2;
	for (uint32 set = 0; set < kernel->set_count; set++)
	{
		double share = kernel->cost[set] / mr_degree(&kernel->graph, set);

		CHECK_FOR_INTERRUPTS();
		mr_foreach_arc (arc, &kernel->graph, set)
			price[kernel->graph.neighbor[arc]] = Min(price[kernel->graph.neighbor[arc]], share);
	}
}

static void
step_from(const Ascent *ascent, const double *price, double expected_gain)
{
	const MrCoverKernel *kernel = ascent->kernel;
	double length = 1e-9;

	for (uint32 e = kernel->set_count; e < kernel->graph.vertex_count; e++)
		length += price[e] > 0 || ascent->direction[e] > 0
					  ? (double) ascent->direction[e] * ascent->direction[e]
					  : 0;
	for (uint32 e = kernel->set_count; e < kernel->graph.vertex_count; e++)
		ascent->trial[e] = Max(price[e] + expected_gain / length * ascent->direction[e], 0);
}

/* Mixes in as much of the new slope as shortens the direction.  Returns whether they agreed. */
static bool
turn(const Ascent *ascent, double most)
{
	const MrCoverKernel *kernel = ascent->kernel;
	double old_old = 0;
	double old_new = 0;
	double new_new = 0;
	double share;

	for (uint32 e = kernel->set_count; e < kernel->graph.vertex_count; e++)
	{
		old_old += (double) ascent->direction[e] * ascent->direction[e];
		old_new += (double) ascent->direction[e] * ascent->slope[e];
		new_new += (double) ascent->slope[e] * ascent->slope[e];
	}
	share = (old_old - old_new) / Max(old_old - 2 * old_new + new_new, 1e-9);
	share = Max(Min(share, most), most / 10);
	for (uint32 e = kernel->set_count; e < kernel->graph.vertex_count; e++)
		ascent->direction[e] =
			(float) (share * ascent->slope[e] + (1 - share) * ascent->direction[e]);
	return old_new >= 0;
}

double
mr_price_elements(const MrCoverKernel *kernel, MrSteps steps, double *price)
{
	uint32 count = kernel->graph.vertex_count;
	Ascent ascent = {kernel, mr_array(kernel->budget, double, count),
					 mr_array0(kernel->budget, float, count),
					 mr_array(kernel->budget, int32, count)};
	double stride = 0.2;
	double best;

	start_prices(kernel, price);
	memcpy(ascent.trial, price, count * sizeof(double));
	best = evaluate(&ascent);
	for (uint32 e = kernel->set_count; e < count; e++)
		ascent.direction[e] = (float) ascent.slope[e];
	for (int failures = 0; stride > SMALLEST_STRIDE && best < 1 - 1e-9 &&
						   mr_spend(&steps, mr_arc_count(&kernel->graph) / 2 + count);)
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
appeal_of(const MrCoverKernel *kernel, const double *open_price, uint32 set)
{
	double reduced = kernel->cost[set];
	uint32 open = 0;

	mr_foreach_arc (arc, &kernel->graph, set)
	{
		double price = open_price[kernel->graph.neighbor[arc]];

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
cover_greedily(const MrCoverKernel *kernel, double *open_price, MrHeap *heap, MrSteps *steps,
			   bool *chosen)
{
	uint32 open = kernel->graph.vertex_count - kernel->set_count;

	memset(chosen, 0, kernel->set_count * sizeof(bool));
	for (uint32 set = 0; set < kernel->set_count; set++)
		mr_heap_set(heap, set, appeal_of(kernel, open_price, set));
	while (open > 0)
	{
		uint32 set = heap->item[0];
		uint64 appeal = appeal_of(kernel, open_price, set);

		(void) mr_spend(steps, 32 + mr_degree(&kernel->graph, set));
		if (appeal != heap->key[0])
		{
			mr_heap_set(heap, set, appeal);
			continue;
		}
		chosen[mr_heap_pop(heap)] = true;
		mr_foreach_arc (arc, &kernel->graph, set)
		{
			open -= open_price[kernel->graph.neighbor[arc]] >= 0;
			open_price[kernel->graph.neighbor[arc]] = -1;
		}
	}
	mr_heap_clear(heap);
}

void
mr_cover_by_prices(const MrCoverKernel *kernel, const double *price, MrSteps steps,
				   MrRandom *random, bool *chosen)
{
	double *open_price = mr_array(kernel->budget, double, kernel->graph.vertex_count);
	bool *trial = mr_array(kernel->budget, bool, kernel->set_count);
	MrHeap heap = mr_heap_create(kernel->budget, kernel->set_count);
	double best = mr_cover_cost(kernel, chosen);

	for (double noise = 0; mr_spend(&steps, mr_arc_count(&kernel->graph) / 2); noise = 0.1)
	{
		for (uint32 e = kernel->set_count; e < kernel->graph.vertex_count; e++)
			open_price[e] = price[e] * (1 + noise * (mr_random_below(random, 1024) / 1024.0 - 0.5));
		cover_greedily(kernel, open_price, &heap, &steps, trial);
		mr_drop_redundant(kernel, trial);
		if (mr_cover_cost(kernel, trial) < best)
		{
			best = mr_cover_cost(kernel, trial);
			memcpy(chosen, trial, kernel->set_count * sizeof(bool));
		}
	}
	mr_heap_free(&heap);
	mr_free(trial);
	mr_free(open_price);
}
