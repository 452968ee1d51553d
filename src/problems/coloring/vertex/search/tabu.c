/*
 * tabu.c
 *	  TabuCol (Hertz and de Werra, 1987, with the tenure of Galinier and Hao, 1999):
 *	  give every vertex a colour, and move vertices that clash until none does.
 */
#include "postgres.h"

#include "problems/coloring/vertex/search/tabu.h"

/* With fewer steps than this for each vertex and colour, the search would not get far. */
#define FEWEST_STEPS_PER_CELL 20

/* A move back is barred for a random number of moves, and more for each vertex that clashes. */
#define RANDOM_TENURE 10
#define TENURE_PERCENT_PER_CLASH 60

/* Rows are padded to whole blocks, so that the compiler can use vector instructions. */
#define BLOCK 8

/* What a move costs beside its arcs and its cells. */
#define MOVE_STEPS 24

typedef struct Tabu
{
	MrAttempt attempt;
	Size row_length;
	int16 *neighbors;	  /* by vertex and colour from 0: the neighbours that have it */
	uint32 *barred_until; /* likewise: a move's number */
	uint32 *clashing;
	uint32 *place; /* by vertex: in clashing[], or MR_NONE */
	uint32 clash_count;
	int64 clashes; /* edges */
} Tabu;

typedef struct Move
{
	int32 change;
	uint32 vertex;
	uint32 color;
	uint32 ties;
} Move;

static inline Size
cell_of(const Tabu *tabu, uint32 vertex, uint32 color)
{
	return vertex * tabu->row_length + color - 1;
}

