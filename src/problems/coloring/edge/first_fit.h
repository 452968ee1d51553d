/*
 * first_fit.h
 *	  Colours the edges on a tape.
 */
#ifndef MR_REFINE_EDGE_COLORING_H
#define MR_REFINE_EDGE_COLORING_H

#include "problems/coloring/edge/vizing.h"

/* An empty colouring, for these edges. */
extern MrEdgeColoring mr_edge_coloring_create(MrBudget *budget, MrEdgeRun edges);

/* Colours all the edges, as Vizing does if they fit in memory. */
extern MrEdgeColoring mr_color_edges_together(MrBudget *budget, MrEdgeRun edges,
											  uint32 vertex_count, uint32 max_degree);

#endif
