/*
 * route.c
 *	  Chooses how rounds reach the rows, and runs those that stay on this server.
 */
#include "postgres.h"

#include "catalog/dependency.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_proc.h"
#include "commands/extension.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/plancache.h"
#include "utils/regproc.h"
#include "utils/tuplestore.h"

#include "engine/routes/shards/citus.h"
#include "engine/routes/shards/fdw.h"

#define SPOOL_KB 64

typedef struct Stream
{
	MrReader *reader;
	bool knows_types;
	MrRoute *spooling; /* the route whose spool gets a copy, or NULL */
} Stream;

static SPIPlanPtr
prepare_rows(const MrSource *source)
{
	return mr_prepare(
		psprintf("SELECT %s FROM %s", mr_source_select_list(source), mr_source_from_list(source)),
		0, NULL, 0);
}

static CachedPlanSource *
analysis_of(SPIPlanPtr plan)
{
	return linitial(SPI_plan_get_plan_sources(plan));
}

static bool
has_foreign_rows(Oid relation)
{
	ListCell *cell;

	foreach (cell, find_all_inheritors(relation, AccessShareLock, NULL))
	{
		if (get_rel_relkind(lfirst_oid(cell)) == RELKIND_FOREIGN_TABLE)
			return true;
	}
	return false;
}

void
mr_notice_reading_once(const MrRelation *relation, const char *reason, const char *remedy)
{
	ereport(NOTICE,
			errmsg("rounds cannot run on the shards of \"%s\", so its rows are read here, once",
				   relation->name),
			errdetail_internal("%s", reason), errhint("%s", remedy));
}

/* Rows from elsewhere are read once: they would travel every round, and may change. */
static MrRouteKind
choose_route(MrRoute *route)
{
	CachedPlanSource *analysis = analysis_of(route->rows_plan);
	const MrSource *source = route->source;
	bool is_remote = false;
	ListCell *cell;

	foreach (cell, analysis->relationOids)
		is_remote |= has_foreign_rows(lfirst_oid(cell)) || mr_is_citus_table(lfirst_oid(cell));
	if (!is_remote)
		return mr_is_repeatable(analysis->query_list) ? MR_ROUTE_LOCAL : MR_ROUTE_SPOOL;
	if (source->joined)
		return MR_ROUTE_SPOOL;
	if (mr_is_citus_table(source->relation->oid))
		return mr_citus_can_push_down(source) ? MR_ROUTE_CITUS : MR_ROUTE_SPOOL;
	return mr_fdw_can_push_down(route) ? MR_ROUTE_FDW : MR_ROUTE_SPOOL;
}

/* Our aggregates take "any", so a namesake in our schema with exact types would win. */
static bool
check_functions(Node *node, void *context)
{
	Oid function = InvalidOid;

	if (node == NULL)
		return false;
	if (IsA(node, Query))
		return query_tree_walker((Query *) node, check_functions, context, 0);
	if (IsA(node, Aggref))
		function = ((Aggref *) node)->aggfnoid;
	if (IsA(node, FuncExpr))
		function = ((FuncExpr *) node)->funcid;
	if (OidIsValid(function) && strncmp(get_func_name(function), "mr_internal_", 12) == 0 &&
		getExtensionOfObject(ProcedureRelationId, function) != get_extension_oid("mrapprox", true))
		ereport(
			ERROR, errcode(ERRCODE_AMBIGUOUS_FUNCTION),
			errmsg("function %s hides one of mrapprox's own", format_procedure_qualified(function)),
			errhint(
				"Drop it, or install mrapprox in a schema where only trusted roles can create."));
	return expression_tree_walker(node, check_functions, context);
}

/* Generic plan: a custom one would print the broadcast for each worker. */
static SPIPlanPtr
prepare_round(const char *query)
{
	Oid type = BYTEAOID;
	SPIPlanPtr plan = mr_prepare(query, 1, &type, CURSOR_OPT_GENERIC_PLAN | CURSOR_OPT_PARALLEL_OK);

	(void) check_functions((Node *) analysis_of(plan)->query_list, NULL);
	return plan;
}

