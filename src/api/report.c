/*
 * report.c
 *	  The record of the last call, behind the three report views.
 */
#include "postgres.h"

#include <math.h>

#include "funcapi.h"
#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/memutils.h"
#include "utils/timestamp.h"

#include "api/report.h"

PG_FUNCTION_INFO_V1(mr_internal_last_run);
PG_FUNCTION_INFO_V1(mr_internal_last_rounds);
PG_FUNCTION_INFO_V1(mr_internal_last_certificate);

#define MOST_COLUMNS 16

typedef struct Report
{
	MemoryContext context;
	Oid role;
	const char *problem;
	const char *method;
	int64 result_rows;
	int64 microseconds;
	MrBudget budget;
	MrScanRecord *scans;
	int scan_count;

	/* Its pointers are stale, but for those to a certificate and to the ids that it names. */
	MrRun run;
} Report;

typedef struct Row
{
	int count;
	Datum values[MOST_COLUMNS];
	bool nulls[MOST_COLUMNS];
} Row;

static Report *last_report = NULL;

void
mr_forget_report(void)
{
	if (last_report)
		MemoryContextDelete(last_report->context);
	last_report = NULL;
}

void
mr_keep_report(const MrRun *run, const char *problem, const char *method, int64 result_rows,
			   TimestampTz start)
{
	MemoryContext context =
		AllocSetContextCreate(CurrentMemoryContext, "mrapprox report", ALLOCSET_SMALL_SIZES);
	Report *report = MemoryContextAlloc(context, sizeof(Report));

	*report = (Report){
		.context = context,
		.role = GetUserId(),
		.problem = problem,
		.method = method,
		.result_rows = result_rows,
		.microseconds = GetCurrentTimestamp() - start,
		.budget = *run->budget,
		.scans = MemoryContextAlloc(context, list_length(run->scans) * sizeof(MrScanRecord)),
		.scan_count = list_length(run->scans),
		.run = *run};
	for (int i = 0; i < report->scan_count; i++)
		report->scans[i] = *(MrScanRecord *) list_nth(run->scans, i);
	mr_forget_report();
	if (run->proof.certificate_count > 0)
		MemoryContextSetParent(run->budget->context, context);
	MemoryContextSetParent(context, TopMemoryContext);
	last_report = report;
}

/* After SET ROLE, or outside a SECURITY DEFINER function, the reader may have fewer rights. */
static const Report *
begin_view(FunctionCallInfo fcinfo)
{
	InitMaterializedSRF(fcinfo, 0);
	return last_report && has_privs_of_role(GetUserId(), last_report->role) ? last_report : NULL;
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
ratio_of(const MrProof *proof)
{
	double ratio = Max(proof->objective, proof->bound) / Min(proof->objective, proof->bound);

	if (isnan(proof->bound))
		return NAN;
	if (proof->objective == proof->bound)
		return 1;

	/* Where the guarantee is tight, rounding can put the quotient a hair above it. */
	return ratio > proof->guarantee && ratio < proof->guarantee * (1 + 1e-9) ? proof->guarantee
																			 : ratio;
}

Datum
mr_internal_last_run(PG_FUNCTION_ARGS)
{
	const Report *report = begin_view(fcinfo);
	Row row = {0};
	int rounds = 0;
	int workers = 0;

	if (report == NULL)
		return (Datum) 0;
	for (int i = 0; i < report->scan_count; i++)
	{
		rounds += report->scans[i].stage == MR_ROUND;
		workers = Max(workers, report->scans[i].workers);
	}
	add_text(&row, report->problem);
	add_text(&row, report->method);
	add_bigint(&row, report->run.totals.rows);
	add_bigint(&row, report->run.totals.skipped_rows);
	add_bigint(&row, report->run.vertex_count);
	add_bigint(&row, report->result_rows);
	add_float(&row, report->run.proof.objective);
	add_float(&row, report->run.proof.bound);
	add_float(&row, ratio_of(&report->run.proof));
	add_float(&row, report->run.proof.guarantee);
	add_int(&row, rounds);
	add_int(&row, report->scan_count);
	add_int(&row, workers);
	add_bigint(&row, report->budget.limit);
	add_bigint(&row, report->budget.peak);
	add_interval(&row, report->microseconds);
	send_row(fcinfo, &row);
	return (Datum) 0;
}

Datum
mr_internal_last_rounds(PG_FUNCTION_ARGS)
{
	const Report *report = begin_view(fcinfo);

	for (int i = 0; report && i < report->scan_count; i++)
	{
		const MrScanRecord *scan = &report->scans[i];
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
	const Report *report = begin_view(fcinfo);
	MemoryContext scratch =
		AllocSetContextCreate(CurrentMemoryContext, "mrapprox row", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);

	for (int64 i = 0; report && i < report->run.proof.certificate_count; i++)
	{
		MrEntry entry = report->run.proof.certificate[i];
		Row row = {0};

		for (int end = 0; end < 2; end++)
			add_text(&row, entry.vertex[end] == MR_NONE
							   ? NULL
							   : mr_vertex_name(&report->run, entry.vertex[end]));
		add_float(&row, entry.value);
		send_row(fcinfo, &row);
		MemoryContextReset(scratch);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
	return (Datum) 0;
}