static inline void
update_clashing(Tabu *tabu, uint32 vertex)
{
	bool clashes = tabu->neighbors[cell_of(tabu, vertex, tabu->attempt.color[vertex])] > 0;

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

static void
repaint(Tabu *tabu, uint32 vertex, uint32 to)
{
	const MrGraph *graph = tabu->attempt.graph;
	const uint32 *neighbor = graph->neighbor;
	uint32 *color = tabu->attempt.color;
	uint32 from = color[vertex];
	Size row_length = tabu->row_length;
	int16 *with_old = tabu->neighbors + cell_of(tabu, 0, from);
	int16 *with_new = tabu->neighbors + cell_of(tabu, 0, to);

	tabu->clashes += with_new[vertex * row_length] - with_old[vertex * row_length];
	color[vertex] = to;
	mr_foreach_arc (arc, graph, vertex)
	{
		uint32 u = neighbor[arc];

		with_old[u * row_length]--;
		with_new[u * row_length]++;
		if (unlikely(color[u] == from || color[u] == to))
			update_clashing(tabu, u);
	}
	update_clashing(tabu, vertex);
	tabu->attempt.steps->left -= mr_degree(graph, vertex);
}

static void
count_color(Tabu *tabu, uint32 vertex)
{
	const MrGraph *graph = tabu->attempt.graph;
	int16 *column = tabu->neighbors + cell_of(tabu, 0, tabu->attempt.color[vertex]);

	tabu->clashes += column[vertex * tabu->row_length];
	mr_foreach_arc (arc, graph, vertex)
		column[graph->neighbor[arc] * tabu->row_length]++;
	(void) mr_spend(tabu->attempt.steps, mr_degree(graph, vertex) + tabu->attempt.colors);
}

/* A vertex with no colour gets the one that clashes least. */
static void
complete_coloring(Tabu *tabu)
{
	uint32 count = tabu->attempt.graph->vertex_count;
	uint32 *color = tabu->attempt.color;

	for (uint32 v = 0; v < count; v++)
	{
		for (Size padding = tabu->attempt.colors; padding < tabu->row_length; padding++)
			tabu->neighbors[v * tabu->row_length + padding] = PG_INT16_MAX;
		tabu->place[v] = MR_NONE;
		if (color[v] != 0)
			count_color(tabu, v);
	}
	for (uint32 v = 0; v < count; v++)
	{
		const int16 *row = tabu->neighbors + cell_of(tabu, v, 1);

		if (color[v] != 0)
			continue;
		color[v] = 1;
		for (uint32 c = 2; c <= tabu->attempt.colors; c++)
			color[v] = row[c - 1] < row[color[v] - 1] ? c : color[v];
		count_color(tabu, v);
	}
	for (uint32 v = 0; v < count; v++)
		update_clashing(tabu, v);
}

static inline int16
lowest_in_row(const int16 *row, Size length)
{
	int16 lane[BLOCK];
	int16 lowest = PG_INT16_MAX;

	memcpy(lane, row, sizeof(lane));
	for (Size at = BLOCK; at < length; at += BLOCK)
	{
		for (int i = 0; i < BLOCK; i++)
			lane[i] = Min(lane[i], row[at + i]);
	}
	for (int i = 0; i < BLOCK; i++)
		lowest = Min(lowest, lane[i]);
	return lowest;
}

/* A move is allowed if it is not barred, or if it beats the fewest clashes so far. */
static inline void
consider_vertex(Tabu *tabu, uint32 vertex, uint32 number, int64 fewest, Move *best)
{
	int16 *row = tabu->neighbors + cell_of(tabu, vertex, 1);
	const uint32 *barred_until = tabu->barred_until + cell_of(tabu, vertex, 1);
	uint32 own = tabu->attempt.color[vertex] - 1;
	int32 now = row[own];

	row[own] = PG_INT16_MAX;
	if (lowest_in_row(row, tabu->row_length) - now <= best->change)
	{
		for (uint32 c = 0; c < tabu->attempt.colors; c++)
		{
			int32 change = row[c] - now;

			if (likely(change > best->change) || c == own ||
				(barred_until[c] > number && tabu->clashes + change >= fewest))
				continue;
			best->ties = change < best->change ? 1 : best->ties + 1;
			if (mr_random_below(tabu->attempt.random, best->ties) == 0)
				*best = (Move){change, vertex, c + 1, best->ties};
		}
		tabu->attempt.steps->left -= BLOCK + tabu->attempt.colors / 2;
	}
	row[own] = (int16) now;
}

static void
make_move(Tabu *tabu, uint32 number, int64 fewest)
{
	Move best = {PG_INT32_MAX, MR_NONE};

	for (uint32 i = 0; i < tabu->clash_count; i++)
		consider_vertex(tabu, tabu->clashing[i], number, fewest, &best);
	(void) mr_spend(tabu->attempt.steps,
					MOVE_STEPS + tabu->clash_count * (int64) (BLOCK + tabu->row_length / BLOCK));
	if (best.vertex == MR_NONE)
		return;
	tabu->barred_until[cell_of(tabu, best.vertex, tabu->attempt.color[best.vertex])] =
		number + 1 + mr_random_below(tabu->attempt.random, RANDOM_TENURE) +
		tabu->clash_count * TENURE_PERCENT_PER_CLASH / 100;
	repaint(tabu, best.vertex, best.color);
}

bool
mr_color_by_tabu(const MrAttempt *attempt)
{
	uint32 count = attempt->graph->vertex_count;
	Tabu tabu = {*attempt, TYPEALIGN(BLOCK, attempt->colors)};
	int64 cells = (int64) (count * tabu.row_length);
	int64 bytes =
		cells * (int64) (sizeof(int16) + sizeof(uint32)) + count * (int64) (2 * sizeof(uint32));
	int64 fewest = PG_INT64_MAX;

	if (bytes > mr_room(attempt->budget) || cells * FEWEST_STEPS_PER_CELL > attempt->steps->left ||
		mr_max_degree(attempt->graph) >= PG_INT16_MAX)
		return false;
	tabu.neighbors = mr_array0(attempt->budget, int16, cells);
	tabu.barred_until = mr_array0(attempt->budget, uint32, cells);
	tabu.clashing = mr_array(attempt->budget, uint32, count);
	tabu.place = mr_array(attempt->budget, uint32, count);
	complete_coloring(&tabu);
	for (uint32 move = 0; tabu.clashes > 0 && attempt->steps->left > 0 && move < PG_INT32_MAX;
		 move++)
	{
		fewest = Min(fewest, tabu.clashes);
		make_move(&tabu, move, fewest);
	}
	mr_free(tabu.place);
	mr_free(tabu.clashing);
	mr_free(tabu.barred_until);
	mr_free(tabu.neighbors);
	return tabu.clashes == 0;
}
