/*
 * bipartite.c
 *	  The heaviest independent set of a bipartite graph, by a minimum cut (Egervary, 1931).
 *
 * One side sends its weights to the other.  Once no more can be sent, the set is the
 * senders that leftover supply can reach and the receivers that it cannot.
 */
#include "postgres.h"

#include "problems/independent_set/bounds/flow.h"
#include "problems/independent_set/search/bipartite.h"

/* Breadth first, which in most other graphs soon meets an odd cycle. */
static bool
find_sides(const MrSubgraph *component, bool *sends)
{
	const MrGraph *graph = &component->graph;
	uint32 *queue = mr_array(component->budget, uint32, graph->vertex_count);
	bool *is_seen = mr_array0(component->budget, bool, graph->vertex_count);
	bool is_bipartite = true;
	uint32 queued = 1;

	queue[0] = 0;
	is_seen[0] = sends[0] = true;
	for (uint32 i = 0; i < queued && is_bipartite; i++)
	{
		CHECK_FOR_INTERRUPTS();
		mr_foreach_arc (arc, graph, queue[i])
		{
			uint32 u = graph->neighbor[arc];

			if (!is_seen[u])
			{
				is_seen[u] = true;
				sends[u] = !sends[queue[i]];
				queue[queued++] = u;
			}
			is_bipartite &= sends[u] != sends[queue[i]];
		}
	}
	mr_free(is_seen);
	mr_free(queue);
	return is_bipartite;
}

/* Turns "flags" from the senders into the set. */
static bool
cut(const MrSubgraph *component, const uint64 *order, MrSteps steps, bool *flags)
{
	MrFlow flow = mr_flow_create(component);
	bool is_finished;

	for (uint32 v = 0; v < component->graph.vertex_count; v++)
		(flags[v] ? flow.demand : flow.supply)[v] = 0;
	is_finished = mr_maximize_flow(&flow, order, steps);
	for (uint32 v = 0; is_finished && v < component->graph.vertex_count; v++)
		flags[v] = flags[v] ? flow.receiver[v] != MR_NONE : flow.sender[v] == MR_NONE;
	mr_flow_free(&flow);
	return is_finished;
}

bool
mr_solve_bipartite(const MrSubgraph *component, double passes, bool *in_set)
{
	MrSteps steps = {(int64) (passes * (double) mr_pass_steps(&component->graph))};
	uint64 *order;
	bool is_solved;

	if (passes < MR_FLOW_EDGE_STEPS || !find_sides(component, in_set))
		return false;
	order = mr_greedy_order(component);
	is_solved = mr_has_room_for_flow(component) && cut(component, order, steps, in_set);
	mr_free(order);
	return is_solved;
}
