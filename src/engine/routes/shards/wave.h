/*
 * wave.h
 *	  Has several senders of a Citus table run a round at once, and merges their summaries.
 */
#ifndef MR_WAVE_H
#define MR_WAVE_H

#include "engine/routes/route.h"
#include "engine/routes/shards/placements.h"

/* What this backend holds while that many senders get a broadcast, and each sends a summary. */
extern int64 mr_wave_bytes(int senders, int64 broadcast_bytes, int64 summary_bytes);

/*
 * Runs the senders within "memory", unless there is only one.  Returns senders for the shards
 * that are still unread: their summary was too large, or their node is down.
 */
extern List *mr_run_wave(const MrRoute *route, MrGathering *gathering, List *senders, int64 memory);

#endif
