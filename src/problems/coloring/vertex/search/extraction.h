/*
 * extraction.h
 *	  Colours a dense graph by taking out one large independent set after another.
 */
#ifndef MR_EXTRACTION_H
#define MR_EXTRACTION_H

#include "problems/coloring/vertex/palette.h"

/* Whether the graph is of the kind that it helps, and there is room. */
extern bool mr_extraction_suits(const MrBudget *budget, const MrNeighbors *neighbors, uint32 colors,
								uint32 clique);

/* Replaces the colouring only by one with fewer colours. */
extern void mr_color_by_extraction(MrBudget *budget, MrNeighbors *neighbors, MrSteps steps,
								   MrRandom *random, MrColoring *coloring);

#endif
