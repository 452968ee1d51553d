/*
 * report.c
 *	  The record of the last call, behind the three report views and mr_report(), and the
 *	  view of the calls that are running.
 */
#include "postgres.h"

#include <math.h>

#include "access/htup_details.h"
#include "catalog/pg_authid.h"
#include "funcapi.h"
#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/memutils.h"
#include "utils/timestamp.h"

#include "api/report.h"
#include "engine/progress.h"

PG_FUNCTION_INFO_V1(mr_report);
PG_FUNCTION_INFO_V1(mr_internal_progress);
PG_FUNCTION_INFO_V1(mr_internal_last_run);
PG_FUNCTION_INFO_V1(mr_internal_last_rounds);
PG_FUNCTION_INFO_V1(mr_internal_last_certificate);

#define MOST_COLUMNS 16

typedef struct LastCall
{
	bool exists;
	Oid role;
	MrReport report;
	MrScanRecord *scans; /* kept from call to call, as each partition of a window replaces them */
	int scan_count;
	int scan_capacity;

	/* NULL without a certificate.  Its other pointers are stale, but for those to the ids. */
	MrRun *certified;
} LastCall;

typedef struct Row
{
	int count;
	Datum values[MOST_COLUMNS];
	bool nulls[MOST_COLUMNS];
} Row;

static LastCall last;

void
mr_forget_report(void)
{
	if (last.certified)
		MemoryContextDelete(last.certified->budget->context);
	last.certified = NULL;
	last.exists = false;
}

MrReport
mr_report_of(const MrRun *run)
{
	MrReport report = {.problem = run->problem,
					   .input_rows = run->totals.rows,
					   .skipped_rows = run->totals.skipped_rows,
					   .vertices = run->vertex_count,
					   .objective = run->proof.objective,
					   .bound = run->proof.bound,
					   .guarantee = run->proof.guarantee,
					   .scans = list_length(run->scans),
					   .memory_budget = run->budget->limit,
					   .peak_memory = run->budget->peak};
	ListCell *cell;

	foreach (cell, run->scans)
	{
		const MrScanRecord *scan = lfirst(cell);

		report.rounds += scan->stage == MR_ROUND;
		report.workers = Max(report.workers, scan->workers);
	}
	return report;
}

void
mr_keep_scans(const MrRun *run)
{
	int count = list_length(run->scans);

	mr_forget_report();
	if (count > last.scan_capacity)
	{
		MrScanRecord *scans = MemoryContextAlloc(TopMemoryContext, count * sizeof(MrScanRecord));

		if (last.scans)
			pfree(last.scans);
		last.scans = scans;
		last.scan_capacity = count;
	}
	for (int i = 0; i < count; i++)
		last.scans[i] = *(MrScanRecord *) list_nth(run->scans, i);
	last.scan_count = count;
}

void
mr_publish_report(const MrReport *report)
{
	last.report = *report;
	last.role = GetUserId();
	last.exists = true;
}

static void
keep_certificate(const MrRun *run)
{
	last.certified = MemoryContextAlloc(run->budget->context, sizeof(MrRun));
	*last.certified = *run;
	MemoryContextSetParent(run->budget->context, TopMemoryContext);
}

void
mr_keep_report(const MrRun *run, const char *method, int64 result_rows, TimestampTz start)
{
	MrReport report = mr_report_of(run);

	report.method = method;
	report.result_rows = result_rows;
	report.microseconds = GetCurrentTimestamp() - start;
	mr_keep_scans(run);
	if (run->proof.certificate_count > 0)
		keep_certificate(run);
	mr_publish_report(&report);
}

/* After SET ROLE, or outside a SECURITY DEFINER function, the reader may have fewer rights. */
static bool
may_read_report(void)
{
	return last.exists && has_privs_of_role(GetUserId(), last.role);
}

static bool
begin_view(FunctionCallInfo fcinfo)
{
	InitMaterializedSRF(fcinfo, 0);
	return may_read_report();
}

static void
add(Row *row, Datum value, bool is_null)
{
	row->values[row->count] = value;
	row->nulls[row->count++] = is_null;
}

static void
add_text(Row *row, const char *string)
{
	add(row, string ? CStringGetTextDatum(string) : (Datum) 0, string == NULL);
}

static void
add_int(Row *row, int value)
{
	add(row, Int32GetDatum(value), false);
}

static void
add_bigint(Row *row, int64 value)
{
	add(row, Int64GetDatum(value), false);
}

static void
add_float(Row *row, double value)
{
	add(row, Float8GetDatum(value), isnan(value));
}

static void
add_interval(Row *row, int64 microseconds)
{
	Interval *interval = palloc0(sizeof(Interval));

	interval->time = microseconds;
	add(row, IntervalPGetDatum(interval), false);
}

static void
send_row(FunctionCallInfo fcinfo, Row *row)
{
	ReturnSetInfo *destination = (ReturnSetInfo *) fcinfo->resultinfo;

	CHECK_FOR_INTERRUPTS();
	tuplestore_putvalues(destination->setResult, destination->setDesc, row->values, row->nulls);
}

