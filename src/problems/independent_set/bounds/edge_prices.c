/*
 * edge_prices.c
 *	  The best edge prices, by a maximum flow (Nemhauser and Trotter, 1975).
 *
 * In the double cover each vertex sends its weight to its neighbours, and can take
 * in as much.  An edge's price is the mean of what flows along it in each direction.
 */
#include "postgres.h"

#include <math.h>

#include "problems/independent_set/bounds/edge_prices.h"
#include "problems/independent_set/kernel/sum.h"

/* Effort 1 may make this many passes, up to the ceiling in steps.  The last gain very little. */
#define PRICING_PASSES 200
#define PRICING_CEILING 40000000

typedef struct Flow
{
	const MrGraph *graph;
	double *supply;
	double *demand;
	double *inflow; /* by arc: what its head sends to its tail */

	/* A forest of residual paths, grown from every vertex with supply left. */
	uint32 *sender;	  /* by receiver */
	uint32 *released; /* by sender: the arc whose inflow it would take back */
	uint32 *receiver; /* by sender: the tail of that arc, or itself at a root */
	uint32 *queue;
} Flow;

static void
send_greedily(Flow *flow, const uint64 *order)
{
	for (uint32 place = 0; place < flow->graph->vertex_count; place++)
	{
		uint32 v = (uint32) order[place];

		CHECK_FOR_INTERRUPTS();
		mr_foreach_arc (arc, flow->graph, v)
		{
			uint32 u = flow->graph->neighbor[arc];

			flow->inflow[arc] = Min(flow->supply[u], flow->demand[v]);
			flow->supply[u] -= flow->inflow[arc];
			flow->demand[v] -= flow->inflow[arc];
		}
	}
}

/* Earlier paths of the same forest may have left this one nothing. */
static double
send_along_path(Flow *flow, uint32 end, MrSteps *steps)
{
	double amount = flow->demand[end];
	uint32 u = flow->sender[end];

	for (; flow->released[u] != MR_NONE && amount > 0; u = flow->sender[flow->receiver[u]])
	{
		amount = Min(amount, flow->inflow[flow->released[u]]);
		steps->left--;
	}
	amount = Min(amount, flow->supply[u]);
	if (amount <= 0)
		return 0;
	flow->supply[u] -= amount;
	flow->demand[end] -= amount;
	for (uint32 v = end;; v = flow->receiver[u])
	{
		u = flow->sender[v];
		flow->inflow[mr_find_arc(flow->graph, v, u)] += amount;
		if (flow->released[u] == MR_NONE)
			return amount;
		flow->inflow[flow->released[u]] -= amount;
	}
}

/* Returns the new length of the queue. */
static uint32
reach_senders_of(Flow *flow, uint32 v, uint32 queued)
{
	mr_foreach_arc (arc, flow->graph, v)
	{
		uint32 u = flow->graph->neighbor[arc];

		if (flow->inflow[arc] > 0 && flow->receiver[u] == MR_NONE)
		{
			flow->receiver[u] = v;
			flow->released[u] = arc;
			flow->queue[queued++] = u;
		}
	}
	return queued;
}

static double
send_along_forest(Flow *flow, MrSteps *steps)
{
	const MrGraph *graph = flow->graph;
	uint32 queued = 0;
	double sent = 0;

	for (uint32 v = 0; v < graph->vertex_count; v++)
	{
		flow->sender[v] = flow->released[v] = MR_NONE;
		flow->receiver[v] = flow->supply[v] > 0 ? v : MR_NONE;
		if (flow->supply[v] > 0)
			flow->queue[queued++] = v;
	}
	for (uint32 i = 0;
		 i < queued &&
		 mr_spend(steps, MR_VISIT_STEPS + 2 * (int64) mr_degree(graph, flow->queue[i]));
		 i++)
	{
		mr_foreach_arc (arc, graph, flow->queue[i])
		{
			uint32 v = graph->neighbor[arc];

			if (flow->sender[v] != MR_NONE)
				continue;
			flow->sender[v] = flow->queue[i];
			if (flow->demand[v] > 0)
				sent += send_along_path(flow, v, steps);
			queued = reach_senders_of(flow, v, queued);
		}
	}
	return sent;
}

