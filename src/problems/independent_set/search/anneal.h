/*
 * anneal.h
 *	  A heavy independent set by simulated annealing.
 */
#ifndef MR_INDEPENDENT_SET_ANNEAL_H
#define MR_INDEPENDENT_SET_ANNEAL_H

#include "core/steps.h"
#include "problems/independent_set/kernel/subgraph.h"

#define MR_ANNEAL_BYTES (sizeof(int64) + sizeof(uint32))

/*
 * Starts from "in_set", filled up at random, and leaves there the best set that
 * it saw.  It goes by "weight", and passes over the vertices that have none.
 */
extern void mr_anneal(const MrSubgraph *subgraph, const uint32 *weight, double passes,
					  MrRandom *random, bool *in_set);

#endif
