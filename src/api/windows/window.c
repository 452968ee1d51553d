/*
 * window.c
 *	  What every window function does around its problem.
 *
 * At the first row of a partition it spools the arguments of all rows, solves the
 * problem and writes every row's answer to a tape.  Only that tape outlives the row,
 * so several calls in one query do not hold their budgets at the same time.
 */
#include "postgres.h"

#include "executor/executor.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/timestamp.h"

#include "api/arguments.h"
#include "api/report.h"
#include "api/windows/window.h"
#include "engine/progress.h"

/* The table functions' default. */
#define MU 0.2

/* One call in a query, through all its partitions and rescans. */
typedef struct Call
{
	const MrWindowFunction *function;
	MrWindowRows rows;
	MrIdArguments id_arguments;
	MrRelation relation; /* only a name, for messages */
	MemoryContext partition_memory;
	MemoryContext solver_memory;
	bool has_noticed_floor;
	MrReport report; /* of the partitions so far */

	MrTape *answers; /* of this partition, or NULL */
	int64 chunk_start;
	int chunk_count;
	int32 chunk[MR_BATCH_ROWS];
} Call;

static Call *
begin_call(FunctionCallInfo fcinfo, const MrWindowFunction *function)
{
	MemoryContext caller = MemoryContextSwitchTo(fcinfo->flinfo->fn_mcxt);
	Call *call = palloc0(sizeof(Call));

	if (!WindowObjectIsValid(PG_WINDOW_OBJECT()))
		ereport(ERROR, errcode(ERRCODE_WRONG_OBJECT_TYPE),
				errmsg("a window function needs an OVER clause"));
	call->function = function;
	call->id_arguments.call = fcinfo->flinfo;
	call->relation.name = get_func_name(fcinfo->flinfo->fn_oid);
	call->partition_memory =
		AllocSetContextCreate(CurrentMemoryContext, "mrapprox partition", ALLOCSET_DEFAULT_SIZES);
	call->solver_memory =
		AllocSetContextCreate(CurrentMemoryContext, "mrapprox call", ALLOCSET_DEFAULT_SIZES);
	mr_rows_init(&call->rows, fcinfo, function->options);
	MemoryContextSwitchTo(caller);
	return call;
}

/* The executor calls this at a rescan and at its end.  After an error, PostgreSQL closes files. */
static void
drop_answers(Datum argument)
{
	Call *call = (Call *) DatumGetPointer(argument);

	mr_tape_free(call->answers);
	call->answers = NULL;
	call->chunk_start = call->chunk_count = 0;
	MemoryContextReset(call->partition_memory);
}

static void
begin_partition(Call *call, MrPartition *partition)
{
	MrWindowRows *rows = &call->rows;
	MrRun *run = &partition->run;

	mr_rows_start(rows);
	*partition = (MrPartition){.run = {.problem = call->function->problem,
									   .source = &partition->source,
									   .mu = MU,
									   .sink = mr_spool_result,
									   .has_noticed_floor = call->has_noticed_floor},
							   .method = call->function->method,
							   .rows = rows,
							   .id_arguments = &call->id_arguments,
							   .source = {.relation = &call->relation}};
	run->seed = DatumGetInt64(rows->argument[rows->argument_count - 1].value);
	if (call->function->has_effort)
		run->effort = mr_checked_effort(rows->argument[rows->argument_count - 2].value);
	mr_feed_from_spool(&partition->source, NULL, MR_NO_WEIGHT);
	mr_progress_begin(run);
	mr_run_begin(run);
	partition->budget = mr_budget_create(call->partition_memory, run->budget->limit);
	partition->own_rows = mr_partition_tape(partition, mr_rows_count(rows), sizeof(MrSpooledRow));
}

/* Frees the solver's memory, and returns its report. */
static MrReport
end_solving(Call *call, MrPartition *partition)
{
	MrReport report = mr_report_of(&partition->run);

	report.method = partition->method;
	report.input_rows = call->rows.count;
	report.skipped_rows = partition->skipped_rows;
	report.result_rows = mr_tape_length(partition->results) / (int64) sizeof(MrSpooledRow);
	call->has_noticed_floor = partition->run.has_noticed_floor;
	partition->budget->limit = report.memory_budget;
	mr_keep_scans(&partition->run);
	mr_run_end(&partition->run);
	mr_progress_end(&partition->run);
	mr_free_solver_input(partition);
	MemoryContextReset(call->solver_memory);
	return report;
}

/* NaN, which stands for NULL, wins. */
static double
greater(double one, double other)
{
	return isnan(one) || one > other ? one : other;
}

static void
add_earlier_partitions(MrReport *report, const MrReport *earlier, MrAnswerKind kind)
{
	bool is_coloring = kind == MR_VERTEX_COLOR || kind == MR_EDGE_COLOR;

	report->input_rows += earlier->input_rows;
	report->skipped_rows += earlier->skipped_rows;
	report->vertices += earlier->vertices;
	report->result_rows += earlier->result_rows;
	report->objective = is_coloring ? greater(report->objective, earlier->objective)
									: report->objective + earlier->objective;
	report->bound =
		is_coloring ? greater(report->bound, earlier->bound) : report->bound + earlier->bound;
	report->guarantee = greater(report->guarantee, earlier->guarantee);
	report->rounds += earlier->rounds;
	report->scans += earlier->scans;
	report->memory_budget = Max(report->memory_budget, earlier->memory_budget);
	report->peak_memory = Max(report->peak_memory, earlier->peak_memory);
	report->microseconds += earlier->microseconds;
}

static void
solve_partition(Call *call)
{
	MemoryContext caller = MemoryContextSwitchTo(call->solver_memory);
	TimestampTz start = GetCurrentTimestamp();
	MrPartition partition;
	MrReport report;

	begin_partition(call, &partition);
	call->function->solve(&partition);
	report = end_solving(call, &partition);
	call->answers = mr_answer_rows(&partition, call->function->answer);
	MemoryContextSwitchTo(caller);

	report.peak_memory = Max(report.peak_memory, partition.budget->peak);
	report.microseconds = GetCurrentTimestamp() - start;
	if (call->report.problem)
		add_earlier_partitions(&report, &call->report, call->function->answer);
	call->report = report;
	mr_publish_report(&report);
}

static void
start_partition(Call *call)
{
	if (call->answers)
		drop_answers(PointerGetDatum(call));
	else
		RegisterExprContextCallback(call->rows.expressions, drop_answers, PointerGetDatum(call));
	PG_TRY();
	{
		solve_partition(call);
	}
	PG_CATCH();
	{
		mr_forget_report();
		PG_RE_THROW();
	}
	PG_END_TRY();
}

Datum
mr_window_call(FunctionCallInfo fcinfo, const MrWindowFunction *function)
{
	Call *call = fcinfo->flinfo->fn_extra;
	int64 position;
	int32 answer;

	if (call == NULL)
		fcinfo->flinfo->fn_extra = call = begin_call(fcinfo, function);
	position = WinGetCurrentPosition(call->rows.window);
	if (position == 0)
		start_partition(call);
	if (position >= call->chunk_start + call->chunk_count)
	{
		int64 offset = position * (int64) sizeof(int32);

		call->chunk_start = position;
		call->chunk_count =
			mr_tape_read_next(call->answers, &offset, call->chunk, sizeof(int32), MR_BATCH_ROWS);
	}
	answer = call->chunk[position - call->chunk_start];
	if (answer == MR_NULL_ANSWER)
		PG_RETURN_NULL();
	PG_RETURN_INT32(answer);
}
