/*
 * reader.c
 *	  Turns rows into batches of keys and weights, under the input rules.
 */
#include "postgres.h"

#include <math.h>

#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/cash.h"
#include "utils/lsyscache.h"
#include "utils/numeric.h"
#include "utils/timestamp.h"
#include "utils/uuid.h"

#include "core/compat.h"
#include "input/numeric.h"
#include "input/reader.h"

typedef struct Id
{
	bool is_null;
	int64 integer;
	const char *bytes; /* NULL for an integer */
	uint32 length;
	uint64 key;
} Id;

typedef struct Weight
{
	bool is_null;
	bool forbids; /* the pair, in an assignment */
	double value;
} Weight;

void
mr_reader_init(MrReader *reader, const MrRowFormat *format, MrBatchSink sink, void *sink_argument)
{
	memset(reader, 0, sizeof(MrReader));
	reader->format = *format;
	reader->sink = sink;
	reader->sink_argument = sink_argument;
	initStringInfo(&reader->batch.labels);
}

static bool
is_int4_or_int8(MrType type)
{
	return !type.is_array && (type.base == INT4OID || type.base == INT8OID);
}

/* The backend has checked its own columns; a shard's may differ from what it was told. */
static void
check_id_type(const MrReader *reader, int column, Oid type)
{
	MrIdClass expected = reader->format.id_class[column];
	MrIdClass found = mr_id_class(reader->type[column].base);

	if (found == MR_ID_UNSUPPORTED || (found != expected && expected != MR_ID_TEXT) ||
		(column == 1 && reader->type[0].is_array && reader->type[1].is_array))
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("an id column has the unexpected type %s", format_type_be(type)),
				errhint("Give the column the same type on every shard."));
	if (found == MR_ID_TEXT && reader->format.encoding != (uint32) GetDatabaseEncoding())
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("text ids have the unexpected encoding %s", GetDatabaseEncodingName()),
				errhint("Give every shard the coordinator's encoding, or pass a view."));
}

void
mr_reader_set_types(MrReader *reader, const Oid types[3])
{
	const MrRowFormat *format = &reader->format;

	for (int column = 0; column < 3; column++)
		reader->type[column] = mr_resolve_type(types[column]);
	check_id_type(reader, 0, types[0]);
	if (!format->single_id)
		check_id_type(reader, 1, types[1]);
	if (format->weight_role != MR_NO_WEIGHT && !mr_is_weight_type(reader->type[2]))
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("a weight column has the unexpected type %s", format_type_be(types[2])),
				errhint("Give the column the same type on every shard."));

	if (reader->type[2].base == MONEYOID)
		reader->money_units = mr_money_units();
	reader->is_plain = !format->single_id && is_int4_or_int8(reader->type[0]) &&
					   is_int4_or_int8(reader->type[1]) && format->id_class[0] == MR_ID_INTEGER &&
					   format->id_class[1] == MR_ID_INTEGER &&
					   (format->weight_role == MR_NO_WEIGHT ||
						(format->weight_role != MR_ZERO_COST && reader->type[2].base == FLOAT8OID &&
						 !reader->type[2].is_array));
}

void
mr_reader_flush(MrReader *reader)
{
	CHECK_FOR_INTERRUPTS();
	if (reader->batch.count > 0)
		reader->sink(reader->sink_argument, &reader->batch);
	reader->batch.count = 0;
	resetStringInfo(&reader->batch.labels);
}

static void
reject_number(const char *id, bool is_whole)
{
	ereport(
		ERROR,
		errcode(is_whole ? ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE : ERRCODE_INVALID_PARAMETER_VALUE),
		is_whole ? errmsg("id %s is out of range for type bigint", id)
				 : errmsg("id %s is not a whole number", id),
		errhint("To use such ids, pass a view that casts them to text."));
}

