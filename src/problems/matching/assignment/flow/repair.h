/*
 * repair.h
 *	  Makes every edge of a kernel agree with the prices, whatever they are.
 */
#ifndef MR_REPAIR_H
#define MR_REPAIR_H

#include "problems/matching/assignment/flow/network.h"

/* Afterwards only the loads of vertices may be wrong, which shortest paths then correct. */
extern void mr_repair_edges(MrNetwork *network);

#endif
