/*
 * vizing.h
 *	  Edge colouring in memory.
 */
#ifndef MR_VIZING_H
#define MR_VIZING_H

#include "problems/coloring/edge/incidence.h"

/* Beside the tables: a fan and its index, and a new name for each colour. */
#define MR_VIZING_VERTEX_BYTES                                                                     \
	(MR_INCIDENCE_VERTEX_BYTES + (int64) (sizeof(MrSlot) + 2 * sizeof(uint32)))

/* What mr_color_by_vizing takes, and then mr_write_colors or mr_drop_last_color. */
extern int64 mr_vizing_bytes(const MrEdgeRun *edges);
extern bool mr_vizing_fits(const MrBudget *budget, const MrEdgeRun *edges);

/*
 * With Delta colours if the edges are bipartite, and otherwise at most Delta + 1,
 * or 1.5 Delta if some are parallel.  The degrees must have been counted.
 */
extern MrIncidence mr_color_by_vizing(MrBudget *budget, MrEdgeRun edges);

/* The same, added to a colouring in new colours. */
extern void mr_add_by_vizing(MrBudget *budget, MrEdgeRun edges, MrEdgeColoring *coloring);

#endif
