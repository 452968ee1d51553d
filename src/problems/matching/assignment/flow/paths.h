/*
 * paths.h
 *	  Solves a kernel by shortest augmenting paths.
 */
#ifndef MR_PATHS_H
#define MR_PATHS_H

#include "problems/matching/assignment/flow/network.h"

/* Makes the chosen edges optimal and the prices a proof of it.  Any start will do. */
extern void mr_solve_network(MrNetwork *network);

/*
 * Of all optimal prices, takes those that are lowest on the scarce side.  The chosen
 * edges and each node's parent arc are then enough to keep them from being any lower.
 */
extern void mr_take_extreme_prices(MrNetwork *network);

/* What each of the two allocates for a vertex. */
extern int64 mr_search_bytes(int limbs);

#endif
