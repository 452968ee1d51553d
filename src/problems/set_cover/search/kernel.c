/*
 * kernel.c
 *	  A set cover held in memory.
 */
#include "postgres.h"

#include "core/sort.h"
#include "problems/set_cover/search/kernel.h"

MrCoverKernel
mr_cover_kernel_build(MrBudget *budget, MrEdges *memberships, uint32 vertex_count,
					  const double *weight, double unit)
{
	uint32 *number = mr_array0(budget, uint32, vertex_count);
	MrCoverKernel kernel = {.budget = budget, .origin = mr_array(budget, uint32, vertex_count)};
	uint32 count = 0;

	for (int64 i = 0; i < memberships->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		kernel.set_count += number[mr_low(memberships->edge[i])] == 0;
		number[mr_low(memberships->edge[i])] = number[mr_high(memberships->edge[i])] = 1;
	}
	for (uint32 v = 0; v < vertex_count; v++)
	{
		if (number[v] != 0)
		{
			kernel.origin[count] = v;
			number[v] = count++;
		}
	}
	for (int64 i = 0; i < memberships->count; i++)
		memberships->edge[i] =
			mr_edge(number[mr_low(memberships->edge[i])], number[mr_high(memberships->edge[i])]);
	mr_free(number);
	kernel.graph = mr_graph_build(budget, count, memberships);
	mr_edges_free(memberships);
	kernel.cost = mr_array(budget, double, kernel.set_count);
	for (uint32 set = 0; set < kernel.set_count; set++)
		kernel.cost[set] = Min(weight[kernel.origin[set]], 2 * unit) / unit;
	return kernel;
}

void
mr_cover_kernel_free(MrCoverKernel *kernel)
{
	mr_graph_free(&kernel->graph);
	mr_free(kernel->cost);
	mr_free(kernel->origin);
}

double
mr_cover_cost(const MrCoverKernel *kernel, const bool *chosen)
{
	double cost = 0;

	for (uint32 set = 0; set < kernel->set_count; set++)
		cost += chosen[set] ? kernel->cost[set] : 0;
	return cost;
}

void
mr_drop_redundant(const MrCoverKernel *kernel, bool *chosen)
{
	const MrGraph *graph = &kernel->graph;
	uint32 *covering = mr_array0(kernel->budget, uint32, graph->vertex_count);
	uint64 *order = mr_array(kernel->budget, uint64, kernel->set_count);
	uint32 count = 0;

	for (uint32 set = 0; set < kernel->set_count; set++)
	{
		CHECK_FOR_INTERRUPTS();
		if (!chosen[set])
			continue;
		order[count++] = mr_sort_key(~mr_shorten(kernel->cost[set]), set);
		mr_foreach_arc (arc, graph, set)
			covering[graph->neighbor[arc]]++;
	}
	mr_sort(kernel->budget, order, NULL, count);
	for (uint32 i = 0; i < count; i++)
		chosen[(uint32) order[i]] =
			!mr_drop_if_redundant(covering, graph->neighbor + graph->first[(uint32) order[i]],
								  mr_degree(graph, (uint32) order[i]));
	mr_free(order);
	mr_free(covering);
}
