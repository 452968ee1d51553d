/*
 * result.c
 *	  Turns a problem's vertices back into the user's ids, as rows.
 *
 * The tuplestore is our own, not InitMaterializedSRF's, which would take a
 * second work_mem beside the budget.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "funcapi.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "api/tables/result.h"

#define LEAST_STORE_KB 64
#define STORED_ROW_BYTES 96

/* A tuplestore starts with an array of pointers this large. */
#define EMPTY_STORE_BYTES (17 * MR_KB)

struct MrResult
{
	ReturnSetInfo *destination;
	TupleDesc columns;
	int id_columns;
	MrIdWriter writer[2];
	Tuplestorestate *store;
	MemoryContext scratch;
	HeapTuple template; /* for bigint ids: a row that is written over, not formed again */
	int64 count;
};

static void
refuse_id_type(FunctionCallInfo fcinfo, const MrSource *source, int id_columns, Oid type)
{
	const uint32 *id_class = source->format.id_class;
	const char *function = get_func_name(fcinfo->flinfo->fn_oid);
	const char *suffix = strcmp(function + strlen(function) - 3, "_as") == 0 ? "" : "_as";
	const char *relation =
		DatumGetCString(DirectFunctionCall1(regclassout, ObjectIdGetDatum(source->relation->oid)));
	const char *fitting = id_class[0] == MR_ID_INTEGER ? "bigint" : "uuid";

	if (id_class[0] == MR_ID_TEXT || id_class[0] != id_class[id_columns - 1])
		fitting = "text";
	ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
			errmsg("the ids of \"%s\" cannot be returned as %s", source->relation->name,
				   format_type_be(type)),
			errhint("Call %s%s(NULL::%s, %s, ...).", function, suffix, fitting,
					quote_literal_cstr(relation)));
}

MrResult *
mr_result_create(FunctionCallInfo fcinfo, const MrSource *source, int id_columns)
{
	MrResult *result = palloc0(sizeof(MrResult));
	ReturnSetInfo *destination = (ReturnSetInfo *) fcinfo->resultinfo;
	Oid type;

	if (destination == NULL || !IsA(destination, ReturnSetInfo) ||
		!(destination->allowedModes & SFRM_Materialize))
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("set-valued function called in context that cannot accept a set"));

	/* With a lone result column, a composite id type looks like a row of several columns. */
	if (get_call_result_type(fcinfo, &type, &result->columns) != TYPEFUNC_COMPOSITE ||
		get_func_rettype(fcinfo->flinfo->fn_oid) != RECORDOID)
	{
		result->columns = CreateTemplateTupleDesc(1);
		TupleDescInitEntry(result->columns, 1, "vertex", type, -1, 0);
	}
	type = TupleDescAttr(result->columns, 0)->atttypid;
	for (int i = 0; i < id_columns; i++)
	{
		if (!mr_can_return(source->format.id_class[i], type))
			refuse_id_type(fcinfo, source, id_columns, type);
		mr_id_writer_init(&result->writer[i], source->format.id_class[i], type);
	}
	if (type == INT8OID)
		result->template = heap_form_tuple(result->columns, (Datum[3]){0}, (bool[3]){false});
	result->destination = destination;
	result->id_columns = id_columns;
	result->scratch =
		AllocSetContextCreate(CurrentMemoryContext, "mrapprox row", ALLOCSET_DEFAULT_SIZES);
	return result;
}

static void
open_store(MrResult *result, int64 bytes)
{
	ReturnSetInfo *destination = result->destination;
	MemoryContext caller = MemoryContextSwitchTo(destination->econtext->ecxt_per_query_memory);

	result->store =
		tuplestore_begin_heap((destination->allowedModes & SFRM_Materialize_Random) != 0, false,
							  (int) Max(bytes / MR_KB, LEAST_STORE_KB));
	destination->returnMode = SFRM_Materialize;
	destination->setResult = result->store;
	destination->setDesc = CreateTupleDescCopy(result->columns);
	MemoryContextSwitchTo(caller);
}

/* Rows that will end in a file may as well go there at once. */
static void
open_store_for(MrRun *run, int64 expected)
{
	int64 text_bytes = 2 * run->ids.pool.total_length / Max(run->ids.count, 1);
	int64 bytes = EMPTY_STORE_BYTES + expected * (STORED_ROW_BYTES + text_bytes);

	if (bytes > mr_room(run->budget) / 2)
		bytes = 0;
	mr_charge(run->budget, Max(bytes, LEAST_STORE_KB * MR_KB));
	open_store(run->sink_state, bytes);
}

static inline int64
integer_id(const MrRun *run, const MrResultRow *row, int column)
{
	return mr_key_integer(mr_key_of(&run->ids, row->vertex[column]),
						  run->base_header.format.salt[column]);
}

static inline Datum
number_in(const MrResult *result, const MrResultRow *row, int column)
{
	double number = row->value[column - result->id_columns];

	return TupleDescAttr(result->columns, column)->atttypid == INT4OID
			   ? Int32GetDatum((int32) number)
			   : Float8GetDatum(number);
}

/* Every column but the last has 8 bytes, so they lie as an array does. */
static void
add_from_template(const MrRun *run, MrResult *result, const MrResultRow *row)
{
	Datum *values = (Datum *) GETSTRUCT(result->template);

	for (int i = 0; i < result->id_columns; i++)
		values[i] = Int64GetDatum(integer_id(run, row, i));
	for (int i = result->id_columns; i < result->columns->natts; i++)
		store_att_byval(&values[i], number_in(result, row, i),
						TupleDescAttr(result->columns, i)->attlen);
	tuplestore_puttuple(result->store, result->template);
}

static void
add_converted(const MrRun *run, MrResult *result, const MrResultRow *row)
{
	MemoryContext caller = MemoryContextSwitchTo(result->scratch);
	Datum values[3];
	bool nulls[3] = {false, false, false};

	for (int i = 0; i < result->id_columns; i++)
		values[i] = mr_id_to_datum(&result->writer[i], integer_id(run, row, i),
								   mr_label_of(&run->ids, row->vertex[i]));
	for (int i = result->id_columns; i < result->columns->natts; i++)
		values[i] = number_in(result, row, i);
	tuplestore_putvalues(result->store, result->columns, values, nulls);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(result->scratch);
}

void
mr_result_add(MrRun *run, MrResultRow row, int64 expected)
{
	MrResult *result = run->sink_state;

	CHECK_FOR_INTERRUPTS();
	if (result->store == NULL)
		open_store_for(run, expected);
	if (result->template)
		add_from_template(run, result, &row);
	else
		add_converted(run, result, &row);
	result->count++;
}

int64
mr_result_finish(MrResult *result)
{
	if (result->store == NULL)
		open_store(result, 0);
	return result->count;
}
