/*
 * tabu.h
 *	  TabuCol.
 */
#ifndef MR_TABU_H
#define MR_TABU_H

#include "problems/coloring/vertex/palette.h"

/* Takes away one colour after another, down to "least". */
extern void mr_recolor_by_tabu(MrBudget *budget, const MrGraph *graph, uint32 least, MrSteps steps,
							   MrRandom *random, MrColoring *coloring);

#endif
