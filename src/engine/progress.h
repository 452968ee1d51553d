/*
 * progress.h
 *	  Shows a running call to other connections.  What a problem tells it is in run.h.
 */
#ifndef MR_PROGRESS_H
#define MR_PROGRESS_H

#include "engine/run.h"

typedef struct MrRunningCall
{
	int pid;
	Oid database;
	MrProgress progress;
} MrRunningCall;

/* These go around mr_run_begin and mr_run_end.  An error between them ends the showing too. */
extern void mr_progress_begin(MrRun *run);
extern void mr_progress_end(const MrRun *run);

/* Of MrRunningCall, in all connections, as of this transaction's first look at their activity. */
extern List *mr_running_calls(void);

#endif
