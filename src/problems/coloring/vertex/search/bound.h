/*
 * bound.h
 *	  Bounds a colouring by a clique.
 */
#ifndef MR_COLORING_BOUND_H
#define MR_COLORING_BOUND_H

#include "problems/coloring/vertex/palette.h"

/* Returns the size of the largest clique that it finds, or "known" if that is more. */
extern uint32 mr_find_clique_bound(MrBudget *budget, MrNeighbors *neighbors, uint32 known,
								   uint32 colors, MrSteps steps, MrRandom *random);

#endif
