/*
 * core.c
 *	  Takes away one colour after another, searching only where a colour is hard to find.
 *
 * With k colours only the k-core matters: the vertices peeled before it can
 * always be coloured afterwards, in reverse (Matula and Beck, 1983).
 */
#include "postgres.h"

#include "problems/coloring/vertex/search/core.h"

MrGraph
mr_graph_of(MrBudget *budget, const MrNeighbors *neighbors)
{
	uint32 count = neighbors->vertex_count;
	MrGraph graph = {count, mr_array(budget, uint32, count + 1), neighbors->held, NULL};

	for (uint32 v = 0; v <= count; v++)
		graph.first[v] = (uint32) neighbors->first[v];
	return graph;
}

MrNeighbors
mr_induce(MrBudget *budget, MrNeighbors *neighbors, const uint32 *number)
{
	MrNeighbors part = {0};
	int64 most_arcs = 0;

	for (uint32 v = 0; v < neighbors->vertex_count; v++)
	{
		part.vertex_count += number[v] != MR_NONE;
		most_arcs += number[v] != MR_NONE ? mr_neighbor_count(neighbors, v) : 0;
	}
	most_arcs = Min(most_arcs, (int64) part.vertex_count * part.vertex_count);
	part.first = mr_array0(budget, int64, part.vertex_count + 1);
	part.held = mr_array(budget, uint32, most_arcs + 1);
	for (uint32 v = 0; v < neighbors->vertex_count; v++)
	{
		const uint32 *list;

		if (number[v] == MR_NONE)
			continue;
		CHECK_FOR_INTERRUPTS();
		list = mr_neighbors_of(neighbors, v);
		for (uint32 i = 0, count = mr_neighbor_count(neighbors, v); i < count; i++)
		{
			part.held[part.arc_count] = number[list[i]];
			part.arc_count += number[list[i]] != MR_NONE;
		}
		part.first[number[v] + 1] = part.arc_count;
		part.max_degree = Max(part.max_degree, mr_neighbor_count(&part, number[v]));
	}
	part.held = mr_resize_array(budget, part.held, uint32, part.arc_count);
	return part;
}

MrCores
mr_cores_create(MrBudget *budget, MrNeighbors *neighbors)
{
	MrCores cores = {.budget = budget,
					 .graph = mr_graph_of(budget, neighbors),
					 .neighbors = neighbors,
					 .order = mr_array(budget, uint32, neighbors->vertex_count),
					 .core = mr_array(budget, uint32, neighbors->vertex_count)};

	mr_peel(budget, &cores.graph, cores.order, cores.core);
	return cores;
}

void
mr_cores_free(MrCores *cores)
{
	mr_free(cores->graph.first);
	mr_free(cores->order);
	mr_free(cores->core);
}

/* Numbers the vertices of the core; or all, if a copy of its arcs would not fit.  Returns how many.
 */
static uint32
number_core(const MrCores *cores, uint32 colors, uint32 *number)
{
	uint32 count = cores->graph.vertex_count;
	int64 bytes = count * MR_CORE_VERTEX_BYTES;
	uint32 kept = 0;

	for (uint32 v = 0; v < count; v++)
		bytes +=
			cores->core[v] >= colors ? mr_degree(&cores->graph, v) * (int64) sizeof(uint32) : 0;
	if (bytes > mr_room(cores->budget))
		colors = 0;
	for (uint32 v = 0; v < count; v++)
		number[v] = cores->core[v] >= colors ? kept++ : MR_NONE;
	return kept;
}

static bool
search_core(const MrCores *cores, const uint32 *number, uint32 core_count, MrColorSearch search,
			MrAttempt attempt)
{
	MrNeighbors part;
	MrGraph graph;
	bool is_colored;

	if (core_count == cores->graph.vertex_count)
		return search(&attempt);
	part = mr_induce(cores->budget, cores->neighbors, number);
	graph = mr_graph_of(cores->budget, &part);
	attempt.graph = &graph;
	is_colored = mr_spend(attempt.steps, part.arc_count) && (core_count == 0 || search(&attempt));
	mr_free(graph.first);
	mr_neighbors_free(&part);
	return is_colored;
}

static void
adopt(const MrCores *cores, const uint32 *number, const MrAttempt *attempt, MrColoring *coloring)
{
	const MrGraph *graph = &cores->graph;
	MrPalette palette = mr_palette_create(cores->budget, graph->vertex_count);

	for (uint32 v = 0; v < graph->vertex_count; v++)
		coloring->color[v] = number[v] == MR_NONE ? 0 : attempt->color[number[v]];
	for (uint32 i = graph->vertex_count; i-- > 0;)
	{
		uint32 v = cores->order[i];

		if (number[v] == MR_NONE)
			coloring->color[v] = mr_first_fit(
				&palette, coloring->color, graph->neighbor + graph->first[v], mr_degree(graph, v));
	}
	mr_free(palette.seen_by);
	mr_close_gaps(cores->budget, coloring, graph->vertex_count, attempt->colors);
}

/* The attempt starts from the colouring without the class that has the fewest vertices in the core.
 */
static void
drop_smallest_class(const MrCores *cores, const uint32 *number, const MrColoring *coloring,
					uint32 *color)
{
	uint32 *size = mr_array0(cores->budget, uint32, coloring->count + 1);
	uint32 smallest = 1;

	for (uint32 v = 0; v < cores->graph.vertex_count; v++)
		size[coloring->color[v]] += number[v] != MR_NONE;
	for (uint32 c = 2; c <= coloring->count; c++)
		smallest = size[c] < size[smallest] ? c : smallest;
	for (uint32 v = 0; v < cores->graph.vertex_count; v++)
	{
		uint32 old = coloring->color[v];

		if (number[v] != MR_NONE)
			color[number[v]] = old == smallest ? 0 : old - (old > smallest);
	}
	mr_free(size);
}

void
mr_take_colors_away(const MrCores *cores, MrColorSearch search, uint32 enough, MrSteps steps,
					MrRandom *random, MrColoring *coloring)
{
	uint32 count = cores->graph.vertex_count;
	uint32 *number = mr_array(cores->budget, uint32, count);
	MrAttempt attempt = {.budget = cores->budget,
						 .graph = &cores->graph,
						 .color = mr_array(cores->budget, uint32, count),
						 .steps = &steps,
						 .random = random};

	while (coloring->count > Max(enough, 1) && mr_spend(&steps, count))
	{
		uint32 core_count;

		attempt.colors = coloring->count - 1;
		core_count = number_core(cores, attempt.colors, number);
		drop_smallest_class(cores, number, coloring, attempt.color);
		if (!search_core(cores, number, core_count, search, attempt))
			break;
		adopt(cores, number, &attempt, coloring);
	}
	mr_free(attempt.color);
	mr_free(number);
}
