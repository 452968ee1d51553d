/*
 * fetch.h
 *	  Reads all the rows of a few sets into one word for each element.
 */
#ifndef MR_COVER_FETCH_H
#define MR_COVER_FETCH_H

#include "engine/run.h"

/* By element, from 0: a bit for each set that holds it.  There are at most MR_FEW_SETS. */
extern uint32 *mr_fetch_sets_of_elements(MrRun *run);

#endif
