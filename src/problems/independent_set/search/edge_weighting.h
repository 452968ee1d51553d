/*
 * edge_weighting.h
 *	  A large independent set of a dense graph whose vertices weigh alike.
 */
#ifndef MR_INDEPENDENT_SET_EDGE_WEIGHTING_H
#define MR_INDEPENDENT_SET_EDGE_WEIGHTING_H

#include "problems/independent_set/kernel/subgraph.h"

/* Whether the graph is dense enough, and the budget has room. */
extern bool mr_suits_edge_weighting(const MrSubgraph *subgraph);

/* Starts from "in_set", and leaves there the largest set that it saw. */
extern void mr_weigh_edges(const MrSubgraph *subgraph, double passes, MrRandom *random,
						   bool *in_set);

#endif
