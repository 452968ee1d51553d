/*
 * tabu.c
 *	  TabuCol (Hertz and de Werra): with one colour fewer, move vertices that
 *	  clash until none does.
 *
 * With k colours only the k-core matters: the vertices peeled before it can
 * always be coloured afterwards, in reverse.
 */
#include "postgres.h"

#include "problems/coloring/vertex/tabu.h"

/* With fewer steps than this for each vertex and colour, the search would not get far. */
#define LEAST_STEPS_PER_CELL 100

typedef struct Cell
{
	int32 neighbors; /* that have this colour */
	uint32 barred_until;
} Cell;

typedef struct Tabu
{
	const MrGraph *graph;
	MrRandom *random;
	MrSteps *steps;
	uint32 colors;
	uint32 *color;
	uint32 *row; /* by vertex: its row of cells, or MR_NONE outside the core */
	Cell *cells;
	uint32 *clashing;
	uint32 *place; /* by vertex: in clashing[], or MR_NONE */
	uint32 clash_count;
	int64 clashes; /* edges */
} Tabu;

/* Indexed by colour. */
static inline Cell *
cells_of(const Tabu *tabu, uint32 vertex)
{
	return tabu->cells + (Size) tabu->row[vertex] * (tabu->colors + 1);
}

static inline void
update_clashing(Tabu *tabu, uint32 vertex)
{
	bool clashes = cells_of(tabu, vertex)[tabu->color[vertex]].neighbors > 0;

	if (clashes && tabu->place[vertex] == MR_NONE)
	{
		tabu->place[vertex] = tabu->clash_count;
		tabu->clashing[tabu->clash_count++] = vertex;
	}
	else if (!clashes && tabu->place[vertex] != MR_NONE)
	{
		uint32 moved = tabu->clashing[--tabu->clash_count];

		tabu->clashing[tabu->place[vertex]] = moved;
		tabu->place[moved] = tabu->place[vertex];
		tabu->place[vertex] = MR_NONE;
	}
}

/* Colour 0 stands for none, and never clashes. */
static void
paint(Tabu *tabu, uint32 vertex, uint32 color)
{
	uint32 former = tabu->color[vertex];

	tabu->clashes +=
		cells_of(tabu, vertex)[color].neighbors - cells_of(tabu, vertex)[former].neighbors;
	tabu->color[vertex] = color;
	mr_foreach_arc (arc, tabu->graph, vertex)
	{
		uint32 u = tabu->graph->neighbor[arc];

		if (tabu->row[u] == MR_NONE)
			continue;
		cells_of(tabu, u)[former].neighbors -= former != 0;
		cells_of(tabu, u)[color].neighbors++;
		if (tabu->color[u] == former || tabu->color[u] == color)
			update_clashing(tabu, u);
	}
	update_clashing(tabu, vertex);
	(void) mr_spend(tabu->steps, 8 + 2 * (int64) mr_degree(tabu->graph, vertex));
}

static void
paint_start(Tabu *tabu, const uint32 *core, uint32 core_count, const uint32 *old_color)
{
	for (uint32 i = 0; i < core_count; i++)
	{
		if (old_color[core[i]] <= tabu->colors)
			paint(tabu, core[i], old_color[core[i]]);
	}
	for (uint32 i = 0; i < core_count; i++)
	{
		const Cell *cells = cells_of(tabu, core[i]);
		uint32 best = 1;

		if (tabu->color[core[i]] != 0)
			continue;
		for (uint32 color = 2; color <= tabu->colors; color++)
			best = cells[color].neighbors < cells[best].neighbors ? color : best;
		paint(tabu, core[i], best);
	}
}

