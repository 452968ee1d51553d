/*
 * edge_prices.c
 *	  The best edge prices, by a maximum flow (Nemhauser and Trotter, 1975).
 *
 * In the double cover each vertex sends its weight to its neighbours, and can take
 * in as much.  An edge's price is the mean of what flows along it in each direction.
 */
#include "postgres.h"

#include <math.h>

#include "core/numbers/sum.h"
#include "problems/independent_set/bounds/edge_prices.h"

/* Effort 1 may make this many passes, up to the ceiling in steps.  The last gain very little. */
#define PRICING_PASSES 200
#define PRICING_CEILING 40000000

MrSteps
mr_pricing_allowance(int effort, int64 pass_steps)
{
	return mr_allowance(effort, pass_steps, PRICING_PASSES, PRICING_CEILING, 0);
}

double
mr_total_edge_price(const MrSubgraph *subgraph, const uint64 *order, MrSteps steps)
{
	int64 edges = mr_arc_count(&subgraph->graph) / 2;
	MrSum total = {0};
	MrFlow flow;

	if (edges * MR_FLOW_EDGE_STEPS > steps.left || !mr_has_room_for_flow(subgraph))
		return 0;
	flow = mr_flow_create(subgraph);
	(void) mr_maximize_flow(&flow, order, steps);
	for (uint32 arc = 0; arc < mr_arc_count(&subgraph->graph); arc++)
		mr_sum_add(&total, flow.inflow[arc]);
	mr_flow_free(&flow);
	return mr_has_whole_weights(subgraph) ? ceil(mr_sum_value(total) / 2) : mr_sum_value(total) / 2;
}

/* Half of a subnormal number may round up, and then the ends would be overcharged. */
static double
half_at_most(double value)
{
	double half = value / 2;

	return 2 * half > value ? nextafter(half, 0) : half;
}

static inline double
price_of(const MrFlow *flow, MrEdge edge)
{
	return half_at_most(flow->inflow[mr_find_arc(flow->graph, mr_low(edge), mr_high(edge))] +
						flow->inflow[mr_find_arc(flow->graph, mr_high(edge), mr_low(edge))]);
}

static int64
count_flowing_arcs(const MrFlow *flow)
{
	int64 count = 0;

	for (uint32 arc = 0; arc < mr_arc_count(flow->graph); arc++)
		count += flow->inflow[arc] > 0;
	return count;
}

MrEdges
mr_price_edges(const MrSubgraph *subgraph, const MrEdges *edges, MrSteps steps, int64 price_bytes)
{
	uint64 *order = mr_greedy_order(subgraph);
	MrFlow flow = mr_flow_create(subgraph);
	MrEdges prices = {0};
	int64 most;

	(void) mr_maximize_flow(&flow, order, steps);
	mr_free(order);
	most = Min(count_flowing_arcs(&flow), edges->count);
	if (most * price_bytes <= mr_room(subgraph->budget))
		prices = mr_edges_create(subgraph->budget, most, true);
	for (int64 i = 0; prices.edge && i < edges->count; i++)
	{
		MrEdge edge = edges->edge[i];
		double price = price_of(&flow, edge);

		CHECK_FOR_INTERRUPTS();
		if (price > 0)
			mr_edges_append(
				&prices,
				mr_edge(subgraph->vertex[mr_source(edge)], subgraph->vertex[mr_target(edge)]),
				price);
	}
	mr_flow_free(&flow);
	return prices;
}
