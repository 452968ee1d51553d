/*
 * bounds.c
 *	  Bounds for independent sets and vertex covers, from an induced subgraph.
 */
#include "postgres.h"

#include "problems/independent_set/bounds/edge_prices.h"

#define COVERED PG_UINT32_MAX

/* Grows a clique from each vertex not yet covered, those of low degree first. */
uint32
mr_count_covering_cliques(const MrKernel *kernel)
{
	const MrGraph *graph = &kernel->graph;
	uint32 *mark = mr_array0(kernel->budget, uint32, graph->vertex_count);
	uint32 candidate = 0; /* the mark of vertices adjacent to all of the clique */
	uint32 cliques = 0;

	for (uint32 place = 0; place < kernel->ranking->held; place++)
	{
		uint32 member = mr_ranked(kernel->ranking, place);

		cliques += mark[member] != COVERED;
		for (bool is_first = true; member != MR_NONE && mark[member] != COVERED; is_first = false)
		{
			uint32 next = MR_NONE;

			CHECK_FOR_INTERRUPTS();
			mark[member] = COVERED;
			mr_foreach_arc (arc, graph, member)
			{
				uint32 u = graph->neighbor[arc];

				if (is_first ? mark[u] == COVERED : mark[u] != candidate)
					continue;
				mark[u] = candidate + 1;
				if (next == MR_NONE || kernel->ranking->level[u] < kernel->ranking->level[next])
					next = u;
			}
			candidate++;
			member = next;
		}
	}
	mr_free(mark);
	return cliques;
}

/*
 * The best edge prices are half of a maximum flow in the double cover, where
 * each vertex sends its weight to its neighbours and can take in as much.
 */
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
send_greedily(Flow *flow, const MrRanking *ranking)
{
	for (uint32 place = 0; place < ranking->held; place++)
	{
		uint32 v = mr_ranked(ranking, place);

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
		 i < queued && mr_spend(steps, 8 + 2 * (int64) mr_degree(graph, flow->queue[i])); i++)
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

static MrEdges
halve_flow(const MrKernel *kernel, const double *inflow)
{
	const MrGraph *graph = &kernel->graph;
	int64 most = 0;
	MrEdges prices;

	for (uint32 arc = 0; arc < mr_arc_count(graph); arc++)
		most += inflow[arc] > 0;

	/* The certificate will be a second copy, which moves as it grows. */
	if (most * 4 * (int64) sizeof(MrEntry) > mr_room(kernel->budget))
		return (MrEdges){0};
	prices = mr_edges_create(kernel->budget, most, true);
	for (int64 i = 0; i < kernel->edges.count; i++)
	{
		uint32 u = mr_low(kernel->edges.edge[i]);
		uint32 v = mr_high(kernel->edges.edge[i]);
		double price = (inflow[mr_find_arc(graph, u, v)] + inflow[mr_find_arc(graph, v, u)]) / 2;

		CHECK_FOR_INTERRUPTS();
		if (price > 0)
			mr_edges_append(&prices, kernel->edges.edge[i], price);
	}
	return prices;
}

MrEdges
mr_pack_edges(const MrKernel *kernel, const double *weight, MrSteps steps)
{
	MrBudget *budget = kernel->budget;
	Size count = kernel->graph.vertex_count;
	Size arcs = mr_arc_count(&kernel->graph);
	Flow flow = {.graph = &kernel->graph};
	MrEdges prices;

	if ((int64) (arcs * sizeof(double) + 32 * count) > mr_room(budget) ||
		(int64) (4 * arcs) > steps.left)
		return (MrEdges){0};
	flow.inflow = mr_array0(budget, double, arcs);
	flow.supply = mr_array(budget, double, 2 * count);
	flow.demand = flow.supply + count;
	flow.sender = mr_array(budget, uint32, 4 * count);
	flow.released = flow.sender + count;
	flow.receiver = flow.released + count;
	flow.queue = flow.receiver + count;
	memcpy(flow.supply, weight, count * sizeof(double));
	memcpy(flow.demand, weight, count * sizeof(double));
	send_greedily(&flow, kernel->ranking);
	while (steps.left > 0 && send_along_forest(&flow, &steps) > 0)
		;
	mr_free(flow.sender);
	mr_free(flow.supply);
	prices = halve_flow(kernel, flow.inflow);
	mr_free(flow.inflow);
	return prices;
}
