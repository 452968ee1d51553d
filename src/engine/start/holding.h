/*
 * holding.h
 *	  Decides after the census whether to hold every edge in memory.
 */
#ifndef MR_HOLDING_H
#define MR_HOLDING_H

#include "engine/start.h"

/* If it does, degrees and run->totals.edge_rows count each pair once. */
extern void mr_consider_holding(MrRun *run, const MrCensusPlan *plan);

#endif
