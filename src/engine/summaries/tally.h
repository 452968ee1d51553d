/*
 * tally.h
 *	  The summary that adds up, for each vertex, a whole number from each of its neighbours.
 */
#ifndef MR_TALLY_H
#define MR_TALLY_H

#include "engine/summaries/summary.h"

extern const MrSummaryMethods mr_tally_summary;

/* Frees the summary, and returns its sums by vertex. */
extern uint64 *mr_tally_finish(void *summary);

#endif
