/*
 * aggregate.c
 *	  The aggregate that every round runs.
 *
 * The backend's own rows go straight into its scan's fold, and so do the
 * summaries of its workers: nothing is copied on the way, and the aggregate
 * returns NULL.  Anywhere else it folds on its own and returns the summary.
 */
#include "postgres.h"

#include "fmgr.h"
#include "nodes/execnodes.h"
#include "nodes/nodeFuncs.h"
#include "utils/datum.h"
#include "utils/memutils.h"

#include "engine/routes/aggregate.h"
#include "engine/routes/pages/page_scan.h"

PG_FUNCTION_INFO_V1(mr_internal_step);
PG_FUNCTION_INFO_V1(mr_internal_shard_step);
PG_FUNCTION_INFO_V1(mr_internal_serialize);
PG_FUNCTION_INFO_V1(mr_internal_deserialize);
PG_FUNCTION_INFO_V1(mr_internal_combine);
PG_FUNCTION_INFO_V1(mr_internal_finish);

/* The state, the broadcast, then the row. */
#define FIRST_COLUMN 2

/* The scan whose query is running, or NULL. */
static MrGathering *current_gathering = NULL;

void
mr_execute_round(SPIPlanPtr plan, MrGathering *gathering, MrRowCallback callback, void *argument)
{
	MrGathering *outer = current_gathering;
	Datum broadcast = PointerGetDatum(gathering->broadcast);

	current_gathering = gathering;
	PG_TRY();
	{
		/* Workers have no way to send their rows to a sink. */
		if (gathering->fold->row_sink)
			mr_execute_without_workers(plan, &broadcast, callback, argument);
		else
			mr_execute(plan, &broadcast, callback, argument);
	}
	PG_FINALLY();
	{
		current_gathering = outer;
	}
	PG_END_TRY();
}

void
mr_gather(MrGathering *gathering, const bytea *summary)
{
	mr_fold_absorb(gathering->fold, summary);
	gathering->summaries++;
	gathering->bytes_received += VARSIZE(summary);
}

static MemoryContext
aggregate_context(FunctionCallInfo fcinfo)
{
	MemoryContext context;

	if (AggCheckCallContext(fcinfo, &context) != AGG_CONTEXT_AGGREGATE)
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("mrapprox's internal aggregates cannot be used in this way"),
				errhint("They serve only mrapprox's own functions."));
	return context;
}

static bool
is_current(const MrFold *fold)
{
	return current_gathering && current_gathering->fold == fold;
}

static MrFold *
begin_own_fold(FunctionCallInfo fcinfo, MemoryContext context)
{
	MemoryContext caller = MemoryContextSwitchTo(context);
	MrBudget *budget = mr_budget_create(context, 0);
	Datum broadcast = PG_GETARG_DATUM(1);
	MrRequest request;
	MrFold *fold;

	/* Only a constant or a parameter is sure to outlive this row. */
	if (!get_fn_expr_arg_stable(fcinfo->flinfo, 1))
		broadcast = datumCopy(broadcast, false, -1);
	request = mr_request_read(budget, mr_get_message(broadcast));
	fold = mr_fold_create(budget, &request);
	MemoryContextSwitchTo(caller);
	return fold;
}

static pg_noinline MrFold *
begin_fold(FunctionCallInfo fcinfo)
{
	MemoryContext context = aggregate_context(fcinfo);
	Oid types[3];
	MrFold *fold;

	mr_wire_check(PG_NARGS() >= FIRST_COLUMN + 3 && !PG_ARGISNULL(1), "header");
	if (current_gathering && PG_GETARG_POINTER(1) == (Pointer) current_gathering->broadcast)
		fold = current_gathering->fold;
	else
		fold = begin_own_fold(fcinfo, context);
	for (int column = 0; column < 3; column++)
		types[column] = get_fn_expr_argtype(fcinfo->flinfo, FIRST_COLUMN + column);
	mr_reader_set_types(&fold->reader, types);
	fold->page_scan = mr_page_scan_begin((AggState *) fcinfo->context, FIRST_COLUMN - 1, context);
	return fold;
}

