/*
 * refine.h
 *	  Improves and bounds a vertex colouring.
 */
#ifndef MR_REFINE_COLORING_H
#define MR_REFINE_COLORING_H

#include "problems/coloring/vertex/palette.h"

/* Replaces the colouring only by one with fewer colours.  Returns the size of a clique. */
extern uint32 mr_refine_coloring(MrBudget *budget, MrNeighbors *neighbors, int effort,
								 MrRandom *random, MrColoring *coloring);

#endif
