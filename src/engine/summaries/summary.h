/*
 * summary.h
 *	  What a scan keeps of its rows.
 *
 * A summary has a bounded size, and two of them merge to the same whatever the
 * order or the division of the rows.
 */
#ifndef MR_SUMMARY_H
#define MR_SUMMARY_H

#include "engine/summaries/wire/request.h"

/* A message holds its summaries in this order.  The census comes first, as it numbers the vertices.
 */
typedef enum MrSummaryKind
{
	MR_CENSUS,
	MR_SAMPLE,
	MR_BEST,
	MR_TALLY,
	MR_ROWS,
	MR_MATRIX,
	MR_SUMMARY_KINDS,
} MrSummaryKind;

/* How the sender of a message numbered its vertices. */
typedef struct MrNumbering
{
	uint32 count;
	uint32 *ours; /* by the sender's number; NULL if the two agree */
} MrNumbering;

/* A summary is this table of functions, and a line in fold.c. */
typedef struct MrSummaryMethods
{
	/* NULL if the request does not ask for this summary. */
	void *(*create)(MrBudget *budget, const MrRequest *request);
	void (*add)(void *summary, MrBatch *batch);

	/* Cuts it to its limit, before it is written or used.  NULL if it is never above that. */
	void (*trim)(void *summary);
	void (*write)(const void *summary, MrWriter *writer);

	/* Merges what another process wrote, which may be any bytes. */
	void (*absorb)(void *summary, MrCursor *cursor, MrNumbering *numbering);
} MrSummaryMethods;

#endif
