/*
 * result.h
 *	  Turns a problem's vertices back into the user's ids, as rows.
 */
#ifndef MR_RESULT_H
#define MR_RESULT_H

#include "engine/run.h"

typedef struct MrResult MrResult;

/* The first "id_columns" result columns are ids.  Fails if their type cannot hold the input's. */
extern MrResult *mr_result_create(FunctionCallInfo fcinfo, const MrSource *source, int id_columns);
extern void mr_result_add(MrRun *run, MrResultRow row, int64 expected);

/* Hands the rows to the executor, and returns how many there are. */
extern int64 mr_result_finish(MrResult *result);

#endif
