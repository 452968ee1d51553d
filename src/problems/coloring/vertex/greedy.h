/*
 * greedy.h
 *	  Greedy colourings, which work as well when the neighbours are on a tape.
 */
#ifndef MR_GREEDY_COLORING_H
#define MR_GREEDY_COLORING_H

#include "problems/coloring/vertex/palette.h"

/*
 * Both leave the colouring alone unless they need no more colours, stop at "enough"
 * colours, and do nothing if there is no room.  The first makes one try whatever
 * the steps, and returns the size of a clique that it met.
 */
extern uint32 mr_try_dsatur(MrBudget *budget, MrNeighbors *neighbors, uint32 enough, MrSteps steps,
							MrRandom *random, MrColoring *coloring);
extern void mr_iterate_greedily(MrBudget *budget, MrNeighbors *neighbors, uint32 enough,
								MrSteps steps, MrRandom *random, MrColoring *coloring);

#endif
