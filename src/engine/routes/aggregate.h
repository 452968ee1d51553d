/*
 * aggregate.h
 *	  The link between a scan in this backend and the aggregate that its query runs.
 */
#ifndef MR_AGGREGATE_H
#define MR_AGGREGATE_H

#include "engine/routes/sql.h"
#include "engine/summaries/fold.h"

/*
 * Citus passes on only the text of an error.  With this as its last argument, a
 * shard's aggregate adds the mark, the SQLSTATE and the hint to that text.
 */
#define MR_TAG_SQLSTATE_IN_MESSAGE (-1)
#define MR_SQLSTATE_MARK " -- SQLSTATE "

typedef struct MrGathering
{
	MrFold *fold;
	const bytea *broadcast;
	int workers; /* the most that one query launched */
	int summaries;
	int broadcasts; /* where the route counts them */
	int64 bytes_received;
} MrGathering;

/* Runs a plan whose $1 is the broadcast.  Our aggregate in it feeds the gathering. */
extern void mr_execute_round(SPIPlanPtr plan, MrGathering *gathering, MrRowCallback callback,
							 void *argument);

/* Merges a worker's or a shard's summary. */
extern void mr_gather(MrGathering *gathering, const bytea *summary);

#endif
