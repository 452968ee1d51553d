/*
 * edge_prices.h
 *	  Prices for the edges that add up, at each vertex, to no more than its weight.
 *
 * No vertex cover weighs less than their sum.  "order" holds sort keys, and says
 * which vertices are served first.
 */
#ifndef MR_INDEPENDENT_SET_EDGE_PRICES_H
#define MR_INDEPENDENT_SET_EDGE_PRICES_H

#include "problems/independent_set/bounds/flow.h"

extern MrSteps mr_pricing_allowance(int effort, int64 pass_steps);

/* The sum alone, rounded up where all covers have whole weights.  0 if steps or room fall short. */
extern double mr_total_edge_price(const MrSubgraph *subgraph, const uint64 *order, MrSteps steps);

/*
 * Those of the subgraph's "edges" whose price is above 0, by the numbers of the graph
 * that it is part of; none unless the budget has "price_bytes" for each.
 */
extern MrEdges mr_price_edges(const MrSubgraph *subgraph, const MrEdges *edges, MrSteps steps,
							  int64 price_bytes);

#endif
