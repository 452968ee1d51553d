/*
 * report.h
 *	  The record of the last call, behind the three report views.
 */
#ifndef MR_REPORT_H
#define MR_REPORT_H

#include "engine/run.h"

extern void mr_forget_report(void);

/* "problem" and "method" must be constants; "method" may be NULL. */
extern void mr_keep_report(const MrRun *run, const char *problem, const char *method,
						   int64 result_rows, TimestampTz start);

#endif
