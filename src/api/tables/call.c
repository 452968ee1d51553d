/*
 * call.c
 *	  What every SQL function does around its problem.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/timestamp.h"

#include "api/tables/call.h"
#include "api/arguments.h"
#include "api/report.h"
#include "api/tables/doubts.h"
#include "engine/progress.h"

static NullableDatum
next_optional(MrCall *call)
{
	return call->fcinfo->args[call->next_argument++];
}

static Datum
next_required(MrCall *call, const char *name)
{
	NullableDatum argument = next_optional(call);

	if (argument.isnull)
		mr_refuse_null_argument(name);
	return argument.value;
}

Oid
mr_next_relation(MrCall *call, const char *name)
{
	return DatumGetObjectId(next_required(call, name));
}

Oid
mr_next_optional_relation(MrCall *call)
{
	NullableDatum argument = next_optional(call);

	return argument.isnull ? InvalidOid : DatumGetObjectId(argument.value);
}

double
mr_next_float(MrCall *call, const char *name)
{
	return DatumGetFloat8(next_required(call, name));
}

int32
mr_next_int(MrCall *call, const char *name)
{
	return DatumGetInt32(next_required(call, name));
}

void
mr_next_seed(MrCall *call)
{
	call->run.seed = DatumGetInt64(next_required(call, "seed"));
}

bool
mr_next_bool(MrCall *call, const char *name)
{
	return DatumGetBool(next_required(call, name));
}

int32
mr_next_capacity(MrCall *call, const char *name, const int32 *fallback)
{
	int32 capacity;

	if (fallback && call->fcinfo->args[call->next_argument].isnull)
	{
		call->next_argument++;
		return *fallback;
	}
	capacity = DatumGetInt32(next_required(call, name));
	mr_require_range(capacity >= 0, name, "0 or more", "It is how many edges a vertex may have.");
	return capacity;
}

double
mr_next_epsilon(MrCall *call)
{
	double epsilon = DatumGetFloat8(next_required(call, "epsilon"));

	mr_require_range(epsilon > 0 && epsilon <= 1, "epsilon", "above 0 and at most 1",
					 "The default is 0.1. Less tightens the guarantee and takes more rounds.");
	return epsilon;
}

void
mr_next_mu(MrCall *call)
{
	call->run.mu = DatumGetFloat8(next_required(call, "mu"));
	mr_require_range(call->run.mu >= 0 && call->run.mu <= 1, "mu", "between 0 and 1",
					 "The default is 0.2. Less means less memory and more rounds.");
}

void
mr_next_effort_and_seed(MrCall *call)
{
	call->run.effort = mr_checked_effort(next_required(call, "effort"));
	mr_next_seed(call);
}

void
mr_next_columns(MrCall *call, const char **names, int count)
{
	for (int i = 0; i < count; i++)
	{
		NullableDatum argument = next_optional(call);

		names[i] = argument.isnull ? NULL : NameStr(*DatumGetName(argument.value));
	}
}

bool
mr_next_method(MrCall *call, const char *first, const char *second)
{
	char *method = TextDatumGetCString(next_required(call, "method"));
	bool is_second = pg_strcasecmp(method, second) == 0;

	mr_require_range(is_second || pg_strcasecmp(method, first) == 0, "method",
					 psprintf("'%s' or '%s'", first, second),
					 psprintf("The default is '%s'.", first));
	call->method = is_second ? second : first;
	return is_second;
}

void
mr_open(MrCall *call, const MrSource *source, int id_columns)
{
	call->run.source = source;
	call->run.schema = get_func_namespace(call->fcinfo->flinfo->fn_oid);
	call->run.sink = mr_result_add;
	call->run.sink_state = mr_result_create(call->fcinfo, source, id_columns);
	mr_progress_begin(&call->run);
	mr_run_begin(&call->run);
}

static bool
is_twin(FunctionCallInfo fcinfo)
{
	Oid *types;
	int count;

	(void) get_func_signature(fcinfo->flinfo->fn_oid, &types, &count);
	return types[0] == ANYELEMENTOID;
}

Datum
mr_call(FunctionCallInfo fcinfo, const char *problem, MrCallBody body)
{
	MemoryContext context =
		AllocSetContextCreate(CurrentMemoryContext, "mrapprox call", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(context);
	TimestampTz start = GetCurrentTimestamp();
	MrCall call = {.fcinfo = fcinfo, .next_argument = is_twin(fcinfo), .run.problem = problem};

	mr_forget_report();
	PG_TRY();
	{
		body(&call);
		mr_voice_doubts(&call.run, problem);
		mr_run_end(&call.run);
		mr_progress_end(&call.run);
		mr_keep_report(&call.run, call.method, mr_result_finish(call.run.sink_state), start);
	}
	PG_CATCH();
	{
		/* The input may be a view that made a call, and a report, of its own. */
		mr_forget_report();
		PG_RE_THROW();
	}
	PG_END_TRY();
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(context);
	return (Datum) 0;
}