static double
ratio_of(const MrReport *report)
{
	double ratio = Max(report->objective, report->bound) / Min(report->objective, report->bound);

	if (isnan(report->bound))
		return NAN;
	if (report->objective == report->bound)
		return 1;

	/* Where the guarantee is tight, rounding can put the quotient a hair above it. */
	return ratio > report->guarantee && ratio < report->guarantee * (1 + 1e-9) ? report->guarantee
																			   : ratio;
}

static void
add_report(Row *row, const MrReport *report)
{
	add_text(row, report->problem);
	add_text(row, report->method);
	add_bigint(row, report->input_rows);
	add_bigint(row, report->skipped_rows);
	add_bigint(row, report->vertices);
	add_bigint(row, report->result_rows);
	add_float(row, report->objective);
	add_float(row, report->bound);
	add_float(row, ratio_of(report));
	add_float(row, report->guarantee);
	add_int(row, (int) Min(report->rounds, PG_INT32_MAX));
	add_int(row, (int) Min(report->scans, PG_INT32_MAX));
	add_int(row, report->workers);
	add_bigint(row, report->memory_budget);
	add_bigint(row, report->peak_memory);
	add_interval(row, report->microseconds);
}

Datum
mr_internal_last_run(PG_FUNCTION_ARGS)
{
	Row row = {0};

	if (begin_view(fcinfo))
	{
		add_report(&row, &last.report);
		send_row(fcinfo, &row);
	}
	return (Datum) 0;
}

Datum
mr_report(PG_FUNCTION_ARGS)
{
	FmgrInfo *function = fcinfo->flinfo;
	Row row = {0};

	if (!may_read_report())
		PG_RETURN_NULL();

	/* In a select list it runs for every row of the answer. */
	if (function->fn_extra == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(function->fn_mcxt);
		TupleDesc columns;

		(void) get_call_result_type(fcinfo, NULL, &columns);
		function->fn_extra = columns;
		MemoryContextSwitchTo(caller);
	}
	add_report(&row, &last.report);
	return HeapTupleGetDatum(heap_form_tuple(function->fn_extra, row.values, row.nulls));
}

Datum
mr_internal_last_rounds(PG_FUNCTION_ARGS)
{
	int count = begin_view(fcinfo) ? last.scan_count : 0;

	for (int i = 0; i < count; i++)
	{
		const MrScanRecord *scan = &last.scans[i];
		Row row = {0};

		add_int(&row, i + 1);
		add_text(&row, mr_stage_name(scan->stage));
		add_bigint(&row, scan->rows_alive);
		add_bigint(&row, scan->rows_sampled);
		add_int(&row, scan->workers);
		add_bigint(&row, scan->bytes_sent);
		add_bigint(&row, scan->bytes_received);
		add_interval(&row, scan->microseconds);
		send_row(fcinfo, &row);
	}
	return (Datum) 0;
}

Datum
mr_internal_last_certificate(PG_FUNCTION_ARGS)
{
	const MrRun *run = begin_view(fcinfo) ? last.certified : NULL;
	MemoryContext scratch =
		AllocSetContextCreate(CurrentMemoryContext, "mrapprox row", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);

	for (int64 i = 0; run && i < run->proof.certificate_count; i++)
	{
		MrEntry entry = run->proof.certificate[i];
		Row row = {0};

		for (int end = 0; end < 2; end++)
			add_text(&row,
					 entry.vertex[end] == MR_NONE ? NULL : mr_vertex_name(run, entry.vertex[end]));
		add_float(&row, entry.value);
		send_row(fcinfo, &row);
		MemoryContextReset(scratch);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
	return (Datum) 0;
}

static void
add_progress(Row *row, const MrProgress *progress)
{
	add(row, ObjectIdGetDatum(progress->relation), !OidIsValid(progress->relation));
	add_text(row, progress->problem);
	add_text(row, mr_stage_name(progress->stage));
	add_int(row, progress->scans);
	add(row, Int64GetDatum(progress->rows_alive), progress->rows_alive < 0);
	add_float(row, progress->objective);
	add_float(row, progress->bound);
}

Datum
mr_internal_progress(PG_FUNCTION_ARGS)
{
	bool sees_all = has_privs_of_role(GetUserId(), ROLE_PG_READ_ALL_STATS);
	ListCell *cell;

	InitMaterializedSRF(fcinfo, 0);
	foreach (cell, mr_running_calls())
	{
		const MrRunningCall *call = lfirst(cell);
		Row row = {0};

		add_int(&row, call->pid);
		add(&row, ObjectIdGetDatum(call->database), false);
		if (sees_all || has_privs_of_role(GetUserId(), call->progress.role))
			add_progress(&row, &call->progress);
		while (row.count < MOST_COLUMNS)
			add(&row, (Datum) 0, true);
		send_row(fcinfo, &row);
	}
	return (Datum) 0;
}
