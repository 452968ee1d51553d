/*
 * answers.h
 *	  Joins a solver's results to the rows of the partition.
 */
#ifndef MR_ANSWERS_H
#define MR_ANSWERS_H

#include "api/windows/partition.h"

/* An answer is an int32: a colour, 0 or 1 for a bool, or this. */
#define MR_NULL_ANSWER (-1)

typedef enum MrAnswerKind
{
	MR_IS_CHOSEN,	   /* every row of a vertex or set among the results */
	MR_IS_CHOSEN_PAIR, /* the first row that has a result's ends and weight */
	MR_VERTEX_COLOR,
	MR_EDGE_COLOR, /* each result goes to one row */
} MrAnswerKind;

/* An MrResultSink that writes to partition->results. */
extern void mr_spool_result(MrRun *run, MrResultRow row, int64 expected);

/* A tape with the answer for each row, in order.  Frees the partition's rows and results. */
extern MrTape *mr_answer_rows(MrPartition *partition, MrAnswerKind kind);

#endif
