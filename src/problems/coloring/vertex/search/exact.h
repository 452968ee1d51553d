/*
 * exact.h
 *	  The fewest colours for a tiny graph.
 */
#ifndef MR_EXACT_COLORING_H
#define MR_EXACT_COLORING_H

#include "problems/clique/clique.h"
#include "problems/coloring/vertex/palette.h"

/*
 * Lowers the colouring towards the fewest colours, and returns a lower bound on
 * them.  The two are equal unless the steps ran out.  "bound" is one already known.
 */
extern uint32 mr_color_exactly(const MrTinyGraph *graph, uint32 bound, MrSteps steps,
							   MrColoring *coloring);

/* A lower bound that counts vertices where a clique's does not. */
extern uint32 mr_fractional_bound(const MrTinyGraph *graph);

#endif
