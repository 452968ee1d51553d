/*
 * report.h
 *	  The record of the last call, behind the three report views.
 */
#ifndef MR_REPORT_H
#define MR_REPORT_H

#include "engine/run.h"

/* The row of mr_last_run.  The strings are constants, and NaN stands for NULL. */
typedef struct MrReport
{
	const char *problem;
	const char *method;
	int64 input_rows;
	int64 skipped_rows;
	int64 vertices;
	int64 result_rows;
	double objective;
	double bound;
	double guarantee;
	int64 rounds;
	int64 scans;
	int workers;
	int64 memory_budget;
	int64 peak_memory;
	int64 microseconds;
} MrReport;

extern void mr_forget_report(void);

/* "method" is a constant, or NULL. */
extern void mr_keep_report(const MrRun *run, const char *method, int64 result_rows,
						   TimestampTz start);

/* Its steps, for a caller that adds runs up.  The first leaves out what the run does not know. */
extern MrReport mr_report_of(const MrRun *run);
extern void mr_keep_scans(const MrRun *run);
extern void mr_publish_report(const MrReport *report);

#endif
