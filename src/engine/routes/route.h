/*
 * route.h
 *	  How a scan reaches the rows: here, on shards, or in a copy that was read once.
 */
#ifndef MR_ROUTE_H
#define MR_ROUTE_H

#include "utils/plancache.h"

#include "engine/routes/aggregate.h"
#include "engine/routes/sql.h"
#include "input/source.h"

typedef struct MrRoute MrRoute;

/* A route is this table of functions, and a line in choose.c. */
typedef struct MrRouteMethods
{
	/* Whether a relation's rows are on this route's servers.  NULL if it has none. */
	bool (*is_remote)(Oid relation);

	/* Gets ready, or returns false if this route cannot serve the source. */
	bool (*open)(MrRoute *route);

	/* Runs a round: every row ends in the gathering's fold, or in a summary that it absorbs. */
	void (*fold)(MrRoute *route, MrGathering *gathering);

	/* Brings every row to a reader in this backend. */
	void (*stream)(MrRoute *route, MrReader *reader);

	/* Whether "fold" serves a fold with a row sink too, which then needs no "stream". */
	bool folds_into_sink;

	/* NULL if the route holds nothing but memory. */
	void (*close)(MrRoute *route);
} MrRouteMethods;

struct MrRoute
{
	const MrRouteMethods *methods;
	const MrSource *source;
	const char *schema;	  /* the extension's, quoted */
	SPIPlanPtr rows_plan; /* selects the reader's three columns */
	bool has_remote_rows;
	double largest_share; /* for the request's field of that name */
	void *state;		  /* the methods' own */
};

extern const MrRouteMethods mr_local_route;
extern const MrRouteMethods mr_fdw_route;
extern const MrRouteMethods mr_citus_route;
extern const MrRouteMethods mr_key_spool_route;
extern const MrRouteMethods mr_row_spool_route;

typedef struct MrSlotReader
{
	MrReader *reader;
	bool knows_types;
} MrSlotReader;

/* An MrRowCallback whose argument is an MrSlotReader. */
extern void mr_read_slot(void *argument, TupleTableSlot *slot);

extern SPIPlanPtr mr_prepare_rows(const MrSource *source, int options);

/* For a query that calls our aggregate with the broadcast as $1. */
extern SPIPlanPtr mr_prepare_round(const char *query);

/* Methods that several routes have. */
extern void mr_stream_by_query(MrRoute *route, MrReader *reader);
extern void mr_fold_by_streaming(MrRoute *route, MrGathering *gathering);

/* Brings every row of a relation that is only ever read once, and flushes the reader. */
extern void mr_stream_source(const MrSource *source, MrReader *reader);

/* Tells the user why a sharded table's rows have to travel. */
extern void mr_notice_reading_once(const MrRelation *relation, const char *reason,
								   const char *remedy);

static inline CachedPlanSource *
mr_analysis_of(SPIPlanPtr plan)
{
	return linitial(SPI_plan_get_plan_sources(plan));
}

#endif
