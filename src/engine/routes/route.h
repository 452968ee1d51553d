/*
 * route.h
 *	  How a round reaches the rows: here, on shards, or in a copy that was read once.
 */
#ifndef MR_ROUTE_H
#define MR_ROUTE_H

#include "engine/routes/aggregate.h"
#include "engine/routes/sql.h"
#include "input/source.h"

typedef enum MrRouteKind
{
	MR_ROUTE_LOCAL,
	MR_ROUTE_FDW,
	MR_ROUTE_CITUS,
	MR_ROUTE_SPOOL,
} MrRouteKind;

typedef struct MrRoute
{
	MrRouteKind kind;
	const MrSource *source;
	const char *schema; /* the extension's, quoted */
	SPIPlanPtr rows_plan;
	SPIPlanPtr round_plan;
	List *leaves;			/* through postgres_fdw: their oids, in the order of their tags */
	List *leaf_names;		/* for errors */
	Tuplestorestate *spool; /* NULL until the first scan has filled it */
	TupleDesc spool_columns;
} MrRoute;

extern MrRoute *mr_route_open(const MrSource *source, Oid schema);
extern void mr_route_close(MrRoute *route);

/* Runs a round: every row ends in the gathering's fold, or in a summary that it absorbs. */
extern void mr_route_fold(MrRoute *route, MrGathering *gathering);

/* Brings every row to a reader in this backend. */
extern void mr_route_stream(MrRoute *route, MrReader *reader);

/* The same for a relation that is only ever read once. */
extern void mr_stream_source(const MrSource *source, MrReader *reader);

/* Tells the user why a sharded table's rows have to travel. */
extern void mr_notice_reading_once(const MrRelation *relation, const char *reason,
								   const char *remedy);

#endif