Datum
mr_internal_step(PG_FUNCTION_ARGS)
{
	MrFold *fold = unlikely(PG_ARGISNULL(0)) ? begin_fold(fcinfo) : (MrFold *) PG_GETARG_POINTER(0);

	mr_read_row(&fold->reader, &fcinfo->args[FIRST_COLUMN]);
	if (fold->page_scan)
		mr_read_rest_of_page(fold->page_scan, &fold->reader);
	PG_RETURN_POINTER(fold);
}

static void
append_sqlstate(void *context)
{
	MemoryContext caller = MemoryContextSwitchTo(context);
	ErrorData *error = CopyErrorData();

	MemoryContextSwitchTo(caller);
	if (error->elevel == ERROR)
		(void) errmsg_internal("%s" MR_SQLSTATE_MARK "%s%s%s", error->message,
							   unpack_sql_state(error->sqlerrcode), error->hint ? " " : "",
							   error->hint ? error->hint : "");
}

static Datum
call_with_sqlstate_in_message(PGFunction function, FunctionCallInfo fcinfo)
{
	ErrorContextCallback callback = {error_context_stack, append_sqlstate, CurrentMemoryContext};
	Datum result;

	error_context_stack = &callback;
	result = function(fcinfo);
	error_context_stack = callback.previous;
	return result;
}

Datum
mr_internal_shard_step(PG_FUNCTION_ARGS)
{
	bool puts_sqlstate_in_message = !PG_ARGISNULL(FIRST_COLUMN + 3) &&
									PG_GETARG_INT32(FIRST_COLUMN + 3) == MR_TAG_SQLSTATE_IN_MESSAGE;
	MrFold *fold = (MrFold *) DatumGetPointer(
		puts_sqlstate_in_message ? call_with_sqlstate_in_message(mr_internal_step, fcinfo)
								 : mr_internal_step(fcinfo));

	fold->is_on_shard = true;
	fold->puts_sqlstate_in_message = puts_sqlstate_in_message;
	PG_RETURN_POINTER(fold);
}

static Datum
summary_or_null(FunctionCallInfo fcinfo)
{
	MrFold *fold = PG_ARGISNULL(0) ? NULL : (MrFold *) PG_GETARG_POINTER(0);
	bytea *summary;

	if (fold == NULL || is_current(fold))
		PG_RETURN_NULL();
	mr_fold_close(fold);
	if (fold->is_on_shard)
	{
		mr_fold_keep_share(fold);
		mr_check_remote_size(mr_fold_summary_size(fold));
	}
	summary = mr_fold_summary(fold);

	/* The executor copies the summary once more, and that copy needs the fold's room. */
	MemoryContextDelete(fold->budget->context);
	PG_RETURN_BYTEA_P(summary);
}

Datum
mr_internal_serialize(PG_FUNCTION_ARGS)
{
	(void) aggregate_context(fcinfo);
	return summary_or_null(fcinfo);
}

/* The combine function, which runs next, decodes it in place. */
Datum
mr_internal_deserialize(PG_FUNCTION_ARGS)
{
	(void) aggregate_context(fcinfo);
	PG_RETURN_POINTER(mr_get_message(PG_GETARG_DATUM(0)));
}

Datum
mr_internal_combine(PG_FUNCTION_ARGS)
{
	(void) aggregate_context(fcinfo);
	if (!PG_ARGISNULL(1))
	{
		mr_wire_check(current_gathering != NULL, "round number");
		mr_gather(current_gathering, (const bytea *) PG_GETARG_POINTER(1));
	}
	PG_RETURN_NULL();
}

static bool
count_workers(PlanState *node, void *context)
{
	int *workers = context;

	if (IsA(node, GatherState))
		*workers = Max(*workers, ((GatherState *) node)->nworkers_launched);
	if (IsA(node, GatherMergeState))
		*workers = Max(*workers, ((GatherMergeState *) node)->nworkers_launched);
	return planstate_tree_walker(node, count_workers, context);
}

Datum
mr_internal_finish(PG_FUNCTION_ARGS)
{
	(void) aggregate_context(fcinfo);
	if (current_gathering)
		(void) count_workers((PlanState *) fcinfo->context, &current_gathering->workers);
	if (!PG_ARGISNULL(0) && ((MrFold *) PG_GETARG_POINTER(0))->puts_sqlstate_in_message)
		return call_with_sqlstate_in_message(summary_or_null, fcinfo);
	return summary_or_null(fcinfo);
}
