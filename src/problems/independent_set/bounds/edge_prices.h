/*
 * edge_prices.h
 *	  Bounds from an induced subgraph.
 */
#ifndef MR_INDEPENDENT_SET_EDGE_PRICES_H
#define MR_INDEPENDENT_SET_EDGE_PRICES_H

#include "problems/independent_set/kernel/kernel.h"

extern uint32 mr_count_covering_cliques(const MrKernel *kernel);

/* Edge prices that no vertex's weight is exceeded by, as high as the steps allow; or none. */
extern MrEdges mr_pack_edges(const MrKernel *kernel, const double *weight, MrSteps steps);

#endif
