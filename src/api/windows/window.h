/*
 * window.h
 *	  What every window function does around its problem.
 */
#ifndef MR_WINDOW_H
#define MR_WINDOW_H

#include "api/windows/answers.h"

typedef struct MrWindowFunction
{
	const char *problem; /* as the reports name it */
	const char *method;

	/* Reads the partition with a function of input/input.h, and solves the problem. */
	void (*solve)(MrPartition *partition);
	MrAnswerKind answer;

	/* By position, as MrWindowRows has them.  The last is the seed. */
	const char *options[MR_MOST_ARGUMENTS];
	bool has_effort; /* just before the seed */
} MrWindowFunction;

/* Solves the partition at its first row.  On an error the report views are left empty. */
extern Datum mr_window_call(FunctionCallInfo fcinfo, const MrWindowFunction *function);

#endif