static int64
whole_float(double value)
{
	if (!isfinite(value) || value != rint(value) || !FLOAT8_FITS_IN_INT64(value))
		reject_number(DatumGetCString(DirectFunctionCall1(float8out, Float8GetDatum(value))),
					  isfinite(value) && value == rint(value));
	return (int64) value;
}

static int64
whole_numeric(Datum value)
{
	char *digits;
	char *rest;
	int64 integer;

	if (mr_numeric_to_integer(value, &integer))
		return integer;
	digits = DatumGetCString(DirectFunctionCall1(numeric_out, value));
	errno = 0;
	integer = strtoi64(digits, &rest, 10);
	if (rest == digits || rest[strspn(rest, ".0")] != '\0')
		reject_number(digits, false);
	if (errno != 0)
		reject_number(digits, true);
	return integer;
}

static void
read_text(Id *id, Datum value, Oid type)
{
	text *string = DatumGetTextPP(value);

	id->bytes = VARDATA_ANY(string);
	id->length = VARSIZE_ANY_EXHDR(string);

	/* char(n) ignores its padding when it compares. */
	if (type == BPCHAROID)
		id->length = bpchartruelen(VARDATA_ANY(string), (int) id->length);
}

static Id
read_id(const MrReader *reader, int column, NullableDatum datum)
{
	Oid type = reader->type[column].base;
	Id id = {.is_null = datum.isnull};

	if (id.is_null)
		return id;
	if (type == INT8OID)
		id.integer = DatumGetInt64(datum.value);
	else if (type == INT4OID)
		id.integer = DatumGetInt32(datum.value);
	else if (type == UUIDOID)
	{
		id.bytes = (const char *) DatumGetUUIDP(datum.value)->data;
		id.length = UUID_LEN;
	}
	else if (type == TEXTOID || type == VARCHAROID || type == BPCHAROID)
		read_text(&id, datum.value, type);
	else if (type == INT2OID)
		id.integer = DatumGetInt16(datum.value);
	else if (type == NUMERICOID)
		id.integer = whole_numeric(datum.value);
	else
		id.integer = whole_float(type == FLOAT4OID ? DatumGetFloat4(datum.value)
												   : DatumGetFloat8(datum.value));

	if (reader->format.id_class[column] == MR_ID_TEXT && (type == UUIDOID || id.bytes == NULL))
	{
		id.bytes = type == UUIDOID ? DatumGetCString(DirectFunctionCall1(uuid_out, datum.value))
								   : psprintf(INT64_FORMAT, id.integer);
		id.length = strlen(id.bytes);
	}
	id.key = id.bytes ? mr_hash_bytes(id.bytes, id.length, reader->format.salt[column])
					  : mr_integer_key(id.integer, reader->format.salt[column]);
	return id;
}

static char *
show_id(const MrReader *reader, int column, const Id *id)
{
	if (id->is_null)
		return "NULL";
	if (id->bytes == NULL)
		return psprintf(INT64_FORMAT, id->integer);
	if (reader->format.id_class[column] == MR_ID_UUID)
		return DatumGetCString(DirectFunctionCall1(uuid_out, PointerGetDatum(id->bytes)));
	return pnstrdup(id->bytes, id->length);
}

static void
reject_weight(const MrReader *reader, const Id ids[2], int sqlstate, const char *fault)
{
	const MrRowFormat *format = &reader->format;
	const char *what = mr_has_signed_weights(format) ? "cost" : "weight";
	char *first = show_id(reader, 0, &ids[0]);

	if (format->weight_role >= MR_CAPACITY)
		what = format->weight_role == MR_CAPACITY ? "capacity" : "limit";
	ereport(ERROR, errcode(sqlstate),
			mr_weighs_edges(format)
				? errmsg("%s of edge (%s, %s) %s", what, first, show_id(reader, 1, &ids[1]), fault)
				: errmsg("%s of id %s %s", what, first, fault),
			errhint("Correct the row, or pass a view that leaves it out."));
}

