/*
 * id_type.c
 *	  Hashes, compares and prints ids of any type that PostgreSQL can hash.
 *
 * Rows are taken apart here, since hash_record() refuses two kinds that users
 * write: ROW('rider', id), whose literal has no type, and a row within a row.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/numeric.h"
#include "utils/typcache.h"

#include "api/windows/ids/id_type.h"
#include "core/compat.h"
#include "core/hash.h"

typedef struct RowShape
{
	Oid type;
	int32 modifier;
	TupleDesc columns;
	List *field_types; /* of MrIdType, for the columns that are not dropped */
} RowShape;

typedef struct Row
{
	const List *types;
	Datum *values;
	bool *nulls;
} Row;

static MrIdKind
kind_of(Oid type, Oid collation)
{
	switch (type)
	{
		case INT2OID:
		case INT4OID:
		case INT8OID:
		case DATEOID:
		case TIMEOID:
		case TIMESTAMPOID:
		case TIMESTAMPTZOID:
			return MR_WHOLE_ID;
		case UUIDOID:
		case BYTEAOID:
		case UNKNOWNOID:
			return MR_BYTEWISE_ID;
		case TEXTOID:
		case VARCHAROID:
			return get_collation_isdeterministic(collation) ? MR_BYTEWISE_ID : MR_OPAQUE_ID;
		default:
			return type_is_rowtype(type) ? MR_ROW_ID : MR_OPAQUE_ID;
	}
}

static void
find_functions(MrIdType *type)
{
	const TypeCacheEntry *entry = lookup_type_cache(
		type->type, TYPECACHE_EQ_OPR | TYPECACHE_HASH_PROC | TYPECACHE_HASH_EXTENDED_PROC);

	if (!OidIsValid(entry->hash_proc) || !OidIsValid(entry->eq_opr))
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("ids of type %s cannot be hashed", format_type_be(type->type)),
				errhint("Cast them to text, or pass a key in their place."));
	fmgr_info(OidIsValid(entry->hash_extended_proc) ? entry->hash_extended_proc : entry->hash_proc,
			  &type->hash);
	fmgr_info(get_opcode(entry->eq_opr), &type->equal);
}

MrIdType *
mr_id_type(Oid declared_type, Oid collation)
{
	MrIdType *type = palloc0(sizeof(MrIdType));

	type->type = getBaseType(declared_type);
	type->collation = OidIsValid(collation) ? collation : get_typcollation(type->type);
	type->kind = kind_of(type->type, type->collation);
	type->context = CurrentMemoryContext;
	get_typlenbyvalalign(type->type, &type->length, &type->is_by_value, &type->alignment);
	if (type->kind == MR_OPAQUE_ID)
		find_functions(type);
	return type;
}

/* Fields compare with each other if they are of one family. */
static Oid
family_of(const MrIdType *type)
{
	if (type->type == INT2OID || type->type == INT4OID)
		return INT8OID;
	if (type->type == VARCHAROID || type->type == UNKNOWNOID)
		return TEXTOID;
	return type->kind == MR_ROW_ID ? RECORDOID : type->type;
}

static void
require_comparable(const RowShape *one, const RowShape *other)
{
	bool agree = list_length(one->field_types) == list_length(other->field_types);

	for (int i = 0; agree && i < list_length(one->field_types); i++)
	{
		const MrIdType *first = list_nth(one->field_types, i);
		const MrIdType *second = list_nth(other->field_types, i);

		agree = first->kind == second->kind && family_of(first) == family_of(second) &&
				(first->kind != MR_OPAQUE_ID || first->collation == second->collation);
	}
	if (!agree)
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("ids that are rows differ in the types of their fields"),
				errhint("Cast the fields of each row to the same types."));
}

static const RowShape *
add_shape(MrIdType *type, HeapTupleHeader row)
{
	MemoryContext caller = MemoryContextSwitchTo(type->context);
	RowShape *shape = palloc0(sizeof(RowShape));

	shape->type = HeapTupleHeaderGetTypeId(row);
	shape->modifier = HeapTupleHeaderGetTypMod(row);
	shape->columns = lookup_rowtype_tupdesc_copy(shape->type, shape->modifier);
	for (int i = 0; i < shape->columns->natts; i++)
	{
		Form_pg_attribute column = TupleDescAttr(shape->columns, i);

		if (!column->attisdropped)
			shape->field_types =
				lappend(shape->field_types, mr_id_type(column->atttypid, column->attcollation));
	}
	type->row_shapes = lappend(type->row_shapes, shape);
	require_comparable(linitial(type->row_shapes), shape);
	MemoryContextSwitchTo(caller);
	return shape;
}

static const RowShape *
shape_of(MrIdType *type, HeapTupleHeader row)
{
	ListCell *cell;

	foreach (cell, type->row_shapes)
	{
		const RowShape *shape = lfirst(cell);

		if (shape->type == HeapTupleHeaderGetTypeId(row) &&
			shape->modifier == HeapTupleHeaderGetTypMod(row))
			return shape;
	}
	return add_shape(type, row);
}

