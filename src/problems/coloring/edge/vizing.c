/*
 * vizing.c
 *	  Edge colouring in memory, after Konig, and Misra and Gries.
 *
 * An edge takes a colour free at both ends, or gets one by swapping two colours
 * along a path.  That fails only round an odd cycle; then a fan is rotated, which
 * may need colour Delta + 1.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/compat.h"
#include "core/hash.h"
#include "problems/coloring/edge/vizing.h"

#define RANDOM_TRIES 24

/* Each vertex has a small hash table from colour to edge. */
typedef struct Slot
{
	uint32 color; /* 0 if empty */
	uint32 link;  /* the neighbour, and below it a bit for "this vertex is the target" */
} Slot;

typedef struct Table
{
	uint64 first;
	uint32 size;
	uint32 lowest_free; /* no lower colour is free */
} Table;

typedef struct Vizing
{
	Table *tables;
	Slot *slots;
	uint32 max_degree;
	uint32 palette; /* the highest colour allowed so far */
	MrRandom random;
	Slot *fan;		   /* a link from the hub, and the colour that it has */
	uint32 *fan_place; /* by vertex: its place in the fan, or 0 */
} Vizing;

/* A table with a slot for every colour needs no hashing. */
static inline uint32
home_of(const Vizing *state, const Table *table, uint32 color)
{
	return table->size > state->max_degree ? color - 1 : mr_scale(color * MR_GOLDEN, table->size);
}

static inline Slot *
slot_for(const Vizing *state, uint32 vertex, uint32 color)
{
	const Table *table = &state->tables[vertex];
	Slot *slots = state->slots + table->first;
	uint32 at = home_of(state, table, color);

	while (slots[at].color != 0 && slots[at].color != color)
		at = at + 1 < table->size ? at + 1 : 0;
	return &slots[at];
}

static inline bool
is_free(const Vizing *state, uint32 vertex, uint32 color)
{
	return slot_for(state, vertex, color)->color == 0;
}

static uint32
lowest_free(Vizing *state, uint32 vertex)
{
	Table *table = &state->tables[vertex];

	while (!is_free(state, vertex, table->lowest_free))
		table->lowest_free++;
	return table->lowest_free;
}

/* Later entries that could no longer be found past the hole are put in again. */
static void
erase(Vizing *state, uint32 vertex, uint32 color)
{
	Table *table = &state->tables[vertex];
	Slot *slots = state->slots + table->first;
	Slot *slot = slot_for(state, vertex, color);

	slot->color = 0;
	table->lowest_free = Min(table->lowest_free, color);
	while (table->size <= state->max_degree)
	{
		Slot moved;

		slot = slot + 1 < slots + table->size ? slot + 1 : slots;
		if (slot->color == 0)
			break;
		moved = *slot;
		slot->color = 0;
		*slot_for(state, vertex, moved.color) = moved;
	}
}

static inline void
paint(Vizing *state, uint32 vertex, uint32 link, uint32 color)
{
	*slot_for(state, vertex, color) = (Slot){color, link};
	*slot_for(state, link >> 1, color) = (Slot){color, vertex << 1 | (~link & 1)};
}

/* The far end of the path that leaves "vertex" by one colour and alternates with the other. */
static uint32
path_end(const Vizing *state, uint32 vertex, uint32 color, uint32 other)
{
	for (uint32 both = color ^ other; !is_free(state, vertex, color); color ^= both)
	{
		CHECK_FOR_INTERRUPTS();
		vertex = slot_for(state, vertex, color)->link >> 1;
	}
	return vertex;
}

static void
recolor_end(Vizing *state, uint32 vertex, uint32 color, uint32 other)
{
	uint32 link = slot_for(state, vertex, color)->link;

	erase(state, vertex, color);
	*slot_for(state, vertex, other) = (Slot){other, link};
}

/* Swaps the colours along that path.  "color" must be in use at the vertex, and "other" free. */
static void
flip_path(Vizing *state, uint32 vertex, uint32 color, uint32 other)
{
	uint32 both = color ^ other;
	uint32 next = slot_for(state, vertex, color)->link >> 1;

	recolor_end(state, vertex, color, other);
	for (; !is_free(state, next, color ^ both); color ^= both)
	{
		Slot *in = slot_for(state, next, color);
		Slot *out = slot_for(state, next, color ^ both);
		uint32 link = out->link;

		CHECK_FOR_INTERRUPTS();
		out->link = in->link;
		in->link = link;
		next = link >> 1;
	}
	recolor_end(state, next, color, color ^ both);
}

/* Each edge of the fan takes the colour of the next, and the last takes "color". */
static void
rotate_fan(Vizing *state, uint32 hub, uint32 last, uint32 color)
{
	for (uint32 i = 1; i <= last; i++)
	{
		erase(state, hub, state->fan[i].color);
		erase(state, state->fan[i].link >> 1, state->fan[i].color);
		paint(state, hub, state->fan[i - 1].link, state->fan[i].color);
	}
	paint(state, hub, state->fan[last].link, color);
}

