/*
 * palette.h
 *	  A vertex colouring, and the lowest colour that a vertex can take.
 */
#ifndef MR_PALETTE_H
#define MR_PALETTE_H

#include "core/graph/neighbors.h"
#include "core/steps.h"

typedef struct MrColoring
{
	uint32 *color; /* from 1; 0 for none yet */
	uint32 count;  /* every colour up to it is in use */
} MrColoring;

/* Finds the lowest colour that none of some neighbours has. */
typedef struct MrPalette
{
	uint32 *seen_by; /* by colour */
	uint32 turn;
} MrPalette;

static inline uint32
mr_first_fit(MrPalette *palette, const uint32 *color, const uint32 *neighbors, uint32 count)
{
	uint32 turn = ++palette->turn;
	uint32 lowest = 1;

	CHECK_FOR_INTERRUPTS();
	for (uint32 i = 0; i < count; i++)
		palette->seen_by[color[neighbors[i]]] = turn;
	while (palette->seen_by[lowest] == turn)
		lowest++;
	return lowest;
}

static inline MrPalette
mr_palette_create(MrBudget *budget, uint32 vertex_count)
{
	return (MrPalette){mr_array0(budget, uint32, vertex_count + 2), 0};
}

/* Renames colours up to "highest", some perhaps unused, to leave no gaps; and counts them. */
static inline void
mr_close_gaps(MrBudget *budget, MrColoring *coloring, uint32 vertex_count, uint32 highest)
{
	uint32 *renamed = mr_array0(budget, uint32, highest + 1);

	coloring->count = 0;
	for (uint32 v = 0; v < vertex_count; v++)
	{
		if (renamed[coloring->color[v]] == 0)
			renamed[coloring->color[v]] = ++coloring->count;
		coloring->color[v] = renamed[coloring->color[v]];
	}
	mr_free(renamed);
}

/* Takes over "other" if it has fewer colours, and frees it. */
static inline void
mr_keep_better(MrColoring *best, MrColoring other, uint32 vertex_count)
{
	if (other.count < best->count)
	{
		memcpy(best->color, other.color, vertex_count * sizeof(uint32));
		best->count = other.count;
	}
	mr_free(other.color);
}

#endif
