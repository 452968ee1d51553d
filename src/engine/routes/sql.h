/*
 * sql.h
 *	  Runs generated SQL through SPI, a row at a time, under the call's snapshot.
 */
#ifndef MR_SQL_H
#define MR_SQL_H

#include "executor/spi.h"

/* The slot is deformed.  Whatever the callback leaks is freed before long. */
typedef void (*MrRowCallback)(void *argument, TupleTableSlot *slot);

typedef struct MrSetting
{
	const char *name;
	const char *value;
} MrSetting;

/* Returns the level at which AtEOXact_GUC undoes them. */
extern int mr_apply_settings(const MrSetting *settings, int count);

extern SPIPlanPtr mr_prepare(const char *query, int parameter_count, Oid *types, int options);

/* Makes the generic plan, which every later execution then runs. */
extern const PlannedStmt *mr_plan_now(SPIPlanPtr plan);

/* What the planner expects of a query without parameters, if it had no workers. */
extern void mr_estimate(SPIPlanPtr plan, double *rows, double *cost);
extern void mr_execute(SPIPlanPtr plan, const Datum *parameters, MrRowCallback callback,
					   void *argument);
extern void mr_execute_without_workers(SPIPlanPtr plan, const Datum *parameters,
									   MrRowCallback callback, void *argument);

/* For a query about the catalogs that takes an oid: its one boolean. */
extern bool mr_ask(const char *query, Oid oid);

#endif
