/*
 * incidence.c
 *	  An edge colouring in memory: for each vertex, a table from colour to edge.
 */
#include "postgres.h"

#include "problems/coloring/edge/incidence.h"

MrIncidence
mr_incidence_create(MrBudget *budget, const MrEdgeRun *edges)
{
	uint32 most = edges->max_degree;
	MrIncidence state = {.vertex_count = edges->vertex_count,
						 .tables = mr_array(budget, MrColorTable, edges->vertex_count),
						 .color_limit = most + (edges->has_parallel_edges ? Max(most / 2, 1) : 1),
						 .palette = edges->fewest_colors};
	uint32 slot_count = 0;

	for (uint32 v = 0; v < edges->vertex_count; v++)
	{
		uint32 size = Min(edges->degree[v] + edges->degree[v] / 2 + 1, state.color_limit);

		state.tables[v] =
			(MrColorTable){.first = slot_count, .size = size, .cursor = 1, .spare = 1};
		slot_count += size;
	}
	state.slots = mr_array0(budget, MrSlot, slot_count);
	return state;
}

void
mr_incidence_free(MrIncidence *state)
{
	mr_free(state->slots);
	mr_free(state->tables);
}

/* The cursor never turns back, or a hub would go over its full colours again for every edge. */
uint32
mr_free_color(MrIncidence *state, uint32 vertex)
{
	MrColorTable *table = &state->tables[vertex];

	if (table->used >= state->palette)
		return state->palette + 1;
	if (table->spare <= state->palette && mr_is_free(state, vertex, table->spare))
		return table->spare;
	for (; table->cursor > state->palette || !mr_is_free(state, vertex, table->cursor);
		 state->steps.left--)
		table->cursor = table->cursor < state->palette ? table->cursor + 1 : 1;
	return table->cursor;
}

/* Later entries that could no longer be found past the gap are put in again. */
static uint32
erase(MrIncidence *state, uint32 vertex, uint32 color)
{
	MrColorTable *table = &state->tables[vertex];
	MrSlot *slots = state->slots + table->first;
	MrSlot *slot = mr_slot_for(state, vertex, color);
	uint32 link = slot->link;

	slot->color = 0;
	table->spare = color;
	while (table->size < state->color_limit)
	{
		MrSlot moved;

		slot = slot + 1 < slots + table->size ? slot + 1 : slots;
		if (slot->color == 0)
			break;
		moved = *slot;
		slot->color = 0;
		*mr_slot_for(state, vertex, moved.color) = moved;
	}
	return link;
}

MrHalfEdge
mr_unpaint(MrIncidence *state, uint32 vertex, uint32 color)
{
	uint32 link = erase(state, vertex, color);

	(void) erase(state, link >> 1, color);
	state->tables[vertex].used--;
	state->tables[link >> 1].used--;
	return (MrHalfEdge){vertex, link};
}

uint32
mr_chain_end(MrIncidence *state, uint32 vertex, uint32 color, uint32 other)
{
	for (uint32 both = color ^ other; !mr_is_free(state, vertex, color); color ^= both)
	{
		(void) mr_spend(&state->steps, 1);
		vertex = mr_slot_for(state, vertex, color)->link >> 1;
	}
	return vertex;
}

/* Returns the vertex at the edge's other end. */
static uint32
recolor_end(MrIncidence *state, uint32 vertex, uint32 color, uint32 other)
{
	uint32 link = erase(state, vertex, color);

	*mr_slot_for(state, vertex, other) = (MrSlot){other, link};
	return link >> 1;
}

void
mr_flip_chain(MrIncidence *state, uint32 vertex, uint32 color, uint32 other)
{
	uint32 both = color ^ other;
	uint32 next = recolor_end(state, vertex, color, other);

	for (; !mr_is_free(state, next, color ^ both); color ^= both)
	{
		MrSlot *in = mr_slot_for(state, next, color);
		MrSlot *out = mr_slot_for(state, next, color ^ both);
		uint32 link = out->link;

		(void) mr_spend(&state->steps, 1);
		out->link = in->link;
		in->link = link;
		next = link >> 1;
	}
	(void) recolor_end(state, next, color, color ^ both);
}

/* Colours are renamed as they come, since some of the palette may have gone out of use. */
void
mr_write_colors(MrBudget *budget, const MrIncidence *state, MrEdgeColoring *coloring)
{
	uint32 *renamed = mr_array0(budget, uint32, state->palette + 1);

	for (uint32 v = 0; v < state->vertex_count; v++)
	{
		for (uint32 i = 0; i < state->tables[v].size; i++)
		{
			MrSlot slot = state->slots[state->tables[v].first + i];

			CHECK_FOR_INTERRUPTS();
			if (slot.color == 0 || (slot.link & 1))
				continue;
			if (renamed[slot.color] == 0)
				renamed[slot.color] = ++coloring->count;
			mr_tape_write(coloring->tape, &(MrColoredEdge){v, slot.link >> 1, renamed[slot.color]},
						  sizeof(MrColoredEdge));
		}
	}
	mr_free(renamed);
}