MrRoute *
mr_route_open(const MrSource *source, Oid schema)
{
	MrRoute *route = palloc0(sizeof(MrRoute));

	route->source = source;
	route->schema = quote_identifier(get_namespace_name(schema));
	route->rows_plan = prepare_rows(source);
	route->kind = choose_route(route);
	if (route->kind == MR_ROUTE_LOCAL)
		route->round_plan =
			prepare_round(psprintf("SELECT %s.mr_internal_round($1, %s) FROM %s", route->schema,
								   mr_source_select_list(source), mr_source_from_list(source)));
	else if (route->kind == MR_ROUTE_FDW)
		route->round_plan = prepare_round(mr_fdw_query(route));
	return route;
}

void
mr_route_close(MrRoute *route)
{
	if (route->spool)
		tuplestore_end(route->spool);
	route->spool = NULL;
}

static void
read_slot(void *argument, TupleTableSlot *slot)
{
	Stream *stream = argument;
	NullableDatum columns[3];

	if (unlikely(!stream->knows_types))
	{
		Oid types[3];

		for (int i = 0; i < 3; i++)
			types[i] = TupleDescAttr(slot->tts_tupleDescriptor, i)->atttypid;
		mr_reader_set_types(stream->reader, types);
		stream->knows_types = true;
	}
	for (int i = 0; i < 3; i++)
		columns[i] = (NullableDatum){slot->tts_values[i], slot->tts_isnull[i]};
	mr_read_row(stream->reader, columns);
	if (stream->spooling)
		tuplestore_putvalues(stream->spooling->spool, stream->spooling->spool_columns,
							 slot->tts_values, slot->tts_isnull);
}

static void
replay_spool(MrRoute *route, Stream *stream)
{
	TupleTableSlot *slot = MakeSingleTupleTableSlot(route->spool_columns, &TTSOpsMinimalTuple);
	MemoryContext caller = CurrentMemoryContext;
	MemoryContext scratch = AllocSetContextCreate(caller, "mrapprox row", ALLOCSET_DEFAULT_SIZES);

	tuplestore_rescan(route->spool);
	while (tuplestore_gettupleslot(route->spool, true, false, slot))
	{
		CHECK_FOR_INTERRUPTS();
		slot_getallattrs(slot);
		MemoryContextSwitchTo(scratch);
		read_slot(stream, slot);
		MemoryContextSwitchTo(caller);
		MemoryContextReset(scratch);
	}
	ExecDropSingleTupleTableSlot(slot);
	MemoryContextDelete(scratch);
}

void
mr_route_stream(MrRoute *route, MrReader *reader)
{
	Stream stream = {.reader = reader};

	if (route->spool)
	{
		replay_spool(route, &stream);
		return;
	}
	if (route->kind == MR_ROUTE_SPOOL)
	{
		route->spool = tuplestore_begin_heap(false, false, SPOOL_KB);
		route->spool_columns = CreateTupleDescCopy(analysis_of(route->rows_plan)->resultDesc);
		stream.spooling = route;
	}
	mr_execute(route->rows_plan, NULL, read_slot, &stream);
}

void
mr_stream_source(const MrSource *source, MrReader *reader)
{
	Stream stream = {.reader = reader};

	mr_execute(prepare_rows(source), NULL, read_slot, &stream);
	mr_reader_flush(reader);
}

/* There is a summary here only if the whole query ran in one worker. */
static void
take_summary(void *argument, TupleTableSlot *slot)
{
	if (!slot->tts_isnull[0])
		mr_gather(argument, mr_get_message(slot->tts_values[0]));
}

static void
run_round(MrRoute *route, MrGathering *gathering)
{
	Datum broadcast = PointerGetDatum(gathering->broadcast);

	if (route->kind != MR_ROUTE_LOCAL)
		mr_check_remote_size(VARSIZE(gathering->broadcast));
	if (route->kind == MR_ROUTE_LOCAL)
		mr_execute(route->round_plan, &broadcast, take_summary, gathering);
	else if (route->kind == MR_ROUTE_FDW)
		mr_fdw_fold(route, gathering);
	else
		mr_citus_fold(route, gathering);
}

void
mr_route_fold(MrRoute *route, MrGathering *gathering)
{
	MrGathering *outer = mr_current_gathering;

	if (route->kind == MR_ROUTE_SPOOL)
	{
		mr_route_stream(route, &gathering->fold->reader);
		return;
	}
	mr_current_gathering = gathering;
	PG_TRY();
	{
		run_round(route, gathering);
	}
	PG_FINALLY();
	{
		mr_current_gathering = outer;
	}
	PG_END_TRY();
}
