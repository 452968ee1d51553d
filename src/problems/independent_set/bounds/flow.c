/*
 * flow.c
 *	  A maximum flow in a graph's double cover, by augmenting paths (Ford and Fulkerson, 1956).
 *
 * Each pass grows one forest from all senders that have supply left, and sends
 * along every path that it finds there.
 */
#include "postgres.h"

#include "problems/independent_set/bounds/flow.h"

bool
mr_has_room_for_flow(const MrSubgraph *subgraph)
{
	return (int64) (mr_arc_count(&subgraph->graph) / 2 * MR_FLOW_EDGE_BYTES +
					subgraph->graph.vertex_count * MR_FLOW_VERTEX_BYTES) <=
		   mr_room(subgraph->budget);
}

MrFlow
mr_flow_create(const MrSubgraph *subgraph)
{
	Size count = subgraph->graph.vertex_count;
	MrFlow flow = {.graph = &subgraph->graph,
				   .inflow = mr_array(subgraph->budget, double, mr_arc_count(&subgraph->graph)),
				   .supply = mr_array(subgraph->budget, double, 2 * count),
				   .sender = mr_array(subgraph->budget, uint32, 4 * count)};

	flow.demand = flow.supply + count;
	flow.released = flow.sender + count;
	flow.receiver = flow.released + count;
	flow.queue = flow.receiver + count;
	memcpy(flow.supply, subgraph->weight, count * sizeof(double));
	memcpy(flow.demand, subgraph->weight, count * sizeof(double));
	return flow;
}

void
mr_flow_free(MrFlow *flow)
{
	mr_free(flow->sender);
	mr_free(flow->supply);
	mr_free(flow->inflow);
}

static void
send_greedily(MrFlow *flow, const uint64 *order)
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
send_along_path(MrFlow *flow, uint32 end, MrSteps *steps)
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
reach_senders_of(MrFlow *flow, uint32 v, uint32 queued)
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
send_along_forest(MrFlow *flow, MrSteps *steps)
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

bool
mr_maximize_flow(MrFlow *flow, const uint64 *order, MrSteps steps)
{
	send_greedily(flow, order);
	while (steps.left > 0 && send_along_forest(flow, &steps) > 0)
		;
	return steps.left > 0;
}
