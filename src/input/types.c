/*
 * types.c
 *	  The types that ids and weights may have, and how ids are given back.
 */
#include "postgres.h"

#include <math.h>

#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/cash.h"
#include "utils/lsyscache.h"
#include "utils/uuid.h"

#include "core/compat.h"
#include "input/types.h"

MrType
mr_resolve_type(Oid type)
{
	Oid base;
	Oid element;

	/* Every scan of a window's partition asks about these two. */
	if (type == INT8OID || type == FLOAT8OID)
		return (MrType){type, false};
	base = getBaseType(type);
	element = get_element_type(base);
	if (OidIsValid(element))
		return (MrType){getBaseType(element), true};
	return (MrType){base, false};
}

MrIdClass
mr_id_class(Oid base)
{
	switch (base)
	{
		case INT2OID:
		case INT4OID:
		case INT8OID:
		case NUMERICOID:
		case FLOAT4OID:
		case FLOAT8OID:
			return MR_ID_INTEGER;
		case TEXTOID:
		case VARCHAROID:
		case BPCHAROID:
			return MR_ID_TEXT;
		case UUIDOID:
			return MR_ID_UUID;
		default:
			return MR_ID_UNSUPPORTED;
	}
}

bool
mr_is_weight_type(MrType type)
{
	MrIdClass id_class = mr_id_class(type.base);

	return !type.is_array && (id_class == MR_ID_INTEGER || id_class == MR_ID_TEXT ||
							  type.base == MONEYOID || type.base == INTERVALOID);
}

/* It depends on lc_monetary, which the cast to numeric knows. */
double
mr_money_units(void)
{
	Datum smallest = DirectFunctionCall1(cash_numeric, CashGetDatum(1));

	return rint(1 / DatumGetFloat8(DirectFunctionCall1(numeric_float8, smallest)));
}

double
mr_interval_seconds(const Interval *interval)
{
	int32 years = interval->month / MONTHS_PER_YEAR;
	double days = DAYS_PER_YEAR * years + DAYS_PER_MONTH * (interval->month % MONTHS_PER_YEAR) +
				  interval->day;

	if (mr_interval_is_infinite(interval))
		return interval->time > 0 ? INFINITY : -INFINITY;
	return days * SECS_PER_DAY + (double) interval->time / USECS_PER_SEC;
}

bool
mr_can_return(MrIdClass id_class, Oid type)
{
	MrIdClass wanted = mr_id_class(getBaseType(type));

	return wanted == id_class || wanted == MR_ID_TEXT;
}

static Datum
label_to_uuid(const MrLabel *label)
{
	pg_uuid_t *uuid = palloc0(sizeof(pg_uuid_t));

	memcpy(uuid->data, label->bytes, Min(label->length, UUID_LEN));
	return UUIDPGetDatum(uuid);
}

char *
mr_id_to_cstring(MrIdClass id_class, int64 integer, const MrLabel *label)
{
	if (id_class == MR_ID_INTEGER)
		return psprintf(INT64_FORMAT, integer);
	if (id_class == MR_ID_UUID)
		return DatumGetCString(DirectFunctionCall1(uuid_out, label_to_uuid(label)));
	return pnstrdup(label->bytes, label->length);
}

void
mr_id_writer_init(MrIdWriter *writer, MrIdClass id_class, Oid type)
{
	Oid input;

	writer->id_class = id_class;
	writer->type = type;
	writer->base = getBaseType(type);
	getTypeInputInfo(type, &input, &writer->input_parameter);
	fmgr_info(input, &writer->input);
}

/* Two ids must never come out as one. */
static void
check_float_holds(const MrIdWriter *writer, int64 id)
{
	double rounded = writer->base == FLOAT4OID ? (double) (float) id : (double) id;

	if (!FLOAT8_FITS_IN_INT64(rounded) || (int64) rounded != id)
		ereport(
			ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
			errmsg("id %lld does not fit in type %s", (long long) id, format_type_be(writer->type)),
			errhint("Pass NULL::bigint as the id type."));
}

Datum
mr_id_to_datum(MrIdWriter *writer, int64 integer, const MrLabel *label)
{
	if (writer->type == INT8OID)
		return Int64GetDatum(integer);
	if (writer->type == TEXTOID && writer->id_class == MR_ID_TEXT)
		return PointerGetDatum(cstring_to_text_with_len(label->bytes, (int) label->length));
	if (writer->type == INT4OID && integer == (int32) integer)
		return Int32GetDatum((int32) integer);
	if (writer->type == UUIDOID)
		return label_to_uuid(label);
	if (writer->base == FLOAT4OID || writer->base == FLOAT8OID)
		check_float_holds(writer, integer);

	/* The input function checks ranges and domain constraints. */
	return InputFunctionCall(&writer->input, mr_id_to_cstring(writer->id_class, integer, label),
							 writer->input_parameter, -1);
}
