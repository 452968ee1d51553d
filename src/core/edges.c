/*
 * edges.c
 *	  Lists of edges.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/edges.h"
#include "core/sort.h"

MrEdges
mr_edges_create(MrBudget *budget, int64 capacity, bool weighted)
{
	return (MrEdges){.edge = mr_array(budget, MrEdge, capacity),
					 .weight = weighted ? mr_array(budget, double, capacity) : NULL};
}

void
mr_edges_resize(MrBudget *budget, MrEdges *edges, int64 capacity)
{
	edges->edge = mr_resize_array(budget, edges->edge, MrEdge, capacity);
	if (edges->weight)
		edges->weight = mr_resize_array(budget, edges->weight, double, capacity);
}

void
mr_edges_free(MrEdges *edges)
{
	mr_free(edges->edge);
	mr_free(edges->weight);
	*edges = (MrEdges){0};
}

void
mr_edges_normalize(MrBudget *budget, MrEdges *edges)
{
	MrEdges kept = {edges->edge, edges->weight, 0};

	mr_sort(budget, edges->edge, edges->weight, edges->count);
	for (int64 i = 0; i < edges->count; i++)
	{
		double weight = edges->weight ? edges->weight[i] : 0;

		CHECK_FOR_INTERRUPTS();
		if (kept.count > 0 && mr_pair(kept.edge[kept.count - 1]) == mr_pair(edges->edge[i]))
		{
			/* Of equal weights the first stays, so row order does not pick the direction. */
			if (!kept.weight || weight <= kept.weight[kept.count - 1])
				continue;
			kept.count--;
		}
		mr_edges_append(&kept, edges->edge[i], weight);
	}
	edges->count = kept.count;
}

int64
mr_edges_run_end(const MrEdges *edges, int64 start)
{
	int64 end = start;

	CHECK_FOR_INTERRUPTS();
	while (end < edges->count && mr_low(edges->edge[end]) == mr_low(edges->edge[start]))
		end++;
	return end;
}
