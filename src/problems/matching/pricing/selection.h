/*
 * selection.h
 *	  What a pricing scan brings, chosen from a list in memory.
 */
#ifndef MR_MATCHING_SELECTION_H
#define MR_MATCHING_SELECTION_H

#include "core/edges.h"

typedef struct MrSelection
{
	const double *price;
	const uint32 *quota; /* by vertex: so many of its edges of greatest reduced weight */
	int64 random_edges;	 /* and about so many of those that outweigh their prices */
	uint64 salt;
} MrSelection;

/*
 * "all" is normalized, and so is the result.  No edge at v that is left out has a
 * reduced weight above threshold[v], which may be -infinity.
 */
extern MrEdges mr_select_edges(MrBudget *budget, uint32 vertex_count, const MrEdges *all,
							   const MrSelection *wanted, double *threshold);

#endif
