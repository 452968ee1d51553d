/*
 * sql.c
 *	  Runs generated SQL through SPI, a row at a time, under the call's snapshot.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/guc.h"
#include "utils/memutils.h"
#include "utils/plancache.h"

#include "engine/routes/sql.h"

typedef struct Receiver
{
	DestReceiver base;
	MrRowCallback callback;
	void *argument;
	MemoryContext scratch;
	int settings_level;
} Receiver;

/* Compiling never pays for a query that spends its time in one C function. */
static const MrSetting planning_settings[] = {
	{"jit", "off"},
	{"plan_cache_mode", "auto"},
	{"enable_partitionwise_aggregate", "off"},
};

int
mr_apply_settings(const MrSetting *settings, int count)
{
	int level = NewGUCNestLevel();

	for (int i = 0; i < count; i++)
		(void) set_config_option(settings[i].name, settings[i].value, PGC_USERSET, PGC_S_SESSION,
								 GUC_ACTION_SAVE, true, 0, false);
	return level;
}

static int
apply_planning_settings(void)
{
	return mr_apply_settings(planning_settings, lengthof(planning_settings));
}

/* The plan is made, and the user's view must run under the user's settings. */
static void
restore_settings(DestReceiver *self, int operation, TupleDesc columns)
{
	AtEOXact_GUC(true, ((Receiver *) self)->settings_level);
}

static void
check_result(bool succeeded, int code)
{
	if (!succeeded)
		ereport(ERROR, errcode(ERRCODE_EXTERNAL_ROUTINE_EXCEPTION),
				errmsg("could not run the query of a round: %s", SPI_result_code_string(code)));
}

SPIPlanPtr
mr_prepare(const char *query, int parameter_count, Oid *types, int options)
{
	SPIPlanPtr plan = SPI_prepare_cursor(query, parameter_count, types, options);

	check_result(plan != NULL, SPI_result);
	return plan;
}

/* The plan's source keeps a reference of its own to a generic plan. */
const PlannedStmt *
mr_plan_now(SPIPlanPtr plan)
{
	int level = apply_planning_settings();
	CachedPlan *cached = SPI_plan_get_cached_plan(plan);
	const PlannedStmt *statement = linitial_node(PlannedStmt, cached->stmt_list);

	ReleaseCachedPlan(cached, NULL);
	AtEOXact_GUC(true, level);
	return statement;
}

void
mr_estimate(SPIPlanPtr plan, double *rows, double *cost)
{
	const Plan *top = mr_plan_now(plan)->planTree;

	*rows = top->plan_rows;
	*cost = top->total_cost;
}

static bool
receive_row(TupleTableSlot *slot, DestReceiver *self)
{
	Receiver *receiver = (Receiver *) self;
	MemoryContext caller = MemoryContextSwitchTo(receiver->scratch);

	slot_getallattrs(slot);
	receiver->callback(receiver->argument, slot);
	MemoryContextSwitchTo(caller);
	if (!receiver->scratch->isReset)
		MemoryContextReset(receiver->scratch);
	return true;
}

static void
execute(SPIPlanPtr plan, const Datum *parameters, uint64 row_limit, MrRowCallback callback,
		void *argument)
{
	Receiver receiver = {
		*None_Receiver, callback, argument,
		AllocSetContextCreate(CurrentMemoryContext, "mrapprox row", ALLOCSET_DEFAULT_SIZES),
		apply_planning_settings()};
	int count = SPI_getargcount(plan);

	/* Citus crashes on a list of no parameters. */
	SPIExecuteOptions options = {.params = count > 0 ? makeParamList(count) : NULL,
								 .read_only = true,
								 .tcount = row_limit,
								 .dest = &receiver.base};
	int code;

	receiver.base.rStartup = restore_settings;
	receiver.base.receiveSlot = receive_row;
	receiver.base.mydest = DestTuplestore;
	for (int i = 0; i < count; i++)
		options.params->params[i] =
			(ParamExternData){.value = parameters[i], .ptype = SPI_getargtypeid(plan, i)};
	code = SPI_execute_plan_extended(plan, &options);
	check_result(code >= 0, code);
	MemoryContextDelete(receiver.scratch);
}

void
mr_execute(SPIPlanPtr plan, const Datum *parameters, MrRowCallback callback, void *argument)
{
	execute(plan, parameters, 0, callback, argument);
}

/* The executor starts no workers for a query that it may have to leave unfinished. */
void
mr_execute_without_workers(SPIPlanPtr plan, const Datum *parameters, MrRowCallback callback,
						   void *argument)
{
	execute(plan, parameters, PG_INT64_MAX, callback, argument);
}

static void
take_boolean(void *argument, TupleTableSlot *slot)
{
	*(bool *) argument = !slot->tts_isnull[0] && DatumGetBool(slot->tts_values[0]);
}

bool
mr_ask(const char *query, Oid oid)
{
	Oid type = OIDOID;
	Datum parameter = ObjectIdGetDatum(oid);
	SPIPlanPtr plan = mr_prepare(query, 1, &type, 0);
	bool answer = false;

	mr_execute(plan, &parameter, take_boolean, &answer);
	SPI_freeplan(plan);
	return answer;
}
