/*
 * bound.c
 *	  The dual of a b-matching on a kernel.
 *
 * The prices are improved by coordinate descent: each in turn moves to where the bound is least.
 */
#include "postgres.h"

#include "core/compat.h"
#include "core/sort.h"
#include "problems/matching/pricing/market.h"

/* Vertices come in order, so later arcs are the next to be read. */
#define LOOK_AHEAD 32

static inline double
gain_of(const MrGraph *graph, const double *price, uint32 arc)
{
	mr_prefetch(&price[graph->neighbor[Min(arc + LOOK_AHEAD, mr_arc_count(graph) - 1)]]);
	return mr_lengthen(graph->weight[arc]) - price[graph->neighbor[arc]];
}

static pg_attribute_always_inline void
marginal_gains_of_few(const MrGraph *graph, const double *price, uint32 vertex, uint32 capacity,
					  double gains[2])
{
	double top[MR_FEW_GAINS] = {0};

	mr_foreach_arc (arc, graph, vertex)
		mr_note_gain(top, capacity + 1, gain_of(graph, price, arc));
	gains[0] = top[capacity - 1];
	gains[1] = top[capacity];
}

static void
marginal_gains_of_many(const MrMarket *market, const double *price, uint32 vertex, double gains[2])
{
	uint32 capacity = market->capacity[vertex];
	uint32 count = 0;

	mr_foreach_arc (arc, &market->graph, vertex)
	{
		market->scratch[count] = gain_of(&market->graph, price, arc);
		count += market->scratch[count] > 0;
	}
	gains[0] = count >= capacity ? mr_select(market->scratch, count, capacity - 1) : 0;
	gains[1] = 0;
	for (uint32 i = capacity; i < count; i++)
		gains[1] = Max(gains[1], market->scratch[i]);
}

void
mr_marginal_gains(const MrMarket *market, const double *price, uint32 vertex, double gains[2])
{
	uint32 capacity = market->capacity[vertex];

	CHECK_FOR_INTERRUPTS();
	if (capacity <= 1)
		marginal_gains_of_few(&market->graph, price, vertex, 1, gains);
	else if (capacity < MR_FEW_GAINS)
		marginal_gains_of_few(&market->graph, price, vertex, capacity, gains);
	else
		marginal_gains_of_many(market, price, vertex, gains);
}

/* Any price between the two gains is as good; the middle leaves neighbours room to move. */
void
mr_polish_prices(const MrMarket *market, const double *price_floor, double *price)
{
	for (uint32 v = 0; v < market->graph.vertex_count; v++)
	{
		double gains[2];

		mr_marginal_gains(market, price, v, gains);
		price[v] =
			mr_degree(&market->graph, v) > market->capacity[v] ? (gains[0] + gains[1]) / 2 : 0;
		price[v] = Max(price[v], price_floor[v]);
	}
}

double
mr_priced_bound(const MrMarket *market, const MrEdges *kernel, const double *price)
{
	MrSum bound = {0};

	for (uint32 v = 0; v < market->graph.vertex_count; v++)
		mr_sum_add(&bound, market->capacity[v] * price[v]);
	for (int64 i = 0; i < kernel->count; i++)
	{
		double reduced = mr_reduced_weight(kernel, i, price);

		CHECK_FOR_INTERRUPTS();
		mr_prefetch(&price[mr_high(kernel->edge[Min(i + LOOK_AHEAD, kernel->count - 1)])]);
		mr_sum_add(&bound, Max(reduced, 0));
	}
	return mr_sum_value(bound);
}

double
mr_capped_weight(const MrMarket *market, const MrEdges *matching, double cap)
{
	double weight = 0;

	for (int64 i = 0; i < matching->count; i++)
	{
		if (market->capacity[mr_low(matching->edge[i])] > 0)
			weight += Min(matching->weight[i], cap);
	}
	return weight;
}

/* What is left of an amount when an edge of this weight shrinks to the cap. */
static inline double
shrunk(double amount, double weight, double cap)
{
	return weight > cap ? amount / weight * cap : amount;
}

double
mr_capped_bound(const MrMarket *market, const MrEdges *kernel, const MrEdges *matching,
				const double *price, double cap)
{
	uint32 *used = mr_array0(market->budget, uint32, market->graph.vertex_count);
	double bound = 0;

	for (int64 i = 0; i < matching->count; i++)
	{
		uint32 u = mr_low(matching->edge[i]);
		uint32 v = mr_high(matching->edge[i]);

		CHECK_FOR_INTERRUPTS();
		if (market->capacity[u] == 0)
			continue;
		used[u]++;
		used[v]++;

		/* Prices far above a light edge are a heavy edge's, and count as one such would. */
		bound += Min(shrunk(price[u] + price[v], matching->weight[i], cap), 2 * cap);
	}
	for (uint32 v = 0; v < market->graph.vertex_count; v++)
		bound += (market->capacity[v] - used[v]) * Min(price[v], cap);
	for (int64 i = 0; i < kernel->count; i++)
	{
		double reduced = mr_reduced_weight(kernel, i, price);

		CHECK_FOR_INTERRUPTS();
		bound += shrunk(Max(reduced, 0), kernel->weight[i], cap);
	}
	mr_free(used);
	return bound;
}
