/*
 * balance.h
 *	  Evens out the sizes of the colour classes.
 */
#ifndef MR_BALANCE_H
#define MR_BALANCE_H

#include "problems/coloring/vertex/palette.h"

/* Keeps the number of colours.  Only vertices whose fixed[] is MR_NONE move; it may be NULL. */
extern void mr_balance_classes(MrBudget *budget, MrNeighbors *neighbors, const uint32 *fixed,
							   int effort, MrRandom *random, MrColoring *coloring);

#endif
