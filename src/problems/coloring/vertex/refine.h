/*
 * refine.h
 *	  Improves and bounds a vertex colouring.
 */
#ifndef MR_REFINE_COLORING_H
#define MR_REFINE_COLORING_H

#include "engine/run.h"
#include "problems/coloring/vertex/palette.h"

/* Replaces the colouring only by one with no more colours.  Returns a lower bound, from "bound" up.
 */
extern uint32 mr_refine_coloring(MrRun *run, MrNeighbors *neighbors, uint32 bound,
								 MrColoring *coloring);

#endif
