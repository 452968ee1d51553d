/*
 * bound.c
 *	  The dual of a b-matching on a kernel.
 *
 * Any prices y >= 0 prove the bound  sum of b(v) y(v) + sum of max(0, w - y(u) - y(v)).
 */
#include "postgres.h"

#include "core/compat.h"
#include "core/sort.h"
#include "problems/matching/pricing/market.h"

/* Vertices come in order, so later arcs are the next to be read. */
#define LOOK_AHEAD 32

void
mr_marginal_gains(const MrMarket *market, const double *price, uint32 vertex, double gains[2])
{
	const MrGraph *graph = &market->graph;
	uint32 capacity = market->capacity[vertex];
	double best = 0;
	double second = 0;
	uint32 count = 0;
	uint32 last_arc = mr_arc_count(graph) - 1;

	CHECK_FOR_INTERRUPTS();
	mr_foreach_arc (arc, graph, vertex)
	{
		double gain = mr_lengthen(graph->weight[arc]) - price[graph->neighbor[arc]];
		double lesser = Min(gain, best);

		mr_prefetch(&price[graph->neighbor[Min(arc + LOOK_AHEAD, last_arc)]]);
		second = Max(second, lesser);
		best = Max(best, gain);
		market->scratch[count] = gain;
		count += gain > 0;
	}
	gains[0] = best;
	gains[1] = second;
	if (capacity <= 1)
		return;
	gains[0] = count >= capacity ? mr_select(market->scratch, count, capacity - 1) : 0;
	gains[1] = 0;
	for (uint32 i = capacity; i < count; i++)
		gains[1] = Max(gains[1], market->scratch[i]);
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
	double bound = 0;

	CHECK_FOR_INTERRUPTS();
	for (uint32 v = 0; v < market->graph.vertex_count; v++)
		bound += market->capacity[v] * price[v];
	for (int64 i = 0; i < kernel->count; i++)
	{
		double excess =
			kernel->weight[i] - price[mr_low(kernel->edge[i])] - price[mr_high(kernel->edge[i])];

		bound += Max(excess, 0);
	}
	return bound;
}