/* As float8in reads it, but the error can name the row. */
static double
parse_weight(const MrReader *reader, const Id ids[2], Datum value)
{
	char *string = TextDatumGetCString(value);
	char *rest;
	double weight = strtod(string, &rest);

	if (rest == string || rest[strspn(rest, " \t\n\r\f\v")] != '\0')
		reject_weight(reader, ids, ERRCODE_INVALID_TEXT_REPRESENTATION,
					  psprintf("is not a number: \"%s\"", string));
	return weight;
}

static double
read_numeric(Datum value)
{
	double number;

	if (mr_numeric_to_double(value, &number))
		return number;
	return DatumGetFloat8(DirectFunctionCall1(numeric_float8_no_overflow, value));
}

static double
convert_weight(const MrReader *reader, const Id ids[2], int column, Datum value)
{
	switch (reader->type[column].base)
	{
		case FLOAT8OID:
			return DatumGetFloat8(value);
		case FLOAT4OID:
			return DatumGetFloat4(value);
		case INT8OID:
			return (double) DatumGetInt64(value);
		case INT4OID:
			return DatumGetInt32(value);
		case INT2OID:
			return DatumGetInt16(value);
		case NUMERICOID:
			return read_numeric(value);
		case MONEYOID:
			return (double) DatumGetCash(value) / reader->money_units;
		case INTERVALOID:
			return mr_interval_seconds(DatumGetIntervalP(value));
		default:
			return parse_weight(reader, ids, value);
	}
}

static double
read_number(const MrReader *reader, const Id ids[2], int column, NullableDatum datum)
{
	double number;

	if (datum.isnull)
		reject_weight(reader, ids, ERRCODE_NULL_VALUE_NOT_ALLOWED, "is NULL");
	number = convert_weight(reader, ids, column, datum.value);
	if (isnan(number))
		reject_weight(reader, ids, ERRCODE_INVALID_PARAMETER_VALUE, "is NaN");
	return number;
}

static void
check_range(const MrReader *reader, const Id ids[2], double number)
{
	if (fabs(number) > MR_MAX_WEIGHT)
		reject_weight(reader, ids, ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE,
					  "is infinite or beyond 1e250 in magnitude");
	if (number < 0 && !mr_weighs_edges(&reader->format) &&
		reader->format.weight_role != MR_SIGNED_VERTEX_WEIGHT)
		reject_weight(reader, ids, ERRCODE_INVALID_PARAMETER_VALUE, "is negative");
}

/* A capacity or a limit. */
static double
read_count(const MrReader *reader, const Id ids[2], int column, NullableDatum datum)
{
	double count;

	if (datum.isnull && reader->format.weight_role == MR_LIMITS)
		return NAN;
	count = read_number(reader, ids, column, datum);
	check_range(reader, ids, count);
	if (count != rint(count))
		reject_weight(reader, ids, ERRCODE_INVALID_PARAMETER_VALUE, "is not a whole number");
	return fabs(count);
}

static Weight
read_weight(const MrReader *reader, const Id ids[2], NullableDatum datum)
{
	const MrRowFormat *format = &reader->format;
	MrWeightRole role = format->weight_role;
	double weight;

	if (role == MR_ZERO_COST)
		return (Weight){.value = 0};
	if (role == MR_NO_WEIGHT || (!mr_weighs_edges(format) && ids[0].is_null))
		return (Weight){.value = format->weight_scale};
	if (mr_weighs_edges(format) && (datum.isnull || ids[0].is_null || ids[1].is_null))
		return (Weight){.is_null = true};
	if (role >= MR_CAPACITY)
		return (Weight){.value = read_count(reader, ids, 2, datum)};

	weight = read_number(reader, ids, 2, datum);
	if (role == MR_EDGE_COST)
		weight = -weight;
	if (mr_has_signed_weights(format) && weight < -MR_MAX_WEIGHT)
		return (Weight){.forbids = true};
	check_range(reader, ids, weight);

	/* Minus zero would sort, by its bits, above every other weight. */
	if (weight == 0 || (weight < 0 && role == MR_SIGNED_VERTEX_WEIGHT))
		return (Weight){.value = 0};
	return (Weight){.value = weight * format->weight_scale};
}

