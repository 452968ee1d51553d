/*
 * rows.c
 *	  Goes through the rows of a partition, and evaluates a window function's arguments for each.
 *
 * WinGetFuncArgInPartition() fetches the row again for every argument, by a step
 * forwards and a step back, which in a temporary file costs several times all else
 * that we do.  So it is asked only for the first argument.  That leaves the row in
 * the window's expression context, where we evaluate the others.
 */
#include "postgres.h"

#include "executor/executor.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "api/arguments.h"
#include "api/windows/rows.h"

/* How nodeWindowAgg.c's private WindowObjectData has begun in every release. */
typedef struct WindowObjectHead
{
	NodeTag type;
	WindowAggState *state;
} WindowObjectHead;

static const WindowFuncExprState *
find_call(const WindowAggState *window, const FmgrInfo *call)
{
	ListCell *cell;

	foreach (cell, IsA(window, WindowAggState) ? window->funcs : NIL)
	{
		const WindowFuncExprState *state = lfirst(cell);

		if ((Node *) state->wfunc == call->fn_expr)
			return state;
	}
	ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
			errmsg("mrapprox's window functions do not support this release of PostgreSQL"));
}

void
mr_rows_init(MrWindowRows *rows, FunctionCallInfo fcinfo, const char *const *options)
{
	const WindowAggState *window = ((WindowObjectHead *) fcinfo->context)->state;
	const WindowFuncExprState *call = find_call(window, fcinfo->flinfo);

	rows->window = PG_WINDOW_OBJECT();
	rows->expressions = window->ss.ps.ps_ExprContext;
	rows->scratch =
		AllocSetContextCreate(CurrentMemoryContext, "mrapprox row", ALLOCSET_DEFAULT_SIZES);
	rows->argument_count = PG_NARGS();
	rows->options = options;
	for (int i = 0; i < rows->argument_count; i++)
	{
		rows->programs[i] = list_nth(call->args, i);
		rows->is_fixed[i] = get_fn_expr_arg_stable(fcinfo->flinfo, i) &&
							get_typbyval(get_fn_expr_argtype(fcinfo->flinfo, i));
	}
}

static void
fetch_row(MrWindowRows *rows)
{
	NullableDatum *first = &rows->argument[0];

	first->value = WinGetFuncArgInPartition(rows->window, 0, (int) rows->position, WINDOW_SEEK_HEAD,
											false, &first->isnull, NULL);
}

static inline void
evaluate(MrWindowRows *rows, int position)
{
	NullableDatum *argument = &rows->argument[position];

	argument->value = ExecEvalExpr(rows->programs[position], rows->expressions, &argument->isnull);
	if (rows->options[position] && argument->isnull)
		mr_refuse_null_argument(rows->options[position]);
}

void
mr_rows_start(MrWindowRows *rows)
{
	MemoryContext caller = MemoryContextSwitchTo(rows->scratch);

	rows->position = 0;
	fetch_row(rows);
	for (int i = 1; i < rows->argument_count; i++)
		evaluate(rows, i);
	MemoryContextSwitchTo(caller);
}

/* Options are all passed by value. */
static void
evaluate_next_row(MrWindowRows *rows)
{
	fetch_row(rows);
	for (int i = 1; i < rows->argument_count; i++)
	{
		Datum before = rows->argument[i].value;

		if (rows->is_fixed[i])
			continue;
		evaluate(rows, i);
		if (rows->options[i] && rows->argument[i].value != before)
			ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
					errmsg("%s must be the same in every row of a partition", rows->options[i]),
					errhint("Pass a constant, or add it to PARTITION BY."));
	}
}

/* This has PostgreSQL store the whole partition. */
int64
mr_rows_count(MrWindowRows *rows)
{
	rows->count = WinGetPartitionRowCount(rows->window);
	if (rows->count > PG_INT32_MAX)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				errmsg("a partition may have at most %d rows", PG_INT32_MAX),
				errhint("Use the table function."));
	return rows->count;
}

void
mr_rows_visit(MrWindowRows *rows, void (*visit)(void *argument), void *argument)
{
	MemoryContext caller = MemoryContextSwitchTo(rows->scratch);

	for (;;)
	{
		visit(argument);
		MemoryContextReset(rows->scratch);
		if (++rows->position == rows->count)
			break;
		evaluate_next_row(rows);
	}
	MemoryContextSwitchTo(caller);
}
