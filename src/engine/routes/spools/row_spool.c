/*
 * row_spool.c
 *	  The route for rows that are read once: later scans read a copy of them.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"
#include "utils/tuplestore.h"

#include "engine/routes/route.h"

/* The least that a tuplestore works with; the budget has better uses. */
#define SPOOL_KB 64

typedef struct Spool
{
	Tuplestorestate *rows; /* NULL until the first scan */
	TupleDesc columns;
	MrSlotReader stream;
} Spool;

static bool
open_spool(MrRoute *route)
{
	route->state = palloc0(sizeof(Spool));
	return true;
}

static void
read_and_keep(void *argument, TupleTableSlot *slot)
{
	Spool *spool = argument;

	mr_read_slot(&spool->stream, slot);
	tuplestore_putvalues(spool->rows, spool->columns, slot->tts_values, slot->tts_isnull);
}

static void
replay(Spool *spool)
{
	TupleTableSlot *slot = MakeSingleTupleTableSlot(spool->columns, &TTSOpsMinimalTuple);
	MemoryContext caller = CurrentMemoryContext;
	MemoryContext scratch = AllocSetContextCreate(caller, "mrapprox row", ALLOCSET_DEFAULT_SIZES);

	tuplestore_rescan(spool->rows);
	while (tuplestore_gettupleslot(spool->rows, true, false, slot))
	{
		CHECK_FOR_INTERRUPTS();
		slot_getallattrs(slot);
		MemoryContextSwitchTo(scratch);
		mr_read_slot(&spool->stream, slot);
		MemoryContextSwitchTo(caller);
		MemoryContextReset(scratch);
	}
	ExecDropSingleTupleTableSlot(slot);
	MemoryContextDelete(scratch);
}

static void
stream_spool(MrRoute *route, MrReader *reader)
{
	Spool *spool = route->state;

	spool->stream = (MrSlotReader){reader};
	if (spool->rows)
	{
		replay(spool);
		return;
	}
	spool->rows = tuplestore_begin_heap(false, false, SPOOL_KB);
	spool->columns = CreateTupleDescCopy(mr_analysis_of(route->rows_plan)->resultDesc);
	mr_execute(route->rows_plan, NULL, read_and_keep, spool);
}

static void
close_spool(MrRoute *route)
{
	Spool *spool = route->state;

	if (spool->rows)
		tuplestore_end(spool->rows);
}

const MrRouteMethods mr_row_spool_route = {
	.open = open_spool, .fold = mr_fold_by_streaming, .stream = stream_spool, .close = close_spool};
