/*
 * merge.h
 *	  The better parts of two independent sets.
 */
#ifndef MR_INDEPENDENT_SET_MERGE_H
#define MR_INDEPENDENT_SET_MERGE_H

#include "core/numbers/sum.h"
#include "problems/independent_set/kernel/subgraph.h"

#define MR_MERGE_BYTES (sizeof(MrSum) + sizeof(uint32))

/* Brings into "in_set" those parts of "offer" that outweigh what they displace, if any. */
extern bool mr_merge_sets(const MrSubgraph *subgraph, const bool *offer, bool *in_set);

#endif
