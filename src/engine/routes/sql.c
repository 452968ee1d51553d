/*
 * sql.c
 *	  Runs generated SQL through SPI, a row at a time, under the call's snapshot.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/memutils.h"

#include "engine/routes/sql.h"

typedef struct Receiver
{
	DestReceiver base;
	MrRowCallback callback;
	void *argument;
	MemoryContext scratch;
} Receiver;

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

void
mr_execute(SPIPlanPtr plan, const Datum *parameters, MrRowCallback callback, void *argument)
{
	Receiver receiver = {
		*None_Receiver, callback, argument,
		AllocSetContextCreate(CurrentMemoryContext, "mrapprox row", ALLOCSET_DEFAULT_SIZES)};
	int count = SPI_getargcount(plan);

	/* Citus crashes on a list of no parameters. */
	SPIExecuteOptions options = {.params = count > 0 ? makeParamList(count) : NULL,
								 .read_only = true,
								 .dest = &receiver.base};
	int code;

	receiver.base.receiveSlot = receive_row;
	receiver.base.mydest = DestTuplestore;
	for (int i = 0; i < count; i++)
		options.params->params[i] =
			(ParamExternData){.value = parameters[i], .ptype = SPI_getargtypeid(plan, i)};
	code = SPI_execute_plan_extended(plan, &options);
	check_result(code >= 0, code);
	MemoryContextDelete(receiver.scratch);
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
