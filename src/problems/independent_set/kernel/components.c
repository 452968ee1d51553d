/*
 * components.c
 *	  The connected parts of what the reductions leave of a kernel.
 *
 * Joining each vertex to a few neighbours forms most of the largest component,
 * whose other arcs need then never be read (Sutton, Ben-Nun and Barak, 2018).
 */
#include "postgres.h"

#include "miscadmin.h"

#include "problems/independent_set/kernel/components.h"
#include "core/graph/disjoint_sets.h"

/* More would cost as much as they save. */
#define SAMPLED_NEIGHBORS 2

static inline void
join_neighbors(const MrComponents *components, uint32 *parent, uint32 vertex, uint32 wanted)
{
	const MrGraph *graph = &components->kernel->graph;

	CHECK_FOR_INTERRUPTS();
	mr_foreach_arc (arc, graph, vertex)
	{
		if (components->weight[graph->neighbor[arc]] == 0)
			continue;
		mr_unite(parent, vertex, graph->neighbor[arc]);
		if (--wanted == 0)
			return;
	}
}

/* Returns each vertex's root.  The lowest vertex stands in for one of the largest component. */
static uint32 *
find_roots(const MrComponents *components)
{
	uint32 count = components->kernel->graph.vertex_count;
	uint32 *parent = mr_singletons(components->kernel->budget, count);
	uint32 lowest = MR_NONE;

	for (uint32 v = 0; v < count; v++)
	{
		if (components->weight[v] == 0)
			continue;
		lowest = Min(lowest, v);
		join_neighbors(components, parent, v, SAMPLED_NEIGHBORS);
	}
	for (uint32 v = 0; v < count; v++)
	{
		if (components->weight[v] > 0 && mr_root(parent, v) != lowest)
			join_neighbors(components, parent, v, PG_UINT32_MAX);
	}
	for (uint32 v = 0; v < count; v++)
		parent[v] = parent[parent[v]];
	return parent;
}

MrComponents
mr_find_components(const MrSubgraph *kernel, const double *weight)
{
	uint32 count = kernel->graph.vertex_count;
	MrComponents components = {.kernel = kernel,
							   .weight = weight,
							   .start = mr_array0(kernel->budget, uint32, count + 1),
							   .members = mr_array(kernel->budget, uint32, count),
							   .number = mr_array(kernel->budget, uint32, count)};
	uint32 *label = find_roots(&components);

	/* A root comes before its members, and so has traded its number for a label by then. */
	for (uint32 v = 0; v < count; v++)
	{
		components.number[v] = MR_NONE;
		if (weight[v] == 0)
			continue;
		label[v] = label[v] == v ? components.count++ : label[label[v]];
		components.number[v] = components.start[label[v] + 1]++;
	}
	for (uint32 c = 0; c < components.count; c++)
		components.start[c + 1] += components.start[c];
	for (uint32 v = 0; v < count; v++)
	{
		if (weight[v] > 0)
			components.members[components.start[label[v]] + components.number[v]] = v;
	}
	mr_free(label);
	return components;
}

void
mr_components_free(MrComponents *components)
{
	mr_free(components->number);
	mr_free(components->members);
	mr_free(components->start);
}

static MrGraph
copy_arcs(const MrComponents *components, const uint32 *members, uint32 count)
{
	const MrGraph *whole = &components->kernel->graph;
	MrGraph graph = {count, mr_array(components->kernel->budget, uint32, count + 1)};
	uint32 arcs = 0;

	for (uint32 i = 0; i < count; i++)
		arcs += mr_degree(whole, members[i]);
	graph.neighbor = mr_array(components->kernel->budget, uint32, arcs);
	arcs = 0;
	for (uint32 i = 0; i < count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		graph.first[i] = arcs;
		mr_foreach_arc (arc, whole, members[i])
		{
			graph.neighbor[arcs] = components->number[whole->neighbor[arc]];
			arcs += graph.neighbor[arcs] != MR_NONE;
		}
	}
	graph.first[count] = arcs;
	return graph;
}

/* A component that is the whole kernel borrows its arcs. */
MrSubgraph
mr_open_component(const MrComponents *components, uint32 component)
{
	const MrSubgraph *kernel = components->kernel;
	uint32 count = components->start[component + 1] - components->start[component];
	MrSubgraph subgraph = {kernel->budget, kernel->graph, mr_array(kernel->budget, double, count),
						   components->members + components->start[component]};

	for (uint32 i = 0; i < count; i++)
		subgraph.weight[i] = components->weight[subgraph.vertex[i]];
	if (count < kernel->graph.vertex_count)
		subgraph.graph = copy_arcs(components, subgraph.vertex, count);
	return subgraph;
}

void
mr_close_component(const MrComponents *components, MrSubgraph *subgraph)
{
	if (subgraph->graph.first != components->kernel->graph.first)
		mr_graph_free(&subgraph->graph);
	mr_free(subgraph->weight);
}
