/*
 * bidding.h
 *	  Nearly solves a kernel by an auction, so that few and short paths are left to find.
 */
#ifndef MR_BIDDING_H
#define MR_BIDDING_H

#include "problems/matching/assignment/flow/network.h"

/* Sets the prices and chooses edges in a new network, unless that would not pay. */
extern void mr_hold_auction(MrNetwork *network);

#endif
