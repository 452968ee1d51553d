/*
 * decode.c
 *	  Reads many rows at once, a column at a time.
 *
 * The loops here take only ordinary edges of the common types.  A loop, a bad or
 * toasted value and the like go to mr_read_any_row, which knows all the rules.
 */
#include "postgres.h"

#include "utils/uuid.h"

#include "core/compat.h"
#include "input/decode.h"
#include "input/numeric.h"

StaticAssertDecl(sizeof(Datum) == sizeof(double), "a Datum must hold a bigint or a float8");

static bool
is_common_id(const MrReader *reader, int column)
{
	Oid type = reader->type[column].base;

	return !reader->type[column].is_array && mr_id_class(type) == reader->format.id_class[column] &&
		   type != FLOAT4OID && type != FLOAT8OID && type != BPCHAROID;
}

static bool
has_common_types(const MrReader *reader)
{
	return is_common_id(reader, 0) && is_common_id(reader, 1) &&
		   (!mr_has_weight_column(&reader->format) ||
			mr_id_class(reader->type[2].base) == MR_ID_INTEGER);
}

static inline void
decode_bytes(MrReader *reader, int column, int row, const char *bytes, uint32 length)
{
	reader->batch.key[column][row] = mr_hash_bytes(bytes, length, reader->format.salt[column]);
	if (reader->keeps_labels[column])
		mr_batch_keep_label(&reader->batch, column, row, bytes, length);
}

MR_VECTORIZED static void
decode_integers(Oid type, const Datum *restrict values, int count, uint64 salt,
				uint64 *restrict key)
{
	int unused_bits = type == INT8OID ? 0 : type == INT4OID ? 32 : 48;

	for (int i = 0; i < count; i++)
		key[i] = mr_integer_key((int64) (values[i] << unused_bits) >> unused_bits, salt);
}

static void
decode_ids(MrReader *reader, int column, const Datum *values, int count, uint8 *is_unusual)
{
	int start = reader->batch.count;
	uint64 *key = reader->batch.key[column] + start;
	uint64 salt = reader->format.salt[column];
	Oid type = reader->type[column].base;

	if (type == INT8OID || type == INT4OID || type == INT2OID)
		decode_integers(type, values, count, salt, key);
	for (int i = 0; type == NUMERICOID && i < count; i++)
	{
		int64 id = 0;

		is_unusual[i] |= !mr_numeric_to_integer(values[i], &id);
		key[i] = mr_integer_key(id, salt);
	}
	for (int i = 0; type == UUIDOID && i < count; i++)
		decode_bytes(reader, column, start + i, DatumGetPointer(values[i]), UUID_LEN);
	for (int i = 0; (type == TEXTOID || type == VARCHAROID) && i < count; i++)
	{
		const char *stored = DatumGetPointer(values[i]);

		if (VARATT_IS_EXTERNAL(stored) || VARATT_IS_COMPRESSED(stored))
			is_unusual[i] = true;
		else
			decode_bytes(reader, column, start + i, VARDATA_ANY(stored), VARSIZE_ANY_EXHDR(stored));
	}
}

static void
decode_numbers(Oid type, const Datum *values, int count, double *number, uint8 *is_unusual)
{
	if (type == FLOAT8OID)
		memcpy(number, values, count * sizeof(double));
	for (int i = 0; type == FLOAT4OID && i < count; i++)
		number[i] = DatumGetFloat4(values[i]);
	for (int i = 0; type == INT8OID && i < count; i++)
		number[i] = (double) DatumGetInt64(values[i]);
	for (int i = 0; type == INT4OID && i < count; i++)
		number[i] = DatumGetInt32(values[i]);
	for (int i = 0; type == INT2OID && i < count; i++)
		number[i] = DatumGetInt16(values[i]);
	for (int i = 0; type == NUMERICOID && i < count; i++)
		is_unusual[i] |= !mr_numeric_to_double(values[i], &number[i]);
}