/* The best move that is not barred, or that beats the fewest clashes so far. */
static void
make_move(Tabu *tabu, uint32 move, int64 fewest)
{
	int32 best_change = PG_INT32_MAX;
	uint32 best_vertex = MR_NONE;
	uint32 best_color = 0;
	uint32 ties = 0;

	for (uint32 i = 0; i < tabu->clash_count; i++)
	{
		uint32 v = tabu->clashing[i];
		const Cell *cells = cells_of(tabu, v);
		int32 now = cells[tabu->color[v]].neighbors;

		for (uint32 color = 1; color <= tabu->colors; color++)
		{
			int32 change = cells[color].neighbors - now;

			if (change > best_change || color == tabu->color[v] ||
				(cells[color].barred_until > move && tabu->clashes + change >= fewest))
				continue;
			ties = change < best_change ? 1 : ties + 1;
			best_change = change;
			if (mr_random_below(tabu->random, ties) == 0)
			{
				best_vertex = v;
				best_color = color;
			}
		}
	}
	(void) mr_spend(tabu->steps, (int64) tabu->clash_count * (tabu->colors + 4));
	if (best_vertex == MR_NONE)
		return;
	cells_of(tabu, best_vertex)[tabu->color[best_vertex]].barred_until =
		move + 1 + mr_random_below(tabu->random, 10) + tabu->clash_count * 3 / 5;
	paint(tabu, best_vertex, best_color);
}

static bool
color_core(MrBudget *budget, Tabu *tabu, const uint32 *core, uint32 core_count,
		   const uint32 *old_color)
{
	Size cell_count = (Size) core_count * (tabu->colors + 1);
	int64 fewest = PG_INT64_MAX;

	if ((int64) (cell_count * sizeof(Cell)) > mr_room(budget) ||
		(int64) cell_count * LEAST_STEPS_PER_CELL > tabu->steps->left)
		return false;
	tabu->cells = mr_array0(budget, Cell, cell_count);
	for (uint32 v = 0; v < tabu->graph->vertex_count; v++)
	{
		tabu->row[v] = tabu->place[v] = MR_NONE;
		tabu->color[v] = 0;
	}
	for (uint32 i = 0; i < core_count; i++)
		tabu->row[core[i]] = i;
	paint_start(tabu, core, core_count, old_color);
	for (uint32 move = 0; tabu->clashes > 0 && tabu->steps->left > 0 && move < PG_INT32_MAX; move++)
	{
		fewest = Min(fewest, tabu->clashes);
		make_move(tabu, move, fewest);
	}
	mr_free(tabu->cells);
	return tabu->clashes == 0;
}

/* Colours the peeled vertices, and closes any gaps. */
static void
adopt(MrBudget *budget, Tabu *tabu, const uint32 *peeled, uint32 peeled_count, MrColoring *coloring)
{
	const MrGraph *graph = tabu->graph;
	MrPalette palette = mr_palette_create(budget, graph->vertex_count);
	uint32 *renamed = mr_array0(budget, uint32, tabu->colors + 1);

	while (peeled_count-- > 0)
	{
		uint32 v = peeled[peeled_count];

		tabu->color[v] = mr_first_fit(&palette, tabu->color, graph->neighbor + graph->first[v],
									  mr_degree(graph, v));
	}
	coloring->count = 0;
	for (uint32 v = 0; v < graph->vertex_count; v++)
	{
		if (renamed[tabu->color[v]] == 0)
			renamed[tabu->color[v]] = ++coloring->count;
		coloring->color[v] = renamed[tabu->color[v]];
	}
	mr_free(renamed);
	mr_free(palette.seen_by);
}

void
mr_recolor_by_tabu(MrBudget *budget, const MrGraph *graph, uint32 least, MrSteps steps,
				   MrRandom *random, MrColoring *coloring)
{
	Size count = graph->vertex_count;
	uint32 *order = mr_array(budget, uint32, 6 * count);
	uint32 *core_number = order + count;
	Tabu tabu = {.graph = graph,
				 .random = random,
				 .steps = &steps,
				 .color = order + 2 * count,
				 .row = order + 3 * count,
				 .clashing = order + 4 * count,
				 .place = order + 5 * count};

	mr_peel(budget, graph, order, core_number);
	while (coloring->count > least && mr_spend(&steps, (int64) count))
	{
		uint32 peeled = 0;

		tabu.colors = coloring->count - 1;
		while (peeled < count && core_number[order[peeled]] < tabu.colors)
			peeled++;
		if (!color_core(budget, &tabu, order + peeled, (uint32) count - peeled, coloring->color))
			break;
		adopt(budget, &tabu, order, peeled, coloring);
	}
	mr_free(order);
}
