/*
 * doubts.h
 *	  Tells the user when a call has probably misread its table.
 */
#ifndef MR_DOUBTS_H
#define MR_DOUBTS_H

#include "engine/run.h"

/* mrapprox.hints */
extern bool mr_hints;

/* For a call that has its answer, but has not ended.  "problem" is as in mr_last_run. */
extern void mr_voice_doubts(const MrRun *run, const char *problem);

#endif
