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

#endif