MR_VECTORIZED static void
scale_weights(double *restrict weight, int count, double above, double factor,
			  uint8 *restrict is_unusual)
{
	for (int i = 0; i < count; i++)
	{
		is_unusual[i] |= !((weight[i] > above) & (weight[i] <= MR_MAX_WEIGHT));

		/* Adding 0 turns minus zero into zero. */
		weight[i] = weight[i] * factor + 0;
	}
}

static void
decode_weights(MrReader *reader, const Datum *values, int count, uint8 *is_unusual)
{
	const MrRowFormat *format = &reader->format;
	double *weight = reader->batch.weight + reader->batch.count;
	double factor =
		format->weight_role == MR_EDGE_COST ? -format->weight_scale : format->weight_scale;
	double above = mr_has_signed_weights(format) ? -MR_MAX_WEIGHT : 0;

	if (!mr_has_weight_column(format))
	{
		for (int i = 0; i < count; i++)
			weight[i] = format->weight_role == MR_ZERO_COST ? 0 : factor;
		return;
	}
	decode_numbers(reader->type[2].base, values, count, weight, is_unusual);
	scale_weights(weight, count, above, factor, is_unusual);
}

MR_VECTORIZED static void
mark_loops(const uint64 *restrict source, const uint64 *restrict target, int count,
		   uint8 *restrict is_unusual)
{
	for (int i = 0; i < count; i++)
		is_unusual[i] |= source[i] == target[i];
}

static void
keep_usual_rows(MrBatch *batch, int count, const uint8 *is_unusual)
{
	for (int i = 0, from = batch->count; i < count; i++, from++)
	{
		for (int column = 0; column < 2; column++)
		{
			batch->key[column][batch->count] = batch->key[column][from];
			batch->label_at[column][batch->count] = batch->label_at[column][from];
		}
		batch->weight[batch->count] = batch->weight[from];
		batch->count += !is_unusual[i];
	}
}

static void
read_one_row(MrReader *reader, const Datum *const values[3], int row)
{
	bool has_weight = mr_has_weight_column(&reader->format);
	NullableDatum columns[3] = {
		{values[0][row]}, {values[1][row]}, {has_weight ? values[2][row] : 0, !has_weight}};

	mr_read_any_row(reader, columns);
}

/* The batch must have room for them all. */
static void
decode_rows(MrReader *reader, const Datum *const values[3], int first, int count)
{
	MrBatch *batch = &reader->batch;
	uint8 is_unusual[MR_BATCH_ROWS] = {0};
	int start = batch->count;
	int unusual_count;

	decode_ids(reader, 0, values[0] + first, count, is_unusual);
	decode_ids(reader, 1, values[1] + first, count, is_unusual);
	decode_weights(reader, values[2] + first, count, is_unusual);
	if (!reader->format.bipartite)
		mark_loops(batch->key[0] + start, batch->key[1] + start, count, is_unusual);
	memset(batch->kind + start, MR_ROW_EDGE, count);
	if (memchr(is_unusual, true, count))
		keep_usual_rows(batch, count, is_unusual);
	else
		batch->count += count;
	reader->rows += batch->count - start;
	unusual_count = count - (batch->count - start);
	if (batch->count == MR_BATCH_ROWS || batch->labels.len > MR_BATCH_LABEL_BYTES)
		mr_reader_flush(reader);
	for (int i = 0; unusual_count > 0 && i < count; i++)
	{
		if (is_unusual[i])
			read_one_row(reader, values, first + i);
	}
}

void
mr_read_rows(MrReader *reader, const Datum *const values[3], int count)
{
	bool is_common = has_common_types(reader);

	for (int first = 0, size; first < count; first += size)
	{
		size = is_common ? Min(count - first, MR_BATCH_ROWS - reader->batch.count) : 1;
		if (is_common)
			decode_rows(reader, values, first, size);
		else
			read_one_row(reader, values, first);
	}
}