static void
color_by_fan(Vizing *state, uint32 hub, uint32 link)
{
	uint32 last = 0;
	uint32 repeated = 0;
	uint32 color;

	state->fan[0] = (Slot){0, link};
	for (;;)
	{
		Slot next;

		CHECK_FOR_INTERRUPTS();
		color = lowest_free(state, state->fan[last].link >> 1);
		next = *slot_for(state, hub, color);
		if (next.color == 0 || (repeated = state->fan_place[next.link >> 1]) != 0)
			break;
		state->fan[++last] = next;
		state->fan_place[next.link >> 1] = last;
	}
	for (uint32 i = 1; i <= last; i++)
		state->fan_place[state->fan[i].link >> 1] = 0;
	if (repeated != 0)
	{
		state->fan[repeated].color = lowest_free(state, hub);
		flip_path(state, hub, color, state->fan[repeated].color);
		if (is_free(state, state->fan[repeated - 1].link >> 1, color))
			last = repeated - 1;
	}
	rotate_fan(state, hub, last, color);
	state->palette = Max(state->palette, color);
}

static uint32
find_common_color(Vizing *state, uint32 u, uint32 v)
{
	uint32 color = Max(lowest_free(state, u), lowest_free(state, v));

	for (int i = 0; i < RANDOM_TRIES; i++)
	{
		if (is_free(state, u, color) && is_free(state, v, color))
			return color;
		color = 1 + mr_random_below(&state->random, state->palette);
	}
	return 0;
}

static void
color_edge(Vizing *state, uint32 u, uint32 v)
{
	uint32 color = find_common_color(state, u, v);

	if (color == 0)
	{
		uint32 other = lowest_free(state, v);

		color = lowest_free(state, u);
		if (path_end(state, v, color, other) == u)
		{
			color_by_fan(state, u, v << 1);
			return;
		}
		if (!is_free(state, v, color))
			flip_path(state, v, color, other);
	}
	paint(state, u, v << 1, color);
}

uint32
mr_count_degrees(MrEdgeRun edges, uint32 vertex_count, uint32 *degree)
{
	MrEdge chunk[MR_EDGE_CHUNK];
	uint32 most = 0;

	memset(degree, 0, vertex_count * sizeof(uint32));
	for (int count; (count = mr_next_edges(&edges, chunk)) > 0;)
	{
		for (int i = 0; i < count; i++)
		{
			degree[mr_low(chunk[i])]++;
			degree[mr_high(chunk[i])]++;
		}
	}
	for (uint32 v = 0; v < vertex_count; v++)
		most = Max(most, degree[v]);
	return most;
}

static Vizing
prepare_tables(MrBudget *budget, MrEdgeRun edges, uint32 vertex_count)
{
	Vizing state = {.tables = mr_array(budget, Table, vertex_count),
					.fan_place = mr_array(budget, uint32, vertex_count)};
	uint64 slot_count = 0;

	state.palette = state.max_degree = mr_count_degrees(edges, vertex_count, state.fan_place);
	for (uint32 v = 0; v < vertex_count; v++)
	{
		uint32 degree = state.fan_place[v];

		state.tables[v] = (Table){slot_count, Min(degree + degree / 2, state.max_degree) + 1, 1};
		slot_count += state.tables[v].size;
		state.fan_place[v] = 0;
	}
	state.slots = mr_array0(budget, Slot, slot_count);
	state.fan = mr_array(budget, Slot, state.max_degree + 2);
	return state;
}

/* Colours are renamed as they come, since one of Delta + 1 may have gone out of use. */
static void
write_colors(MrBudget *budget, const Vizing *state, uint32 vertex_count, MrEdgeColoring *coloring)
{
	uint32 *renamed = mr_array0(budget, uint32, state->max_degree + 2);

	for (uint32 v = 0; v < vertex_count; v++)
	{
		CHECK_FOR_INTERRUPTS();
		for (uint32 i = 0; i < state->tables[v].size; i++)
		{
			Slot slot = state->slots[state->tables[v].first + i];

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

void
mr_color_by_vizing(MrBudget *budget, MrEdgeRun edges, uint32 vertex_count, MrEdgeColoring *coloring)
{
	Vizing state = prepare_tables(budget, edges, vertex_count);
	MrEdge chunk[MR_EDGE_CHUNK];

	for (int count; (count = mr_next_edges(&edges, chunk)) > 0;)
	{
		for (int i = 0; i < count; i++)
		{
			if (i + 8 < count)
			{
				mr_prefetch(state.slots + state.tables[mr_low(chunk[i + 8])].first);
				mr_prefetch(state.slots + state.tables[mr_high(chunk[i + 8])].first);
			}
			color_edge(&state, mr_source(chunk[i]), mr_target(chunk[i]));
		}
	}
	write_colors(budget, &state, vertex_count, coloring);
	mr_free(state.fan);
	mr_free(state.slots);
	mr_free(state.fan_place);
	mr_free(state.tables);
}
