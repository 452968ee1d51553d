/*
 * incidence.h
 *	  An edge colouring in memory: for each vertex, a table from colour to edge.
 */
#ifndef MR_INCIDENCE_H
#define MR_INCIDENCE_H

#include "core/hash.h"
#include "core/steps.h"
#include "problems/coloring/edge/edge_tape.h"

typedef struct MrSlot
{
	uint32 color; /* 0 if empty */
	uint32 link;  /* the neighbour, and below it a bit for "this vertex is the target" */
} MrSlot;

typedef struct MrColorTable
{
	uint32 first; /* slot */
	uint32 size;
	uint32 used;
	uint32 cursor; /* goes round the palette in search of a free colour */
	uint32 spare;  /* a colour that may well be free, such as the last to be given up */
} MrColorTable;

typedef struct MrIncidence
{
	uint32 vertex_count;
	MrColorTable *tables;
	MrSlot *slots;
	uint32 color_limit; /* Vizing's bound, or with parallel edges Shannon's */
	uint32 palette;		/* the highest colour allowed so far */
	MrRandom random;
	MrSteps steps; /* only a search minds them */
} MrIncidence;

/* An edge, as seen from one of its ends. */
typedef struct MrHalfEdge
{
	uint32 vertex;
	uint32 link;
} MrHalfEdge;

/* Tables are two thirds full.  With parallel edges, the colours may be nearly as many as they. */
#define MR_INCIDENCE_EDGE_BYTES ((int64) (3 * sizeof(MrSlot)))
#define MR_INCIDENCE_VERTEX_BYTES ((int64) (sizeof(MrColorTable) + sizeof(MrSlot)))

static inline MrHalfEdge
mr_other_half(MrHalfEdge edge)
{
	return (MrHalfEdge){edge.link >> 1, edge.vertex << 1 | (~edge.link & 1)};
}

/* A table with a slot for every colour needs no hashing. */
static inline MrSlot *
mr_slot_for(const MrIncidence *state, uint32 vertex, uint32 color)
{
	const MrColorTable *table = &state->tables[vertex];
	MrSlot *slots = state->slots + table->first;
	uint32 at;

	if (table->size == state->color_limit)
		return &slots[color - 1];
	at = mr_scale(color * MR_GOLDEN, table->size);
	while (slots[at].color != 0 && slots[at].color != color)
		at = at + 1 < table->size ? at + 1 : 0;
	return &slots[at];
}

static inline bool
mr_is_free(const MrIncidence *state, uint32 vertex, uint32 color)
{
	return mr_slot_for(state, vertex, color)->color == 0;
}

static inline void
mr_paint(MrIncidence *state, MrHalfEdge edge, uint32 color)
{
	MrHalfEdge other = mr_other_half(edge);

	*mr_slot_for(state, edge.vertex, color) = (MrSlot){color, edge.link};
	*mr_slot_for(state, other.vertex, color) = (MrSlot){color, other.link};
	state->tables[edge.vertex].used++;
	state->tables[other.vertex].used++;
}

/* With no edge coloured yet.  The degrees must have been counted. */
extern MrIncidence mr_incidence_create(MrBudget *budget, const MrEdgeRun *edges);
extern void mr_incidence_free(MrIncidence *state);

/* One past the palette if the vertex has every colour of it. */
extern uint32 mr_free_color(MrIncidence *state, uint32 vertex);

/* Takes the colour off the vertex's edge that has it, and returns that edge. */
extern MrHalfEdge mr_unpaint(MrIncidence *state, uint32 vertex, uint32 color);

/* The far end of the Kempe chain that leaves "vertex" by one colour and alternates with the other.
 */
extern uint32 mr_chain_end(MrIncidence *state, uint32 vertex, uint32 color, uint32 other);

/* Swaps the colours along that chain.  "color" must be in use at the vertex, and "other" free. */
extern void mr_flip_chain(MrIncidence *state, uint32 vertex, uint32 color, uint32 other);

/* Adds the edges to a colouring, in colours that it does not have yet. */
extern void mr_write_colors(MrBudget *budget, const MrIncidence *state, MrEdgeColoring *coloring);

#endif