static MrRowKind
classify(const MrReader *reader, const Id ids[2], Weight weight)
{
	if (ids[0].is_null || ids[1].is_null)
		return ids[0].is_null ? MR_ROW_TARGET_ONLY : MR_ROW_SOURCE_ONLY;
	if (!reader->format.bipartite && ids[0].key == ids[1].key)
		return MR_ROW_LOOP;
	if (weight.is_null || weight.forbids ||
		(reader->format.weight_role == MR_EDGE_WEIGHT && weight.value <= 0))
		return MR_ROW_BOTH_IDS;
	return MR_ROW_EDGE;
}

/* Returns whether a NULL made it skip the pair. */
static bool
add_pair(MrReader *reader, const Id ids[2], const NullableDatum columns[3])
{
	MrBatch *batch = &reader->batch;
	Weight weight;
	MrRowKind kind;

	if (ids[0].is_null && ids[1].is_null)
		return true;
	weight = read_weight(reader, ids, columns[2]);
	kind = classify(reader, ids, weight);
	if (kind == MR_ROW_EDGE || reader->keeps_every_row)
	{
		for (int column = 0; column < 2; column++)
		{
			batch->key[column][batch->count] = ids[column].key;
			if (reader->keeps_labels[column] && ids[column].bytes)
				mr_batch_keep_label(batch, column, batch->count, ids[column].bytes,
									ids[column].length);
		}
		batch->weight[batch->count] = weight.value;
		if (reader->format.weight_role == MR_LIMITS)
			batch->minimum[batch->count] = read_count(reader, ids, 1, columns[1]);
		batch->kind[batch->count] = kind;
		batch->row_number[batch->count] = (uint32) reader->rows;
		if (++batch->count == MR_BATCH_ROWS || batch->labels.len > MR_BATCH_LABEL_BYTES)
			mr_reader_flush(reader);
		else if (reader->peek)
			reader->peek(reader->peek_argument, batch);
	}
	return ids[0].is_null || (ids[1].is_null && !reader->format.single_id) || weight.is_null;
}

/* One pair for each member of the array in "column".  Returns whether it met a NULL. */
static bool
add_array(MrReader *reader, int column, const NullableDatum columns[3])
{
	ArrayType *array = DatumGetArrayTypeP(columns[column].value);
	ArrayIterator iterator = array_create_iterator(array, 0, NULL);
	NullableDatum member;
	Id ids[2];
	bool is_empty = true;
	bool met_null = false;

	ids[1 - column] = read_id(reader, 1 - column, columns[1 - column]);
	while (array_iterate(iterator, &member.value, &member.isnull))
	{
		ids[column] = read_id(reader, column, member);
		met_null |= add_pair(reader, ids, columns);
		is_empty = false;
	}
	if (!is_empty)
		return met_null;

	if (column == 0 && !ids[1].is_null)
		ereport(
			ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("element %s is in no set, so it cannot be covered", show_id(reader, 1, &ids[1])),
			errhint("Correct the row, or pass a view that leaves it out."));
	ids[column] = (Id){.is_null = true};
	(void) add_pair(reader, ids, columns);
	return ids[1 - column].is_null;
}

void
mr_read_any_row(MrReader *reader, const NullableDatum columns[3])
{
	reader->rows++;
	if (reader->type[0].is_array && !columns[0].isnull && !reader->format.single_id)
		reader->skipped_rows += add_array(reader, 0, columns);
	else if (reader->type[1].is_array && !columns[1].isnull && !reader->format.single_id)
		reader->skipped_rows += add_array(reader, 1, columns);
	else
	{
		Id ids[2] = {read_id(reader, 0, columns[0]), {.is_null = true}};

		if (!reader->format.single_id)
			ids[1] = read_id(reader, 1, columns[1]);
		reader->skipped_rows += add_pair(reader, ids, columns);
	}
}