static Row
take_apart(MrIdType *type, Datum value)
{
	HeapTupleHeader header = DatumGetHeapTupleHeader(value);
	HeapTupleData tuple = {.t_len = HeapTupleHeaderGetDatumLength(header), .t_data = header};
	const RowShape *shape = shape_of(type, header);
	int count = shape->columns->natts;
	Row row = {shape->field_types, palloc(count * sizeof(Datum)), palloc(count * sizeof(bool))};

	check_stack_depth();
	heap_deform_tuple(&tuple, shape->columns, row.values, row.nulls);
	for (int i = 0, kept = 0; i < count; i++)
	{
		row.values[kept] = row.values[i];
		row.nulls[kept] = row.nulls[i];
		kept += !TupleDescAttr(shape->columns, i)->attisdropped;
	}
	return row;
}

/* Leaves out a varlena's header, whose form depends on where the value was stored. */
static MrIdImage
flatten(const MrIdType *type, Datum value)
{
	if (type->is_by_value)
		return (MrIdImage){0, memcpy(palloc(sizeof(Datum)), &value, sizeof(Datum)), sizeof(Datum)};
	if (type->length == -1)
	{
		struct varlena *whole = PG_DETOAST_DATUM_PACKED(value);

		return (MrIdImage){0, VARDATA_ANY(whole), VARSIZE_ANY_EXHDR(whole)};
	}
	return (MrIdImage){0, DatumGetPointer(value),
					   type->length > 0 ? (Size) type->length : strlen(DatumGetCString(value))};
}

static Datum
restore(const MrIdType *type, MrIdImage image)
{
	Size header = type->length == -1 ? VARHDRSZ : 0;
	char *copy;

	if (type->kind == MR_WHOLE_ID)
		return Int64GetDatum(image.number);
	copy = palloc0(header + image.length + 1);
	memcpy(copy + header, image.bytes, image.length);
	if (header > 0)
		SET_VARSIZE(copy, header + image.length);
	return type->is_by_value ? *(Datum *) copy : PointerGetDatum(copy);
}

static uint64
hash_row(MrIdType *type, Datum value)
{
	Row row = take_apart(type, value);
	uint64 hash = 0;

	for (int i = 0; i < list_length(row.types); i++)
	{
		hash = mr_mix(hash + MR_GOLDEN);
		hash ^= row.nulls[i] ? MR_GOLDEN
							 : (uint64) mr_id_image(list_nth(row.types, i), row.values[i]).number;
	}
	return hash;
}

static uint64
hash_opaque(MrIdType *type, Datum value)
{
	/* Its own hash ignores the sign, and ids that collide are numbered in the order of rows. */
	if (type->type == NUMERICOID)
	{
		char *digits = numeric_normalize(DatumGetNumeric(value));

		return mr_hash_bytes(digits, strlen(digits), 0);
	}
	if (type->hash.fn_nargs == 1)
		return DatumGetUInt32(FunctionCall1Coll(&type->hash, type->collation, value));
	return DatumGetUInt64(FunctionCall2Coll(&type->hash, type->collation, value, Int64GetDatum(0)));
}

MrIdImage
mr_hashed_image(MrIdType *type, Datum value)
{
	MrIdImage image = flatten(type, value);

	if (type->kind == MR_BYTEWISE_ID)
		image.number = (int64) mr_hash_bytes(image.bytes, image.length, 0);
	else
		image.number =
			(int64) (type->kind == MR_ROW_ID ? hash_row(type, value) : hash_opaque(type, value));
	return image;
}

/* As GROUP BY has it, two NULL fields are the same. */
static bool
is_same_row(MrIdType *type, Datum one, Datum other)
{
	Row first = take_apart(type, one);
	Row second = take_apart(type, other);

	for (int i = 0; i < list_length(first.types); i++)
	{
		MrIdType *field = list_nth(first.types, i);

		if (first.nulls[i] != second.nulls[i])
			return false;
		if (!first.nulls[i] &&
			!mr_is_same_id(field, mr_id_image(field, first.values[i]),
						   mr_id_image(list_nth(second.types, i), second.values[i])))
			return false;
	}
	return true;
}

bool
mr_is_same_id(MrIdType *type, MrIdImage one, MrIdImage other)
{
	if (type->kind == MR_WHOLE_ID)
		return one.number == other.number;
	if (one.length == other.length && memcmp(one.bytes, other.bytes, one.length) == 0)
		return true;
	if (type->kind == MR_ROW_ID)
		return is_same_row(type, restore(type, one), restore(type, other));
	return type->kind == MR_OPAQUE_ID &&
		   DatumGetBool(FunctionCall2Coll(&type->equal, type->collation, restore(type, one),
										  restore(type, other)));
}

char *
mr_id_name(const MrIdType *type, MrIdImage image)
{
	Oid output;
	bool is_varlena;

	getTypeOutputInfo(type->type, &output, &is_varlena);
	return OidOutputFunctionCall(output, restore(type, image));
}