MrSteps
mr_pricing_allowance(int effort, int64 pass_steps)
{
	return mr_allowance(effort, pass_steps, PRICING_PASSES, PRICING_CEILING, 0);
}

/* Returns the inflow of each arc. */
static double *
find_flow(const MrSubgraph *subgraph, const uint64 *order, MrSteps steps)
{
	Size count = subgraph->graph.vertex_count;
	Flow flow = {.graph = &subgraph->graph,
				 .inflow = mr_array(subgraph->budget, double, mr_arc_count(&subgraph->graph)),
				 .supply = mr_array(subgraph->budget, double, 2 * count),
				 .sender = mr_array(subgraph->budget, uint32, 4 * count)};

	flow.demand = flow.supply + count;
	flow.released = flow.sender + count;
	flow.receiver = flow.released + count;
	flow.queue = flow.receiver + count;
	memcpy(flow.supply, subgraph->weight, count * sizeof(double));
	memcpy(flow.demand, subgraph->weight, count * sizeof(double));
	send_greedily(&flow, order);
	while (steps.left > 0 && send_along_forest(&flow, &steps) > 0)
		;
	mr_free(flow.sender);
	mr_free(flow.supply);
	return flow.inflow;
}

double
mr_total_edge_price(const MrSubgraph *subgraph, const uint64 *order, MrSteps steps)
{
	int64 edges = mr_arc_count(&subgraph->graph) / 2;
	MrSum total = {0};
	double *inflow;

	if (edges * MR_PRICING_EDGE_STEPS > steps.left ||
		(int64) (edges * MR_PRICING_EDGE_BYTES +
				 subgraph->graph.vertex_count * MR_PRICING_VERTEX_BYTES) >
			mr_room(subgraph->budget))
		return 0;
	inflow = find_flow(subgraph, order, steps);
	for (uint32 arc = 0; arc < mr_arc_count(&subgraph->graph); arc++)
		mr_sum_add(&total, inflow[arc]);
	mr_free(inflow);
	return mr_has_whole_weights(subgraph) ? ceil(mr_sum_value(total) / 2) : mr_sum_value(total) / 2;
}

/* Half of a subnormal number may round up, and then the ends would be overcharged. */
static double
half_at_most(double value)
{
	double half = value / 2;

	return 2 * half > value ? nextafter(half, 0) : half;
}

/* Leaves each edge's price on its arc from the lower end.  Returns how many are above 0. */
static int64
halve_flow(const MrGraph *graph, double *inflow)
{
	int64 count = 0;

	for (uint32 v = 0; v < graph->vertex_count; v++)
	{
		CHECK_FOR_INTERRUPTS();
		mr_foreach_arc (arc, graph, v)
		{
			uint32 u = graph->neighbor[arc];

			inflow[arc] = u > v ? half_at_most(inflow[arc] + inflow[mr_find_arc(graph, u, v)]) : 0;
			count += inflow[arc] > 0;
		}
	}
	return count;
}

MrEdges
mr_price_edges(const MrSubgraph *subgraph, const uint64 *order, MrSteps steps, int64 price_bytes)
{
	const MrGraph *graph = &subgraph->graph;
	double *price = find_flow(subgraph, order, steps);
	int64 count = halve_flow(graph, price);
	MrEdges prices = {0};

	if (count * price_bytes <= mr_room(subgraph->budget))
		prices = mr_edges_create(subgraph->budget, count, true);
	for (uint32 v = 0; prices.edge && v < graph->vertex_count; v++)
	{
		mr_foreach_arc (arc, graph, v)
		{
			if (price[arc] > 0)
				mr_edges_append(
					&prices, mr_edge(subgraph->vertex[v], subgraph->vertex[graph->neighbor[arc]]),
					price[arc]);
		}
	}
	mr_free(price);
	return prices;
}
