/*
 * margins.h
 *	  Proves without another scan that no edge outside a kernel is violated.
 */
#ifndef MR_MARGINS_H
#define MR_MARGINS_H

#include "engine/summaries/best.h"
#include "problems/matching/assignment/flow/network.h"

/* What a scan has shown about the edges that it left out.  Both are by vertex. */
typedef struct MrMargins
{
	double *price;	/* at that scan */
	double *margin; /* every such edge was at least this far from being violated */
} MrMargins;

#define MR_MARGIN_BYTES ((int64) (2 * sizeof(double)))

/* Takes over "price". */
extern MrMargins mr_note_margins(MrBudget *budget, uint32 count, double *price, const MrBest *best);
extern void mr_margins_free(MrMargins *margins);

/* Whether the network's prices have moved too little since then for any to be violated now. */
extern bool mr_margins_hold(const MrMargins *margins, const MrNetwork *network);

#endif
