/*
 * route.c
 *	  What the routes share: preparing a round, and bringing rows to a reader.
 */
#include "postgres.h"

#include "catalog/dependency.h"
#include "catalog/pg_proc.h"
#include "commands/extension.h"
#include "nodes/nodeFuncs.h"
#include "utils/lsyscache.h"
#include "utils/regproc.h"

#include "engine/routes/route.h"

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
SPIPlanPtr
mr_prepare_round(const char *query)
{
	Oid type = BYTEAOID;
	SPIPlanPtr plan = mr_prepare(query, 1, &type, CURSOR_OPT_GENERIC_PLAN | CURSOR_OPT_PARALLEL_OK);

	(void) check_functions((Node *) mr_analysis_of(plan)->query_list, NULL);
	return plan;
}

SPIPlanPtr
mr_prepare_rows(const MrSource *source, int options)
{
	return mr_prepare(
		psprintf("SELECT %s FROM %s", mr_source_select_list(source), mr_source_from_list(source)),
		0, NULL, options);
}

void
mr_read_slot(void *argument, TupleTableSlot *slot)
{
	MrSlotReader *stream = argument;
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
}

void
mr_stream_by_query(MrRoute *route, MrReader *reader)
{
	mr_execute(route->rows_plan, NULL, mr_read_slot, &(MrSlotReader){reader});
}

void
mr_fold_by_streaming(MrRoute *route, MrGathering *gathering)
{
	route->methods->stream(route, &gathering->fold->reader);
}

void
mr_stream_source(const MrSource *source, MrReader *reader)
{
	if (source->feed)
		source->feed(source, reader);
	else
		mr_execute(mr_prepare_rows(source, 0), NULL, mr_read_slot, &(MrSlotReader){reader});
	mr_reader_flush(reader);
}

void
mr_notice_reading_once(const MrRelation *relation, const char *reason, const char *remedy)
{
	ereport(NOTICE,
			errmsg("rounds cannot run on the shards of \"%s\", so its rows are read here, once",
				   relation->name),
			errdetail_internal("%s", reason), errhint("%s", remedy));
}
