/*
 * vizing.c
 *	  Edge colouring in memory, after Misra and Gries, "A constructive proof of
 *	  Vizing's theorem" (1992).
 *
 * An edge that no Kempe chain makes room for gets its colour by rotating a fan,
 * which may need colour Delta + 1.  Fans do not work among parallel edges: there
 * a short random walk takes their place, and then a new colour.
 */
#include "postgres.h"

#include "core/compat.h"
#include "core/graph/graph.h"
#include "problems/coloring/edge/kempe.h"
#include "problems/coloring/edge/vizing.h"

/* More moves mean fewer colours for parallel edges, but slow down input that needs them all. */
#define MOVES_BEFORE_NEW_COLOR 8

#define LOOK_AHEAD 8

typedef struct Fan
{
	MrSlot *spokes; /* a link from the hub, and the colour that it has */
	uint32 *place;	/* by vertex: its place among the spokes, or 0 */
} Fan;

int64
mr_vizing_bytes(const MrEdgeRun *edges)
{
	int64 colors = edges->has_parallel_edges ? 2 * (int64) edges->max_degree : 0;

	return mr_edge_count(edges) * MR_INCIDENCE_EDGE_BYTES +
		   edges->vertex_count * MR_VIZING_VERTEX_BYTES + colors * (int64) sizeof(uint32);
}

bool
mr_vizing_fits(const MrBudget *budget, const MrEdgeRun *edges)
{
	return mr_edge_count(edges) <= MR_MAX_GRAPH_EDGES && mr_vizing_bytes(edges) <= mr_room(budget);
}

/* Each spoke takes the colour of the next, and the last takes "color". */
static void
rotate_fan(MrIncidence *state, const Fan *fan, uint32 hub, uint32 last, uint32 color)
{
	for (uint32 i = 1; i <= last; i++)
	{
		(void) mr_unpaint(state, hub, fan->spokes[i].color);
		mr_paint(state, (MrHalfEdge){hub, fan->spokes[i - 1].link}, fan->spokes[i].color);
	}
	mr_paint(state, (MrHalfEdge){hub, fan->spokes[last].link}, color);
}

static void
color_by_fan(MrIncidence *state, const Fan *fan, MrHalfEdge edge)
{
	uint32 hub = edge.vertex;
	uint32 last = 0;
	uint32 repeated = 0;
	uint32 color;

	fan->spokes[0] = (MrSlot){0, edge.link};
	for (;;)
	{
		MrSlot next;

		CHECK_FOR_INTERRUPTS();
		color = mr_free_color(state, fan->spokes[last].link >> 1);
		next = *mr_slot_for(state, hub, color);
		if (next.color == 0 || (repeated = fan->place[next.link >> 1]) != 0)
			break;
		fan->spokes[++last] = next;
		fan->place[next.link >> 1] = last;
	}
	for (uint32 i = 1; i <= last; i++)
		fan->place[fan->spokes[i].link >> 1] = 0;
	if (repeated != 0)
	{
		fan->spokes[repeated].color = mr_free_color(state, hub);
		mr_flip_chain(state, hub, color, fan->spokes[repeated].color);
		if (mr_is_free(state, fan->spokes[repeated - 1].link >> 1, color))
			last = repeated - 1;
	}
	rotate_fan(state, fan, hub, last, color);
	state->palette = Max(state->palette, color);
}

/* With 1.5 Delta colours, Shannon's proof (1949) is one eviction and one chain, so the walk ends.
 */
static void
color_by_walk(MrIncidence *state, MrHalfEdge edge)
{
	for (int64 move = 0; move < MOVES_BEFORE_NEW_COLOR || state->palette == state->color_limit;
		 move++)
	{
		if (mr_color_after_move(state, &edge))
			return;
	}
	mr_paint(state, edge, ++state->palette);
}

MrIncidence
mr_color_by_vizing(MrBudget *budget, MrEdgeRun edges)
{
	MrIncidence state = mr_incidence_create(budget, &edges);
	Fan fan = {mr_array(budget, MrSlot, Min(edges.max_degree, edges.vertex_count) + 2),
			   mr_array0(budget, uint32, edges.vertex_count)};
	MrEdge chunk[MR_EDGE_CHUNK];

	for (int count; (count = mr_next_edges(&edges, chunk)) > 0;)
	{
		for (int i = 0; i < count; i++)
		{
			MrHalfEdge edge = {mr_source(chunk[i]), mr_target(chunk[i]) << 1};

			if (i + 2 * LOOK_AHEAD < count)
			{
				mr_prefetch(&state.tables[mr_low(chunk[i + 2 * LOOK_AHEAD])]);
				mr_prefetch(&state.tables[mr_high(chunk[i + 2 * LOOK_AHEAD])]);
				mr_prefetch(state.slots + state.tables[mr_low(chunk[i + LOOK_AHEAD])].first);
				mr_prefetch(state.slots + state.tables[mr_high(chunk[i + LOOK_AHEAD])].first);
			}
			if (mr_color_directly(&state, edge))
				continue;
			if (edges.has_parallel_edges)
				color_by_walk(&state, edge);
			else
				color_by_fan(&state, &fan, edge);
		}
	}
	mr_free(fan.place);
	mr_free(fan.spokes);
	return state;
}

void
mr_add_by_vizing(MrBudget *budget, MrEdgeRun edges, MrEdgeColoring *coloring)
{
	MrIncidence state = mr_color_by_vizing(budget, edges);

	mr_write_colors(budget, &state, coloring);
	mr_incidence_free(&state);
}
